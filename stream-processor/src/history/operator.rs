//! Keeps the histories of one worker's videos, and reports how an epoch changes what follows from them.

use std::collections::{BTreeSet, VecDeque, hash_map};
use std::sync::Arc;

use differential_dataflow::consolidation::consolidate;
use foldhash::HashMap;
use tubeflow_events::VideoId;

use super::one_video::{Output, Part, VideoHistory};
use super::records::Video;
use super::statements::Observed;
use super::stored::Stored;
use crate::Diff;
use crate::operators::state::{Progress, REPORT_LENGTH, State, Updates};

/// The statements of one fact arrive close together, so a history is packed only after this many others have been opened.
const KEPT_OPEN: usize = 4096;
/// A restart brings all of a long history in one epoch, so its blocks are packed also after every so many statements.
const PACKED_EVERY: u8 = 128;
/// An epoch with fewer statements applies them as it reports, video by video. Only one long history is then unpacked at
/// a time, in memory that the processor has at hand.
pub const MOST_WAITING: usize = 1 << 16;

#[derive(Default)]
pub struct Histories {
    videos: HashMap<VideoId, Entry>,
    /// The open epoch's statements that are in no history yet.
    waiting: VecDeque<(Observed, Diff)>,
    /// The videos that the open epoch has changed, and that are not yet reported. They are reported by id, which is
    /// the order in which Postgres fills an index fastest.
    changed: VecDeque<VideoId>,
    is_sorted: bool,
    /// For each changed video that existed before the open epoch.
    before: HashMap<VideoId, Before>,
    recently_opened: VecDeque<VideoId>,
}

struct Entry {
    history: Stored,
    is_changed: bool,
    statements_since_packing: u8,
}

/// What a video gave before the open epoch, as far as the epoch may have changed it.
struct Before {
    video: Arc<Video>,
    /// The parts that have been retracted. All others still come out as they did before the epoch.
    parts: BTreeSet<Part>,
    retractions: Updates<Output>,
}

impl Histories {
    /// Returns whether it is the video's first statement of the epoch.
    fn apply(&mut self, fact: Observed, diff: Diff, output: &mut Updates<Output>) -> bool {
        let id = fact.video;
        let (entry, is_opened_now) = match self.videos.entry(id) {
            hash_map::Entry::Occupied(known) => {
                let is_packed = matches!(known.get().history, Stored::Packed(_));
                (known.into_mut(), is_packed)
            }
            hash_map::Entry::Vacant(new) => {
                let history = Stored::Open(Box::default());
                (new.insert(Entry { history, is_changed: false, statements_since_packing: 0 }), true)
            }
        };
        self.recently_opened.extend(is_opened_now.then_some(id));
        let history = entry.history.open();
        let is_first = !std::mem::replace(&mut entry.is_changed, true);
        if is_first {
            self.before.extend(history.video(id).map(|video| (id, Before::new(video))));
        }
        if let Some(before) = self.before.get_mut(&id) {
            before.retract(history, history.parts_affected_by(&before.video, &fact));
        }
        history.update(fact, diff, output);
        entry.statements_since_packing = (entry.statements_since_packing + 1) % PACKED_EVERY;
        if entry.statements_since_packing == 0 {
            history.pack_blocks();
        }

        if self.recently_opened.len() > KEPT_OPEN
            && let Some(entry) = self.recently_opened.pop_front().and_then(|oldest| self.videos.get_mut(&oldest))
        {
            entry.history.pack_if_short();
        }
        is_first
    }

    fn sort_by_video(&mut self) {
        self.waiting.make_contiguous().sort_by_key(|(fact, _)| fact.video);
        let mut changed = Vec::from(std::mem::take(&mut self.changed));
        changed.extend(self.waiting.iter().map(|(fact, _)| fact.video));
        changed.sort_unstable();
        changed.dedup();
        self.changed = changed.into();
    }
}

impl State for Histories {
    type Input = Observed;
    type Output = Output;

    fn absorb(&mut self, fact: Observed, diff: Diff) {
        self.is_sorted = false;
        self.waiting.push_back((fact, diff));
    }

    fn report_early(&mut self, output: &mut Updates<Output>) {
        if self.waiting.len() >= MOST_WAITING {
            while let Some((fact, diff)) = self.waiting.pop_front() {
                let id = fact.video;
                if self.apply(fact, diff, output) {
                    self.changed.push_back(id);
                }
            }
        }
    }

    fn report(&mut self, output: &mut Updates<Output>) -> Progress {
        if !std::mem::replace(&mut self.is_sorted, true) {
            self.sort_by_video();
        }
        while output.len() < REPORT_LENGTH {
            let Some(id) = self.changed.pop_front() else {
                self.waiting.shrink_to(MOST_WAITING);
                self.changed.shrink_to(KEPT_OPEN);
                self.before.shrink_to(KEPT_OPEN);
                return Progress::Done;
            };
            while let Some((fact, diff)) = self.waiting.pop_front_if(|(fact, _)| fact.video == id) {
                self.apply(fact, diff, output);
            }
            let entry = self.videos.get_mut(&id).expect("a video stays until its changes are reported");
            entry.is_changed = false;
            let before = self.before.remove(&id);
            if !entry.history.with(|history| report_video(id, history, before, output)) {
                self.videos.remove(&id);
            }
        }
        Progress::More
    }
}

/// Returns whether the video still has a fact.
fn report_video(id: VideoId, history: &VideoHistory, before: Option<Before>, output: &mut Updates<Output>) -> bool {
    let video = history.video(id).map(Arc::new);
    match (before, &video) {
        (None, None) => {}
        (None, Some(video)) => derive(history, video, history.all_parts(), output),
        (Some(before), None) => output.extend(before.retractions),
        (Some(mut before), Some(video)) => {
            if !VideoHistory::gives_same_parts(&before.video, video) {
                before.retract(history, history.all_parts());
            }
            let mut changes = before.retractions;
            derive(history, video, before.parts, &mut changes);
            consolidate(&mut changes);
            output.extend(changes);
        }
    }
    !history.is_empty()
}

fn derive(
    history: &VideoHistory,
    video: &Arc<Video>,
    parts: impl IntoIterator<Item = Part>,
    output: &mut Updates<Output>,
) {
    output.push((Output::Video(video.clone()), 1));
    output.extend(parts.into_iter().filter_map(|part| Some((history.derive(video, part)?, 1))));
}

impl Before {
    fn new(video: Video) -> Self {
        let video = Arc::new(video);
        Self { retractions: vec![(Output::Video(video.clone()), -1)], video, parts: BTreeSet::new() }
    }

    /// Call it before the history changes in a way that could affect these parts.
    fn retract(&mut self, history: &VideoHistory, parts: Vec<Part>) {
        for part in parts {
            if self.parts.insert(part) {
                self.retractions.extend(history.derive(&self.video, part).map(|output| (output, -1)));
            }
        }
    }
}
