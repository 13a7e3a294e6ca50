//! The list of links of every relay, wherever it is owned, cut down to the targets that this worker owns.

use std::ops;

use differential_dataflow::Hashable;
use foldhash::HashMap;
use tubeflow_events::{Category, VideoId};

use super::indexes::{Index, ListIndex, NodeIndex, RelayIndex, WorkerIndex};
use super::store::{Arena, Keyed, Span, VideoTable};

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// The slot is free, or has just been taken.
    Unused,
    Unchanged,
    /// In the open epoch its targets have changed, or one of them has become a relay.
    Changed,
    /// In the open epoch its video has lost all of its links.
    Removed,
}

#[derive(Clone, Copy)]
pub struct LinkList {
    pub video: VideoId,
    /// If the video has a reading.
    pub category: Option<Category>,
    pub status: Status,
    /// The first this many targets are relays, and stored as such. The rest matter only in the last round.
    relays: u16,
    targets: Span,
}

impl Keyed for LinkList {
    fn video(&self) -> VideoId {
        self.video
    }

    fn empty(video: VideoId) -> Self {
        Self { video, category: None, status: Status::Unused, relays: 0, targets: Span::default() }
    }
}

pub struct LinkLists {
    /// One for each owner. On the owner itself, a list's place in the table is its relay's index.
    tables: Vec<VideoTable<RelayIndex, LinkList>>,
    targets: Arena,
    /// The lists that the open epoch has changed or removed, and the old state of those that existed before it.
    pub changed: Vec<ListIndex>,
    before: HashMap<ListIndex, LinkList>,
}

impl LinkLists {
    pub fn new(workers: usize) -> Self {
        let tables = std::iter::repeat_with(VideoTable::default).take(workers).collect();
        Self { tables, targets: Arena::default(), changed: Vec::new(), before: HashMap::default() }
    }

    /// The worker that timely's exchange sends this video to.
    #[inline]
    pub fn owner(&self, video: VideoId) -> WorkerIndex {
        WorkerIndex::at((video.hashed() % self.tables.len() as u64) as usize)
    }

    pub fn workers(&self) -> impl Iterator<Item = WorkerIndex> + use<> {
        (0..self.tables.len()).map(WorkerIndex::at)
    }

    pub fn table(&self, owner: WorkerIndex) -> &VideoTable<RelayIndex, LinkList> {
        &self.tables[owner.position()]
    }

    pub fn find_or_add(&mut self, video: VideoId) -> ListIndex {
        let owner = self.owner(video);
        let relay = self.tables[owner.position()].find_or_add(video);
        self.index(owner, relay)
    }

    /// Finds a list in its owner's table. Every worker hears an owner's lists in nearly the same order, so it mostly has
    /// the place that it has on the owner, and that saves a lookup.
    #[inline]
    pub fn find_near(&self, owner: WorkerIndex, place_on_owner: RelayIndex, video: VideoId) -> RelayIndex {
        let table = self.table(owner);
        match table.get(place_on_owner) {
            Some(list) if list.video == video && list.status != Status::Unused => place_on_owner,
            _ => table.find(video).expect("every worker hears of every list of links"),
        }
    }

    /// A list as it was before the open epoch.
    pub fn before(&self, owner: WorkerIndex, place: RelayIndex) -> &LinkList {
        self.before.get(&self.index(owner, place)).unwrap_or(&self.table(owner)[place])
    }

    pub fn are_all_changed(&self) -> bool {
        self.changed.len() == self.tables.iter().map(|table| table.used()).sum::<usize>()
    }

    #[inline]
    pub fn relay_targets(&self, list: &LinkList) -> impl Iterator<Item = RelayIndex> {
        self.targets[list.targets][..list.relays.into()].iter().map(|&relay| RelayIndex::at(relay as usize))
    }

    #[inline]
    pub fn other_targets(&self, list: &LinkList) -> impl Iterator<Item = NodeIndex> {
        self.targets[list.targets][list.relays.into()..].iter().map(|&node| NodeIndex::at(node as usize))
    }

    /// Gives a list new targets, and remembers those that it had before the open epoch.
    pub fn replace(&mut self, list: ListIndex, status: Status, targets: &[NodeIndex]) {
        let was = self[list];
        match was.status {
            Status::Unused => self.changed.push(list),
            Status::Unchanged => {
                self.changed.push(list);
                self.before.insert(list, was);
            }
            Status::Changed | Status::Removed => self.targets.free(was.targets),
        }
        let targets = self.targets.add(targets.iter().map(|node| node.position() as u32));
        self[list] = LinkList { status, relays: 0, targets, ..was };
    }

    /// Stores a list's targets again, divided into those that are relays and the others.
    pub fn divide(&mut self, list: ListIndex, relays: &[RelayIndex], others: &[NodeIndex]) {
        let positions = relays.iter().map(|relay| relay.position()).chain(others.iter().map(|node| node.position()));
        let span = self[list].targets;
        self.targets[span].iter_mut().zip(positions).for_each(|(target, position)| *target = position as u32);
        self[list].relays = relays.len() as u16;
    }

    pub fn end_epoch(&mut self) {
        std::mem::take(&mut self.before).into_values().for_each(|was| self.targets.free(was.targets));
        for list in std::mem::take(&mut self.changed) {
            if self[list].status == Status::Removed {
                self[list].status = Status::Unused;
                let (owner, place) = self.owner_and_place(list);
                self.tables[owner.position()].remove(place);
            } else {
                self[list].status = Status::Unchanged;
            }
        }
    }

    #[inline]
    pub fn owner_and_place(&self, list: ListIndex) -> (WorkerIndex, RelayIndex) {
        (WorkerIndex::at(list.position() % self.tables.len()), RelayIndex::at(list.position() / self.tables.len()))
    }

    fn index(&self, owner: WorkerIndex, place: RelayIndex) -> ListIndex {
        ListIndex::at(place.position() * self.tables.len() + owner.position())
    }
}

impl ops::Index<ListIndex> for LinkLists {
    type Output = LinkList;

    #[inline]
    fn index(&self, list: ListIndex) -> &LinkList {
        let (owner, place) = self.owner_and_place(list);
        &self.tables[owner.position()][place]
    }
}

impl ops::IndexMut<ListIndex> for LinkLists {
    #[inline]
    fn index_mut(&mut self, list: ListIndex) -> &mut LinkList {
        let (owner, place) = self.owner_and_place(list);
        &mut self.tables[owner.position()][place]
    }
}
