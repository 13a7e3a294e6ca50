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
/// The seconds between the readings of a resting video's counts, and of its texts.
const RESTING_COUNTS: i64 = 3 * Time::DAY;
const RESTING_TEXTS: i64 = 14 * Time::DAY;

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
    /// A reply without any video has left it out, which proves nothing yet.
    was_missed: bool,
    /// It is an older upload of a followed channel, which is read rarely, and after all other videos.
    is_resting: bool,
}

#[derive(Serialize, Deserialize)]
struct Visits {
    found: Time,
    read: Time,
}

impl Watchlist {
    /// Notes that a video was found in a region, and tells whether it is new there.
    pub fn found(&mut self, video: VideoId, region: Region, at: Time) -> bool {
        let watched = self.0.entry(video.to_string()).or_default();
        watched.is_resting = false;
        let visits = watched.regions.entry(region.to_string()).or_insert(Visits { found: at, read: Time(0) });
        visits.found = at;
        visits.read == Time(0)
    }

    /// Watches a video as one that was found long ago, unless it is watched already.
    pub fn include(&mut self, video: VideoId, region: Region) {
        self.0.entry(video.to_string()).or_insert_with(|| Watched {
            regions: [(region.to_string(), Visits { found: Time(0), read: Time(0) })].into(),
            ..Watched::default()
        });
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
        (watched.is_absent, watched.was_missed) = (false, false);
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
    /// forgotten, unless it is resting. Any other is watched on, since it may come back.
    pub fn note_absence(&mut self, video: VideoId, at: Time) -> bool {
        let is_kept = |watched: &&mut Watched| watched.base.is_some() || watched.is_resting;
        let Some(watched) = self.0.get_mut(&video.to_string()).filter(is_kept) else {
            self.0.remove(&video.to_string());
            return false;
        };
        watched.regions.values_mut().for_each(|visits| visits.read = at);
        watched.described = Some(at);
        !std::mem::replace(&mut watched.is_absent, true)
    }

    /// Notes that a reply without any video has left this one out, and tells whether that is the first sign of its absence.
    pub fn note_miss(&mut self, video: VideoId) -> bool {
        let is_present = |watched: &&mut Watched| !watched.is_absent && (watched.base.is_some() || watched.is_resting);
        let watched = self.0.get_mut(&video.to_string()).filter(is_present);
        watched.is_some_and(|watched| !std::mem::replace(&mut watched.was_missed, true))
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

    /// Resting videos cost too few calls to count.
    pub fn videos(&self) -> usize {
        self.0.values().filter(|watched| !watched.is_resting).count()
    }

    pub fn channel_ids(&self) -> BTreeSet<&String> {
        self.0.values().filter_map(|watched| watched.channel_id.as_ref()).collect()
    }

    /// What is kept here came from the API too, and must not outlive `keep_seconds`. Where another video is forgotten, an
    /// upload of a followed channel goes to rest.
    pub fn forget_old(&mut self, now: Time, keep_seconds: i64, is_followed: impl Fn(&str) -> bool) {
        self.0.retain(|id, watched| {
            // Views are worldwide, so one region is enough to follow a video's growth.
            let Some((last_region, visits)) = watched.regions.iter().max_by_key(|(_, visits)| visits.found) else {
                return false;
            };
            let is_recent = |visits: &Visits| now.seconds_since(visits.found) < WATCH.min(keep_seconds);
            let is_growing = watched.age(now) < FOLLOWED_AGE && now.seconds_since(visits.read) < keep_seconds;
            watched.is_resting = !is_recent(visits) && !is_growing;
            let last_region = last_region.clone();
            watched.regions.retain(|region, visits| is_recent(visits) || *region == last_region);
            if watched.is_resting && watched.base.is_some_and(|(at, _)| now.seconds_since(at) >= keep_seconds) {
                (watched.base, watched.views_per_hour, watched.published, watched.channel_id) = Default::default();
            }
            !watched.is_resting || is_followed(id)
        });
    }

    /// A resting video is among them only if it is due, and then after the others.
    pub fn unread_since(&self, time: Time, every: i64) -> Vec<VideoId> {
        let is_due = |watched: &Watched| !watched.is_resting || watched.waited(Reread::Counts, time, every) >= 1.0;
        let mut unread =
            Vec::from_iter(self.0.iter().filter(|(_, watched)| watched.last_read() < time && is_due(watched)));
        unread.sort_by_key(|(_, watched)| watched.is_resting);
        unread.into_iter().filter_map(|(id, _)| VideoId::parse(id)).collect()
    }

    /// The videos that are due, the most overdue first, relative to the interval of each, and the resting ones last.
    ///
    /// The poller looks only `every` so many seconds. A video whose time comes within half of that is read now, since
    /// waiting for the next look would miss its time by more.
    pub fn due(&self, what: Reread, now: Time, every: i64) -> Vec<VideoId> {
        let all = self.0.iter().map(|(id, watched)| (watched.is_resting, watched.waited(what, now, every), id));
        let mut due: Vec<_> = all.filter(|(_, waited, _)| *waited >= 1.0).collect();
        due.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        due.into_iter().filter_map(|(.., id)| VideoId::parse(id)).collect()
    }
}

impl Watched {
    /// The part of its interval that has passed.
    fn waited(&self, what: Reread, now: Time, every: i64) -> f64 {
        let described = self.described.unwrap_or(Time(0));
        let (last, interval) = match (what, self.is_resting) {
            (Reread::Texts, false) => (described, self.text_interval(now)),
            (Reread::Texts, true) => (described, RESTING_TEXTS),
            (Reread::Counts, false) => (self.last_read(), self.interval(now)),
            (Reread::Counts, true) => (self.last_read(), RESTING_COUNTS),
        };
        (now.seconds_since(last) + every / 2) as f64 / interval.max(every) as f64
    }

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
