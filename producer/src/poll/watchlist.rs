//! The videos that were found, and when each should be read again.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tubeflow_events::{Region, Time, VideoId};

/// A video is watched for so long after it was last found in a region.
const WATCH: i64 = 7 * Time::DAY;
/// Pairs of the least views an hour and the seconds between readings. No interval is shorter than `--every`.
const INTERVALS: [(f64, i64); 4] =
    [(1000.0, 0), (100.0, Time::HOUR), (10.0, 4 * Time::HOUR), (f64::MIN, 12 * Time::HOUR)];

#[derive(Default, Serialize, Deserialize)]
pub struct Watchlist(BTreeMap<String, Watched>);

#[derive(Default, Serialize, Deserialize)]
struct Watched {
    regions: BTreeMap<String, Visits>,
    /// The reading from which the next speed will be measured.
    base: Option<(Time, i64)>,
    views_per_hour: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct Visits {
    found: Time,
    read: Time,
}

impl Watchlist {
    /// Notes that a video was found in a region, and tells whether it is new there.
    pub fn found(&mut self, video: VideoId, region: Region, at: Time) -> bool {
        let regions = &mut self.0.entry(video.to_string()).or_default().regions;
        let visits = regions.entry(region.to_string()).or_insert(Visits { found: at, read: Time(0) });
        visits.found = at;
        visits.read == Time(0)
    }

    pub fn note_reading(&mut self, video: VideoId, region: Region, at: Time, views: Option<i64>) {
        let Some(watched) = self.0.get_mut(&video.to_string()) else { return };
        if let Some(visits) = watched.regions.get_mut(region.as_str()) {
            visits.read = at;
        }
        match (watched.base, views) {
            (Some((then, _)), _) if at.seconds_since(then) < Time::HOUR => {}
            (base, views) => {
                let views = views.unwrap_or(0);
                watched.views_per_hour =
                    base.map(|(then, before)| (views - before) as f64 * 3600.0 / at.seconds_since(then) as f64);
                watched.base = Some((at, views));
            }
        }
    }

    pub fn regions(&self, video: VideoId) -> Vec<Region> {
        self.0
            .get(&video.to_string())
            .iter()
            .flat_map(|watched| watched.regions.keys())
            .flat_map(|region| region.parse())
            .collect()
    }

    pub fn videos(&self) -> usize {
        self.0.len()
    }

    pub fn forget(&mut self, video: VideoId) {
        self.0.remove(&video.to_string());
    }

    /// What is kept here came from the API too, and must not outlive `keep_seconds`.
    pub fn forget_old(&mut self, now: Time, keep_seconds: i64) {
        self.0.retain(|_, watched| {
            watched.regions.retain(|_, visits| now.seconds_since(visits.found) < WATCH.min(keep_seconds));
            !watched.regions.is_empty()
        });
    }

    pub fn unread_since(&self, time: Time) -> Vec<VideoId> {
        self.0
            .iter()
            .filter(|(_, watched)| watched.last_read() < time)
            .filter_map(|(id, _)| VideoId::parse(id))
            .collect()
    }

    /// Up to `most` videos that are due, the most overdue first, relative to the interval of each.
    pub fn due(&self, now: Time, every: i64, most: usize) -> Vec<VideoId> {
        let waited =
            |watched: &Watched| now.seconds_since(watched.last_read()) as f64 / watched.interval().max(every) as f64;
        let mut due: Vec<_> =
            self.0.iter().map(|(id, watched)| (waited(watched), id)).filter(|(waited, _)| *waited >= 1.0).collect();
        due.sort_by(|a, b| b.0.total_cmp(&a.0));
        due.into_iter().filter_map(|(_, id)| VideoId::parse(id)).take(most).collect()
    }
}

impl Watched {
    fn last_read(&self) -> Time {
        self.regions.values().map(|visits| visits.read).min().unwrap_or(Time(0))
    }

    /// A speed needs readings an hour apart, so that is when a video of unknown speed is read again.
    fn interval(&self) -> i64 {
        let known = self.views_per_hour.and_then(|speed| INTERVALS.iter().find(|(least, _)| speed >= *least));
        known.map_or(Time::HOUR, |&(_, interval)| interval)
    }
}
