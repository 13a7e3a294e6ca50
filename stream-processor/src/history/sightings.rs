//! One video's readings in one region, and the speeds between them.

use std::cmp::Reverse;

use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Cells, Counts, Region, Time, Value, VideoId};

use super::{Entry, Video};

/// A reading with its speed, if that is above zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Sighting {
    pub region: Region,
    pub at: Time,
    pub category: Category,
    pub speed: Option<Speed>,
}

/// A video's speed. The fastest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Speed {
    views_per_hour: Reverse<OrderedFloat<f64>>,
    video: VideoId,
    measured: bool,
}

impl Speed {
    pub fn views_per_hour(&self) -> f64 {
        self.views_per_hour.0.0
    }
}

impl Cells for Speed {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        self.video.cells(row);
        row.push(Value::Real(self.views_per_hour.0.0));
        row.push(Value::Text(if self.measured { "measured" } else { "lifetime" }));
    }
}

/// What one video's readings add to a region's sums.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RegionTally {
    pub region: Region,
    pub readings: i128,
    pub views: i128,
    pub readings_with_engagement: i128,
    pub engagement: i128,
}

impl RegionTally {
    pub(super) fn of(readings: &[TimedReading]) -> Self {
        let engagements = || readings.iter().filter_map(|reading| reading.counts.fixed_engagement());
        Self {
            region: readings[0].region,
            readings: readings.len() as i128,
            views: readings.iter().map(|reading| i128::from(reading.counts.views.get())).sum(),
            readings_with_engagement: engagements().count() as i128,
            engagement: engagements().sum(),
        }
    }
}

pub(super) struct TimedReading<'a> {
    pub region: Region,
    at: Time,
    counts: &'a Counts,
}

/// The winning reading of each region and time, in that order.
pub(super) fn readings<'a>(entries: &'a [Entry]) -> Vec<TimedReading<'a>> {
    let mut readings: Vec<_> = entries
        .iter()
        .filter_map(|entry| {
            let reading = entry.reading.as_ref()?;
            Some(TimedReading { region: reading.region, at: entry.at, counts: &reading.counts })
        })
        .collect();
    readings.sort_unstable_by_key(|reading| (reading.region, reading.at, Reverse(reading.counts)));
    readings.dedup_by_key(|reading| (reading.region, reading.at));
    readings
}

pub(super) fn daily(video: &Video, readings: &[TimedReading]) -> impl Iterator<Item = Sighting> {
    let ends_day = |&end: &usize| readings.get(end).is_none_or(|next| next.at.day() != readings[end - 1].at.day());
    (1..=readings.len()).filter(ends_day).map(|end| latest(video, &readings[..end]))
}

pub(super) fn latest(video: &Video, readings: &[TimedReading]) -> Sighting {
    let last = &readings[readings.len() - 1];
    let old_enough = readings.partition_point(|earlier| earlier.at <= last.at.plus(-Time::HOUR));
    let base = readings[..old_enough].last();
    let views = last.counts.views.get();
    let gain_and_seconds = match base {
        Some(base) => Some((views - base.counts.views.get(), last.at.seconds_since(base.at))),
        None => video.published_at.map(|published| (views, last.at.seconds_since(published).max(Time::DAY))),
    };
    let speed = gain_and_seconds.filter(|&(gain, _)| gain > 0).map(|(gain, seconds)| Speed {
        views_per_hour: Reverse(OrderedFloat(gain as f64 * Time::HOUR as f64 / seconds as f64)),
        video: video.id,
        measured: base.is_some(),
    });
    Sighting { region: last.region, at: last.at, category: video.category, speed }
}
