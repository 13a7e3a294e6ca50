//! No video is read before it is published. It may seem so by up to a day, where one of the two is dated only by its day.

use tubeflow_events::Time;
use tubeflow_events::internal::Observation;

/// A day, and as much again for time zones.
const MOST_LEAD: i64 = 2 * Time::DAY;

#[derive(Default)]
pub struct LatePublications {
    count: u64,
    /// Its line, its publication time and its time of observation.
    first: Option<(i64, Time, Time)>,
}

impl LatePublications {
    /// Takes an impossible publication time out of the observation.
    pub fn remove_from(&mut self, observation: &mut Observation, line: i64) {
        let (at, has_views) =
            (observation.at, observation.reading.is_some_and(|reading| reading.counts.views.get() > 0));
        if let Some(published) =
            observation.profile.published_at.take_if(|time| has_views && *time > at.plus(MOST_LEAD))
        {
            self.count += 1;
            self.first.get_or_insert((line, published, at));
        }
    }

    pub fn warnings(&self, name: &str) -> Vec<String> {
        Vec::from_iter(self.first.map(|(line, published, at)| {
            let [published, at] = [published, at].map(|time| format!("{:.10}", time.to_string()));
            format!(
                "line {line} of {name} has a video that is published on {published}, but was read on {at}; such publication \
                 times are left out, {} in all; forget the file, and mend its dates or pass the true --date or --date-order",
                self.count
            )
        }))
    }
}
