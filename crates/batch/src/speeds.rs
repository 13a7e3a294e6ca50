//! A video's worldwide counts of views, and its speed at each.

use std::collections::BTreeMap;

use tubeflow_events::Time;
use tubeflow_events::internal::Observation;

use crate::state::{Video, grouped};

/// The views, and the step to which they are rounded, or 0.
pub type Counted = BTreeMap<Time, (i64, i64)>;

/// The greatest views at each time, without the zeros that follow a higher count.
pub fn counted(facts: &[&Observation]) -> Counted {
    let readings = facts.iter().filter_map(|fact| Some((fact.at, fact.reading?)));
    let mut counts = Counted::new();
    for (at, readings) in grouped(readings) {
        let views = readings.iter().map(|reading| reading.counts.views.get()).max().unwrap_or(0);
        let greatest = readings.iter().filter(|reading| reading.counts.views.get() == views);
        let step = greatest.map(|reading| reading.rounded_to.map_or(0, |step| step.get())).min().unwrap_or(0);
        if views > 0 || counts.last_key_value().is_none_or(|(_, &(earlier, _))| earlier == 0) {
            counts.insert(at, (views, step));
        }
    }
    counts
}

/// The views an hour, and their basis.
pub fn speed(video: &Video, at: Time) -> Option<(f64, &'static str)> {
    let &(views, step) = video.counted.get(&at)?;
    let (gain, seconds, basis) = match video.counted.range(..=Time(at.0 - 3600)).next_back() {
        Some((_, &(before, other))) if step.max(other) > 0 && (views - before).abs() <= step.max(other) => return None,
        Some((then, (before, _))) => (views - before, at.0 - then.0, "measured"),
        None => (views, (at.0 - video.profile.published_at?.0).max(24 * 3600), "lifetime"),
    };
    Some((gain as f64 * 3600.0 / seconds as f64, basis))
}
