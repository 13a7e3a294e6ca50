//! Reads videos by their ids: whole, or their counts alone.

use std::collections::BTreeSet;
use std::time::Duration;

use serde_json::Value;
use tubeflow_events::{Region, Time, VideoId};

use super::api::{Api, Failure};
use super::pages::{PAGE, items};
use super::quota::{self, Bucket, PerBucket};
use super::recorder::{Place, Recorder};
use super::targets::Reread;
use super::watchlist::Watchlist;
use crate::Event;

pub const PARTS: &str = "snippet,contentDetails,statistics,liveStreamingDetails";
/// `videos:batchGetStats` allows 600 calls a minute.
const STATS_CALLS_AT_ONCE: usize = 500;

pub struct Videos<'a> {
    api: &'a Api<'a>,
    pub recorder: Recorder<'a>,
    /// The targets of the links in the descriptions that were read.
    pub linked: BTreeSet<VideoId>,
    /// Those that a reply without any video has left out.
    pub missed_in_this_round: BTreeSet<VideoId>,
    /// Until when `videos:batchGetStats` is not asked, since it was refused.
    stats_refused_until: Time,
}

impl<'a> Videos<'a> {
    pub fn new(api: &'a Api<'a>, recorder: Recorder<'a>, has_stats_quota: bool) -> Self {
        let stats_refused_until = Time(if has_stats_quota { 0 } else { i64::MAX });
        Self { api, recorder, linked: BTreeSet::new(), missed_in_this_round: BTreeSet::new(), stats_refused_until }
    }

    /// Gives each video a reading in each region where it was found. Returns those that are gone.
    pub fn fetch(&mut self, videos: &[VideoId], watchlist: &mut Watchlist) -> Result<Vec<VideoId>, Failure> {
        self.fetch_suspecting(videos, &BTreeSet::new(), watchlist)
    }

    /// The API now and then answers with no video at all. Such a reply shows that a video is gone only if an earlier round
    /// has missed it too, or if it is a `suspect`, which a reply with other videos has left out.
    fn fetch_suspecting(
        &mut self,
        videos: &[VideoId],
        suspects: &BTreeSet<VideoId>,
        watchlist: &mut Watchlist,
    ) -> Result<Vec<VideoId>, Failure> {
        let mut gone = Vec::new();
        for videos in videos.chunks(PAGE) {
            let parameters = [("part", PARTS.into()), ("id", joined(videos)), ("maxResults", PAGE.to_string())];
            let reply = self.api.list("videos", &parameters)?;
            for video in self.observe_reply(&reply, videos, Reread::Texts, watchlist) {
                let is_sure = !items(&reply).is_empty() || suspects.contains(&video);
                if !is_sure && (self.missed_in_this_round.contains(&video) || watchlist.note_miss(video)) {
                    self.missed_in_this_round.insert(video);
                    continue;
                }
                if watchlist.note_absence(video, self.api.now()) {
                    self.recorder.absence(video, self.api.now());
                }
                gone.push(video);
            }
        }
        Ok(gone)
    }

    /// Reads as many of the first videos as these numbers of calls allow. What `videos:batchGetStats` refuses or leaves
    /// out is fetched whole, which also settles whether it is gone.
    pub fn read_counts(
        &mut self,
        videos: &[VideoId],
        most_calls: PerBucket<usize>,
        watchlist: &mut Watchlist,
    ) -> Result<(), Failure> {
        let (mut unread, mut suspects) = (Vec::new(), BTreeSet::new());
        for (call, videos) in videos.chunks(PAGE).enumerate() {
            if self.api.now() >= self.stats_refused_until && call >= most_calls[Bucket::Stats as usize] {
                break;
            }
            let Some(reply) = self.stats(videos, call)? else {
                unread.extend(videos);
                continue;
            };
            for video in self.observe_reply(&reply, videos, Reread::Counts, watchlist) {
                if watchlist.is_absent(video) {
                    watchlist.note_absence(video, self.api.now());
                } else {
                    unread.push(video);
                    suspects.extend((!items(&reply).is_empty()).then_some(video));
                }
            }
        }
        unread.truncate(most_calls[Bucket::Units as usize].saturating_mul(PAGE));
        self.fetch_suspecting(&unread, &suspects, watchlist).map(drop)
    }

    /// `None` if it is refused. `call` counts those that have just been made.
    fn stats(&mut self, videos: &[VideoId], call: usize) -> Result<Option<Value>, Failure> {
        if self.api.now() < self.stats_refused_until {
            return Ok(None);
        }
        if call > 0 && call.is_multiple_of(STATS_CALLS_AT_ONCE) {
            self.api.pause(Duration::from_secs(60));
        }
        let reset = quota::next_reset(self.api.now());
        let (cause, until) = match self.api.batch_get_stats(joined(videos)) {
            Err(Failure::Missing(cause)) => (cause, reset),
            Err(Failure::Exhausted(_)) => ("its quota is spent".to_owned(), reset),
            Err(Failure::Unavailable(cause)) => (cause, self.api.now().plus(Time::HOUR)),
            reply => return reply.map(Some),
        };
        self.stats_refused_until = until;
        let notice = format!("videos:batchGetStats is refused, so counts cost units until {until}: {cause}");
        self.api.outlet.report(Event::Notice(notice));
        Ok(None)
    }

    /// Returns those of `asked` that the reply leaves out.
    fn observe_reply(
        &mut self,
        reply: &Value,
        asked: &[VideoId],
        what: Reread,
        watchlist: &mut Watchlist,
    ) -> Vec<VideoId> {
        let (at, mut left_out) = (self.api.now(), Vec::new());
        for &video in asked {
            let Some(item) = items(reply).iter().find(|item| id_at(item, "/id") == Some(video)) else {
                left_out.push(video);
                continue;
            };
            for region in watchlist.regions(video) {
                self.observe(item, (region, at, None), what, watchlist);
            }
        }
        left_out
    }

    pub fn observe(&mut self, item: &Value, (region, at, place): Sighting, what: Reread, watchlist: &mut Watchlist) {
        let observation = self.recorder.video(item, region, at, place);
        if let Some(video) = id_at(item, "/id") {
            watchlist.note_reading(video, region, at, observation.as_ref(), what);
        }
        self.linked.extend(observation.iter().flat_map(|seen| &seen.mentioned).flat_map(|links| links.iter()));
    }
}

/// Where and when an item was seen.
type Sighting = (Region, Time, Option<Place>);

fn joined(videos: &[VideoId]) -> String {
    videos.iter().map(VideoId::to_string).collect::<Vec<_>>().join(",")
}

pub fn id_at(item: &Value, pointer: &str) -> Option<VideoId> {
    VideoId::parse(item.pointer(pointer)?.as_str()?)
}
