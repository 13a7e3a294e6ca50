//! Every video with out-links, wherever it is owned, and the nodes of this worker that it links to.

use std::hint::black_box;
use std::ops::{Index, IndexMut};

use foldhash::HashMap;
use tubeflow_events::VideoId;

use super::nodes::NONE;
use crate::state::route;
use crate::store::{Dense, Keyed, List, Lists};

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// The slot is free, or has just been taken.
    Unused,
    Kept,
    /// In this epoch its list is new, or has gained a relay.
    Rewired,
    /// In this epoch it has lost its whole list.
    Going,
}

#[derive(Clone, Copy)]
pub struct Source {
    pub video: VideoId,
    pub status: Status,
    /// The first so many targets are indexes of relays, and the rest of nodes. Only the last round reads the rest.
    relays: u16,
    targets: List,
}

impl Keyed for Source {
    type Key = VideoId;

    fn key(&self) -> &VideoId {
        &self.video
    }

    fn empty(video: VideoId) -> Self {
        Self { video, status: Status::Unused, relays: 0, targets: List::default() }
    }
}

/// A table for each owner. Every worker hears an owner's lists in the same order, so their slots tend to agree.
/// A source's number holds both its owner and its slot.
pub struct Sources {
    tables: Vec<Dense<Source>>,
    lists: Lists,
    /// The sources that are not `Kept`, and how those of them were that existed before.
    pub changed: Vec<u32>,
    before: HashMap<u32, Source>,
}

impl Sources {
    pub fn new(workers: usize) -> Self {
        let tables = std::iter::repeat_with(Dense::default).take(workers).collect();
        Self { tables, lists: Lists::default(), changed: Vec::new(), before: HashMap::default() }
    }

    /// The worker that `route` sends a video to.
    #[inline]
    pub fn owner(&self, video: VideoId) -> u32 {
        (route(&video) % self.tables.len() as u64) as u32
    }

    /// The owner and the slot.
    #[inline]
    pub fn place(&self, source: u32) -> (u32, u32) {
        (source % self.tables.len() as u32, source / self.tables.len() as u32)
    }

    pub fn table(&self, owner: u32) -> &Dense<Source> {
        &self.tables[owner as usize]
    }

    pub fn warm<'a>(&self, videos: impl Iterator<Item = &'a VideoId> + Clone) {
        for (owner, table) in (0..).zip(&self.tables) {
            table.warm(videos.clone().filter(|&&video| self.owner(video) == owner));
        }
    }

    /// The slot of a source, which is found faster if it is the likely one.
    #[inline]
    pub fn slot_near(&self, owner: u32, likely_slot: u32, video: VideoId) -> u32 {
        let table = self.table(owner);
        let is_it = |source: &Source| source.video == video && source.status != Status::Unused;
        match likely_slot < table.end() && is_it(&table[likely_slot]) {
            true => likely_slot,
            false => table.find(&video).expect("every worker knows every source"),
        }
    }

    pub fn find_or_add(&mut self, video: VideoId) -> u32 {
        let owner = self.owner(video);
        let slot = self.tables[owner as usize].find_or_add(video);
        self.number(owner, slot)
    }

    pub fn are_all_changed(&self) -> bool {
        self.changed.len() == self.tables.iter().map(|table| table.used()).sum::<usize>()
    }

    /// A source's relays, and its other nodes.
    #[inline]
    pub fn targets(&self, source: &Source) -> (&[u32], &[u32]) {
        self.lists[source.targets].split_at(source.relays.into())
    }

    /// Brings the sources in these slots into the cache, and then their lists.
    pub fn fetch(&self, owner: u32, slots: impl Iterator<Item = u32>) {
        let table = self.table(owner);
        let mut lists = Vec::with_capacity(slots.size_hint().0);
        lists.extend(slots.filter(|&slot| slot < table.end()).map(|slot| table[slot].targets));
        black_box(lists.into_iter().fold(0, |all, list| all ^ self.lists[list].first().unwrap_or(&0)));
    }

    /// Gives the source a list of nodes, and remembers the one that it had before this epoch.
    pub fn rewire(&mut self, source: u32, status: Status, nodes: &[u32]) {
        let was = self[source];
        match was.status {
            Status::Kept => drop(self.before.insert(source, was)),
            Status::Rewired | Status::Going => self.lists.free(was.targets),
            Status::Unused => {}
        }
        self.changed.extend(matches!(was.status, Status::Unused | Status::Kept).then_some(source));
        self[source] = Source { status, relays: 0, targets: self.lists.add(nodes), ..was };
    }

    /// Takes each of the source's targets as its index as a relay, or `NONE`, and as a node.
    pub fn put_relays_first(&mut self, source: u32, found: &mut impl Iterator<Item = (u32, u32)>) {
        let list = self[source].targets;
        let targets = &mut self.lists[list];
        let (mut front, mut back) = (0, targets.len());
        for (relay, node) in found.take(targets.len()) {
            let is_relay = relay != NONE;
            let (place, target) = if is_relay { (front, relay) } else { (back - 1, node) };
            targets[place] = target;
            (front, back) = (front + usize::from(is_relay), back - usize::from(!is_relay));
        }
        self[source].relays = front as u16;
    }

    /// A source as it was before this epoch.
    pub fn before(&self, owner: u32, slot: u32) -> &Source {
        self.before.get(&self.number(owner, slot)).unwrap_or(&self.table(owner)[slot])
    }

    pub fn end_epoch(&mut self) {
        std::mem::take(&mut self.before).into_values().for_each(|was| self.lists.free(was.targets));
        for source in std::mem::take(&mut self.changed) {
            let is_going = self[source].status == Status::Going;
            self[source].status = if is_going { Status::Unused } else { Status::Kept };
            if is_going {
                let (owner, slot) = self.place(source);
                self.tables[owner as usize].remove(slot);
            }
        }
    }

    fn number(&self, owner: u32, slot: u32) -> u32 {
        slot * self.tables.len() as u32 + owner
    }
}

impl Index<u32> for Sources {
    type Output = Source;

    #[inline]
    fn index(&self, source: u32) -> &Source {
        let (owner, slot) = self.place(source);
        &self.tables[owner as usize][slot]
    }
}

impl IndexMut<u32> for Sources {
    #[inline]
    fn index_mut(&mut self, source: u32) -> &mut Source {
        let (owner, slot) = self.place(source);
        &mut self.tables[owner as usize][slot]
    }
}
