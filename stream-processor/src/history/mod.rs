//! Keeps each video's facts together, and derives all that needs no other video.
//!
//! When a video's facts change, its outputs are derived from the facts before and after, and the
//! difference is reported. So nothing but the facts is kept, and removing one is no special case.

mod log;
mod sightings;
mod video;

use std::cmp::Reverse;
use std::rc::Rc;

use differential_dataflow::consolidation::consolidate;
use foldhash::HashMap;
use tubeflow_events::{Category, Fact, Links, VideoId};

use log::{Buffers, Entry, Log};
pub use sightings::{RegionTally, Sighting, Speed};
pub use video::Video;

use crate::state::{self, Held, Parts, State, route};
use crate::store::{Dense, Keyed};
use crate::{Collection, Diff};

/// A report is handed on at either size, so that the analyses find it in the processor's cache.
const REPORT_VIDEOS: usize = 1024;
const REPORT_FACTS: usize = 16_384;
const WARMED_AT_ONCE: usize = 32;

pub struct History<'scope> {
    pub videos: Parts<'scope, (VideoId, Rc<Video>)>,
    /// The videos that have a reading, and their categories alone.
    pub read: Held<'scope, Rc<Video>>,
    pub categories: Collection<'scope, (VideoId, Category)>,
    /// Each video that links to any other, with its whole list.
    pub links: Collection<'scope, (VideoId, Links)>,
    /// Each video's latest reading in each region.
    pub latest: Collection<'scope, Sighting>,
    /// Each video's last reading of each day in each region.
    pub daily: Collection<'scope, Sighting>,
    pub tallies: Collection<'scope, RegionTally>,
}

pub fn of(facts: Collection<'_, Fact>) -> History<'_> {
    let reports = state::routed(facts, Histories::default(), |fact| route(&fact.video));
    History {
        videos: reports
            .parts(|report| report.videos.iter().map(|(video, diff)| ((video.id, video.clone()), *diff)).collect()),
        read: reports.held(|report| &report.read, Histories::scan),
        categories: reports.collection(|report| &report.categories),
        links: reports.collection(|report| &report.links),
        latest: reports.collection(|report| &report.latest),
        daily: reports.collection(|report| &report.daily),
        tallies: reports.collection(|report| &report.tallies),
    }
}

#[derive(Default)]
struct Histories {
    logs: Dense<Log>,
    /// The open epoch's, and once it has closed those still to report.
    changed: Vec<(Reverse<VideoId>, u32)>,
    settling: Vec<(Reverse<VideoId>, u32)>,
    removed: HashMap<VideoId, Log>,
    buffers: Buffers,
}

#[derive(Default)]
struct Report {
    videos: Vec<(Rc<Video>, Diff)>,
    read: Vec<(Rc<Video>, Diff)>,
    categories: Vec<((VideoId, Category), Diff)>,
    links: Vec<((VideoId, Links), Diff)>,
    latest: Vec<(Sighting, Diff)>,
    daily: Vec<(Sighting, Diff)>,
    tallies: Vec<(RegionTally, Diff)>,
}

impl State for Histories {
    type Input = Fact;
    type Report = Report;

    fn expect<'a>(&self, facts: impl Iterator<Item = &'a Fact>) {
        self.logs.warm(facts.map(|fact| &fact.video));
    }

    fn absorb(&mut self, fact: Fact, diff: Diff) {
        let video = fact.video;
        let slot = self.logs.find_or_add(video);
        if self.logs[slot].is_reported() && !self.removed.contains_key(&video) {
            self.changed.push((Reverse(video), slot));
        }
        let log = if diff > 0 { &mut self.logs[slot] } else { self.removed.entry(video).or_insert(Log::empty(video)) };
        (0..diff.abs()).for_each(|_| log.add(&fact, &mut self.buffers));
    }

    /// Goes by id, which is the order in which Postgres fills an index fastest.
    fn report(&mut self) -> Option<Report> {
        if self.settling.is_empty() {
            self.settling = std::mem::take(&mut self.changed);
            self.settling.sort_unstable();
        }
        let (mut report, mut facts) = (Report::default(), 0);
        while report.videos.len() < REPORT_VIDEOS
            && facts < REPORT_FACTS
            && let Some((_, slot)) = self.settling.pop()
        {
            if self.settling.len().is_multiple_of(WARMED_AT_ONCE) {
                self.settling.iter().rev().take(WARMED_AT_ONCE).for_each(|&(_, slot)| self.logs[slot].warm());
            }
            facts += self.settle(slot, &mut report);
        }
        if report.videos.iter().any(|(_, diff)| *diff < 0) {
            consolidate(&mut report.read);
            consolidate(&mut report.categories);
            consolidate(&mut report.links);
            consolidate(&mut report.latest);
            consolidate(&mut report.daily);
        }
        (facts > 0).then_some(report)
    }
}

impl Histories {
    /// Reports the difference for one video, and returns a measure of the work, above zero.
    fn settle(&mut self, slot: u32, report: &mut Report) -> usize {
        let log = &mut self.logs[slot];
        let before = report.derive(log.video, log.reported_entries().collect(), -1);
        if let Some(gone) = self.removed.remove(&log.video) {
            log.remove(&gone, &mut self.buffers);
        }
        log.mark_reported();
        let after = report.derive(log.video, log.entries().collect(), 1);
        if after == 0 {
            self.logs.remove(slot);
        }
        before + after + 1
    }

    fn scan(&self, visit: &mut dyn FnMut(Rc<Video>)) {
        let videos = self.logs.iter().map(|log| Video::new(log.video, &mut Vec::from_iter(log.entries())));
        videos.filter(|video| video.reading.is_some()).map(Rc::new).for_each(visit);
    }
}

impl Report {
    /// Returns the number of entries.
    fn derive(&mut self, id: VideoId, mut entries: Vec<Entry>, diff: Diff) -> usize {
        if entries.is_empty() {
            return 0;
        }
        let video = Rc::new(Video::new(id, &mut entries));
        self.links.extend(video::links(id, &entries).map(|links| ((id, links), diff)));
        for region in sightings::readings(&entries).chunk_by(|a, b| a.region == b.region) {
            self.tallies.push((RegionTally::of(region), diff));
            self.daily.extend(sightings::daily(&video, region).map(|sighting| (sighting, diff)));
            self.latest.push((sightings::latest(&video, region), diff));
        }
        if video.reading.is_some() {
            self.categories.push(((id, video.category), diff));
            self.read.push((video.clone(), diff));
        }
        self.videos.push((video, diff));
        entries.len()
    }
}
