//! The first stage: changed lists of links become changes of a shard's lists, in-links and out-degrees.

use std::cell::RefCell;
use std::rc::Rc;

use tubeflow_events::{Category, VideoId};

use super::indexes::{ListIndex, NodeIndex};
use super::link_lists::Status;
use super::prefetch;
use super::shard::Shard;
use crate::Diff;
use crate::history::OutLinks;
use crate::operators::state::{Progress, State, Updates};

pub struct Wiring {
    shard: Rc<RefCell<Shard>>,
    /// New lists that wait until there are enough to prefetch for.
    added: Vec<OutLinks>,
    /// The videos whose old list has been retracted. They wait for the epoch's end, since most get a new one.
    retracted: Vec<VideoId>,
    /// The nodes that have become relays in the open epoch.
    new_relays: Vec<NodeIndex>,
}

impl State for Wiring {
    type Input = OutLinks;
    /// One request in each epoch that changes a link: the videos that must send their shares of every round again.
    type Output = Vec<VideoId>;

    fn absorb(&mut self, links: OutLinks, diff: Diff) {
        let video = links.video;
        match diff {
            1 => self.added.push(links),
            -1 => self.retracted.push(video),
            _ => panic!("the video {video} has {diff} copies of its list of links"),
        }
        if self.added.len() == prefetch::LISTS_AT_ONCE {
            self.wire_added();
        }
    }

    fn report(&mut self, output: &mut Updates<Vec<VideoId>>) -> Progress {
        self.wire_added();
        let shard = &mut *self.shard.borrow_mut();
        for video in std::mem::take(&mut self.retracted) {
            let list = shard.lists.find_or_add(video);
            match shard.lists[list].status {
                Status::Unchanged => drop(set_targets(shard, list, None, &[], 0)),
                Status::Changed => {}
                Status::Unused | Status::Removed => {
                    panic!("the video {video} lost a list of links that it did not have")
                }
            }
        }
        let request = rewire_links_to(shard, std::mem::take(&mut self.new_relays));
        shard.divide_targets(&shard.lists.changed.clone());
        shard.inflows.make_room(shard.relays.end());
        output.push((request, 1));
        Progress::Done
    }
}

impl Wiring {
    pub fn new(shard: Rc<RefCell<Shard>>) -> Self {
        Self { shard, added: Vec::new(), retracted: Vec::new(), new_relays: Vec::new() }
    }

    fn wire_added(&mut self) {
        let shard = &mut *self.shard.borrow_mut();
        // The targets that this worker owns, of all lists back to back, and where each list's begin and end.
        let (mut ours, mut bounds) =
            (Vec::with_capacity(self.added.iter().map(|links| links.targets.len()).sum()), vec![0]);
        for links in &self.added {
            // A filter would branch at random, and the processor would guess wrong half of the time.
            for &target in links.targets.iter() {
                ours.push(target);
                ours.truncate(ours.len() - usize::from(shard.lists.owner(target) != shard.worker));
            }
            bounds.push(ours.len());
        }
        prefetch::nodes_by_video(&shard.nodes, ours.iter().copied());
        prefetch::lists_by_video(&shard.lists, self.added.iter().map(|links| links.video));
        for (OutLinks { video, category, targets }, bounds) in self.added.drain(..).zip(bounds.windows(2)) {
            let list = shard.lists.find_or_add(video);
            assert!(
                shard.lists[list].status != Status::Changed,
                "the video {video} got two lists of links in one epoch"
            );
            let ours = &ours[bounds[0]..bounds[1]];
            self.new_relays.extend(set_targets(shard, list, category, ours, targets.len() as u32));
        }
    }
}

/// `ours` are those of the list's `out_degree` targets that this worker owns. Returns the list's own node, if that has
/// just become a relay of this worker.
fn set_targets(
    shard: &mut Shard,
    list: ListIndex,
    category: Option<Category>,
    ours: &[VideoId],
    out_degree: u32,
) -> Option<NodeIndex> {
    shard.count_links_of(list, -1);
    let mut dropped: Vec<_> = shard.targets(list).collect();
    dropped.sort_unstable();
    let targets: Vec<_> = ours.iter().map(|&video| shard.nodes.find_or_add(video)).collect();
    for &target in &targets {
        match dropped.binary_search(&target) {
            Ok(kept) => drop(dropped.remove(kept)),
            Err(_) => shard.nodes.link(list, target),
        }
    }
    dropped.into_iter().for_each(|target| shard.nodes.unlink(list, target));
    shard.lists.replace(list, if out_degree > 0 { Status::Changed } else { Status::Removed }, &targets);
    shard.lists[list].category = category;
    shard.count_links_of(list, 1);

    let (owner, relay) = shard.lists.owner_and_place(list);
    if owner != shard.worker {
        return None;
    }
    let node = shard.nodes.find_or_add(shard.lists[list].video);
    shard.relays.claim(relay, node).new_out_degree = out_degree;
    shard.mark_rewired(relay);
    let details = shard.nodes.details_mut(node);
    details.out_degree = out_degree;
    details.relay.replace(relay).is_none().then_some(node)
}

/// A node that has just become a relay has stored only its last round's inflow, and now needs every round's. So each
/// unchanged list that has it is treated as changed. Returns the videos of those lists.
fn rewire_links_to(shard: &mut Shard, new_relays: Vec<NodeIndex>) -> Vec<VideoId> {
    let mut videos = Vec::new();
    // In a first load there is nothing to find.
    if shard.lists.are_all_changed() {
        return videos;
    }
    for node in new_relays {
        for list in shard.nodes.lists_with(node) {
            if shard.lists[list].status == Status::Unchanged {
                let targets: Vec<_> = shard.targets(list).collect();
                shard.lists.replace(list, Status::Changed, &targets);
                videos.push(shard.lists[list].video);
            }
        }
    }
    videos
}
