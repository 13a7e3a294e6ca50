//! Keeps each video's facts together, and derives all that needs no other video.
//!
//! When a video's facts change, its outputs are derived from the facts before and after, and the
//! difference is reported. So nothing but the facts is kept, and removing one is no special case.

mod sightings;
mod video;

use std::sync::Arc;

use differential_dataflow::Hashable;
use differential_dataflow::consolidation::consolidate;
use foldhash::HashMap;
use tubeflow_events::{Fact, Links, Profile, Reading, SourceId, Time, VideoId, Wording};

pub use sightings::{RegionTally, Sighting, Speed};
pub use video::Video;

use crate::state::{self, State};
use crate::{Collection, Diff};

/// The number of facts after which a report is handed on.
const REPORT_FACTS: usize = 16_384;
/// How far back to look for an equal part to share. Kafka delivers an observation in three parts.
const SHARING_REACH: usize = 8;

pub struct History<'scope> {
    pub videos: Collection<'scope, Arc<Video>>,
    /// Each video that links to any other, with its whole list.
    pub links: Collection<'scope, (VideoId, Links)>,
    /// Each video's latest reading in each region.
    pub latest: Collection<'scope, Sighting>,
    /// Each video's last reading of each day in each region.
    pub daily: Collection<'scope, Sighting>,
    pub tallies: Collection<'scope, RegionTally>,
}

pub fn of(facts: Collection<'_, Fact>) -> History<'_> {
    let reports = state::routed(facts, Histories::default(), |fact| fact.video.hashed());
    History {
        videos: reports.collection(|report| &report.videos),
        links: reports.collection(|report| &report.links),
        latest: reports.collection(|report| &report.latest),
        daily: reports.collection(|report| &report.daily),
        tallies: reports.collection(|report| &report.tallies),
    }
}

/// A fact without its video.
#[derive(PartialEq)]
struct Entry {
    at: Time,
    source: SourceId,
    reading: Option<Reading>,
    details: Option<Arc<Details>>,
}

/// What a video's facts mostly repeat, and then share.
#[derive(Default, PartialEq)]
struct Details {
    profile: Profile,
    related: Option<Links>,
    mentioned: Option<Links>,
    wording: Option<Arc<Wording>>,
}

impl Entry {
    fn new(fact: Fact, earlier: &[Entry]) -> Self {
        let Fact { at, source, reading, profile, related, mentioned, wording, .. } = fact;
        let details =
            Some(Details { profile, related, mentioned, wording }).filter(|details| *details != Details::default());
        let details = details.map(|details| {
            let mut recent = earlier.iter().rev().take(SHARING_REACH).filter_map(|entry| entry.details.as_ref());
            recent.find(|known| ***known == details).cloned().unwrap_or_else(|| Arc::new(details))
        });
        Self { at, source, reading, details }
    }
}

#[derive(Default)]
struct Entries {
    all: Vec<Entry>,
    /// The first so many are what the last report was derived from.
    reported: usize,
}

#[derive(Default)]
struct Histories {
    videos: HashMap<VideoId, Entries>,
    changed: Vec<VideoId>,
    removed: HashMap<VideoId, Vec<Entry>>,
}

#[derive(Default)]
struct Report {
    videos: Vec<(Arc<Video>, Diff)>,
    links: Vec<((VideoId, Links), Diff)>,
    latest: Vec<(Sighting, Diff)>,
    daily: Vec<(Sighting, Diff)>,
    tallies: Vec<(RegionTally, Diff)>,
}

impl State for Histories {
    type Input = Fact;
    type Report = Report;

    fn absorb(&mut self, fact: Fact, diff: Diff) {
        let video = fact.video;
        let entries = self.videos.entry(video).or_default();
        if entries.all.len() == entries.reported && !self.removed.contains_key(&video) {
            self.changed.push(video);
        }
        let list = if diff > 0 { &mut entries.all } else { self.removed.entry(video).or_default() };
        for fact in std::iter::repeat_n(fact, diff.unsigned_abs()) {
            if list.len() == list.capacity() {
                // Most videos have one fact or a few, and doubling would waste half of all memory.
                list.reserve_exact(list.len() / 4 + 1);
            }
            list.push(Entry::new(fact, list));
        }
    }

    fn report(&mut self) -> Option<Report> {
        let mut report = Report::default();
        let mut facts = 0;
        while facts < REPORT_FACTS
            && let Some(video) = self.changed.pop()
        {
            facts += self.settle(video, &mut report);
        }
        consolidate(&mut report.videos);
        consolidate(&mut report.links);
        consolidate(&mut report.latest);
        consolidate(&mut report.daily);
        (facts > 0).then_some(report)
    }
}

impl Histories {
    /// Reports the difference for one video, and returns a measure of the work, above zero.
    fn settle(&mut self, video: VideoId, report: &mut Report) -> usize {
        let entries = self.videos.get_mut(&video).expect("a changed video has entries");
        let work = entries.all.len() + 1;
        report.derive(video, &entries.all[..entries.reported], -1);
        for removed in self.removed.remove(&video).unwrap_or_default() {
            if let Some(index) = entries.all.iter().position(|entry| *entry == removed) {
                entries.all.swap_remove(index);
            }
        }
        report.derive(video, &entries.all, 1);
        entries.reported = entries.all.len();
        if entries.all.is_empty() {
            self.videos.remove(&video);
        }
        work
    }
}

impl Report {
    fn derive(&mut self, id: VideoId, entries: &[Entry], diff: Diff) {
        if entries.is_empty() {
            return;
        }
        let video = Video::new(id, entries);
        self.links.extend(video::links(id, entries.iter()).map(|links| ((id, links), diff)));
        for region in sightings::readings(entries).chunk_by(|a, b| a.region == b.region) {
            self.tallies.push((RegionTally::of(region), diff));
            self.daily.extend(sightings::daily(&video, region).map(|sighting| (sighting, diff)));
            self.latest.push((sightings::latest(&video, region), diff));
        }
        self.videos.push((Arc::new(video), diff));
    }
}
