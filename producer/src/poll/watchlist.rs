//! The videos that were found, and when each should be read again.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use tubeflow_events::internal::Observation;
use tubeflow_events::{Region, Time, VideoId};

use super::targets::Reread;

/// A video is watched for so long after it was last found in a region.
const WATCH: i64 = 7 * Time::DAY;
/// It is also watched until this age, since its views at 28 days need a reading after them.
const FOLLOWED_AGE: i64 = 30 * Time::DAY;
/// Pairs of the least views an hour and the seconds between readings.
const INTERVALS: [(f64, i64); 4] =
    [(1000.0, 0), (100.0, Time::HOUR), (10.0, 4 * Time::HOUR), (f64::MIN, 12 * Time::HOUR)];
/// However slow a video is, it is read again when it is a quarter older. Its views at each age need that.
const READINGS_PER_AGE: i64 = 4;

#[derive(Default, Serialize, Deserialize)]
pub struct Watchlist(BTreeMap<String, Watched>);

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Watched {
    regions: BTreeMap<String, Visits>,
    /// The reading from which the next speed will be measured.
    base: Option<(Time, i64)>,
    views_per_hour: Option<f64>,
    published: Option<Time>,
    channel_id: Option<String>,
    /// When its texts were last asked for.
    described: Option<Time>,
    /// The API left it out the last time.
    is_absent: bool,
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

    /// `observation` is what the API's item gave, unless that was rejected.
    pub fn note_reading(
        &mut self,
        video: VideoId,
        region: Region,
        at: Time,
        observation: Option<&Observation>,
        what: Reread,
    ) {
        let Some(watched) = self.0.get_mut(&video.to_string()) else { return };
        if let Some(visits) = watched.regions.get_mut(region.as_str()) {
            visits.read = at;
        }
        watched.is_absent = false;
        if what == Reread::Texts {
            watched.described = Some(at);
            watched.published = observation.and_then(|seen| seen.profile.published_at);
            watched.channel_id = observation.and_then(|seen| Some(seen.profile.channel_id.as_ref()?.to_string()));
        }
        if watched.base.is_none_or(|(then, _)| at.seconds_since(then) >= Time::HOUR) {
            let views = observation.and_then(|seen| seen.reading).map_or(0, |reading| reading.counts.views.get());
            watched.views_per_hour =
                watched.base.map(|(then, before)| (views - before) as f64 * 3600.0 / at.seconds_since(then) as f64);
            watched.base = Some((at, views));
        }
    }

    /// Notes that the API has left a video out, and tells whether it has just vanished. One that was never there is
    /// forgotten, and any other is watched on, since it may come back.
    pub fn note_absence(&mut self, video: VideoId, at: Time) -> bool {
        let Some(watched) = self.0.get_mut(&video.to_string()).filter(|watched| watched.base.is_some()) else {
            self.0.remove(&video.to_string());
            return false;
        };
        watched.regions.values_mut().for_each(|visits| visits.read = at);
        watched.described = Some(at);
        !std::mem::replace(&mut watched.is_absent, true)
    }

    pub fn is_absent(&self, video: VideoId) -> bool {
        self.0.get(&video.to_string()).is_some_and(|watched| watched.is_absent)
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

    pub fn channel_ids(&self) -> BTreeSet<&String> {
        self.0.values().filter_map(|watched| watched.channel_id.as_ref()).collect()
    }

    /// What is kept here came from the API too, and must not outlive `keep_seconds`.
    pub fn forget_old(&mut self, now: Time, keep_seconds: i64) {
        self.0.retain(|_, watched| {
            let is_young = watched.age(now) < FOLLOWED_AGE;
            // Views are worldwide, so one region is enough to follow a video's growth.
            let last_found = watched.regions.iter().max_by_key(|(_, visits)| visits.found);
            let followed = last_found.filter(|(_, visits)| is_young && now.seconds_since(visits.read) < keep_seconds);
            let followed = followed.map(|(region, _)| region.clone());
            watched.regions.retain(|region, visits| {
                now.seconds_since(visits.found) < WATCH.min(keep_seconds) || Some(region) == followed.as_ref()
            });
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

    /// The videos that are due, the most overdue first, relative to the interval of each.
    ///
    /// The poller looks only `every` so many seconds. A video whose time comes within half of that is read now, since
    /// waiting for the next look would miss its time by more.
    pub fn due(&self, what: Reread, now: Time, every: i64) -> Vec<VideoId> {
        let waited = |watched: &Watched| {
            let (last, interval) = match what {
                Reread::Texts => (watched.described.unwrap_or(Time(0)), watched.text_interval(now)),
                Reread::Counts => (watched.last_read(), watched.interval(now)),
            };
            (now.seconds_since(last) + every / 2) as f64 / interval.max(every) as f64
        };
        let mut due: Vec<_> =
            self.0.iter().map(|(id, watched)| (waited(watched), id)).filter(|(waited, _)| *waited >= 1.0).collect();
        due.sort_by(|a, b| b.0.total_cmp(&a.0));
        due.into_iter().filter_map(|(_, id)| VideoId::parse(id)).collect()
    }
}

impl Watched {
    fn last_read(&self) -> Time {
        self.regions.values().map(|visits| visits.read).min().unwrap_or(Time(0))
    }

    /// A video whose age is unknown counts as old.
    fn age(&self, now: Time) -> i64 {
        now.seconds_since(self.published.unwrap_or(Time(0)))
    }

    /// A speed needs readings an hour apart, so that is when a video of unknown speed is read again.
    fn interval(&self, now: Time) -> i64 {
        let known = self.views_per_hour.and_then(|speed| INTERVALS.iter().find(|(least, _)| speed >= *least));
        known.map_or(Time::HOUR, |&(_, interval)| interval).min(self.age(now) / READINGS_PER_AGE)
    }

    /// Titles are mostly changed in the first days.
    fn text_interval(&self, now: Time) -> i64 {
        if self.age(now) < 2 * Time::DAY { 3 * Time::HOUR } else { Time::DAY }
    }
}
