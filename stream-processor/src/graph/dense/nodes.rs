//! The nodes that one worker owns, and how the open epoch has changed them.

use foldhash::HashMap;
use tubeflow_events::{Category, VideoId};

use super::in_links::{Chain, InLinks};
use super::indexes::{DetailsIndex, Index, ListIndex, NodeIndex, RelayIndex};
use super::store::{Keyed, Slots, VideoTable};
use crate::graph::Degrees;

/// There are millions, so it is kept to half a cache line.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct StoredNode {
    video: VideoId,
    is_changed: bool,
    in_links: Chain,
    /// Most nodes are only linked to, and have none.
    pub details: Option<DetailsIndex>,
    /// In the last round.
    inflow: i64,
}

impl Keyed for StoredNode {
    fn video(&self) -> VideoId {
        self.video
    }

    fn empty(video: VideoId) -> Self {
        Self { video, is_changed: false, in_links: Chain::default(), details: None, inflow: 0 }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Details {
    /// If it has a reading.
    pub category: Option<Category>,
    /// If it has out-links.
    pub relay: Option<RelayIndex>,
    pub out_degree: u32,
}

/// All that the results depend on, of a node with links.
#[derive(Clone, Copy)]
pub struct Summary {
    pub video: VideoId,
    pub degrees: Degrees,
    pub category: Option<Category>,
    pub inflow: i64,
}

/// A node as it was before the open epoch, apart from its details.
#[derive(Clone, Copy)]
pub struct Before {
    pub node: NodeIndex,
    in_degree: u32,
    inflow: i64,
}

#[derive(Default)]
pub struct Nodes {
    pub table: VideoTable<NodeIndex, StoredNode>,
    details: Slots<DetailsIndex, Details>,
    in_links: InLinks,
    /// The nodes from this position on are new in the open epoch. They need no record of how they were.
    first_new: usize,
    /// The older nodes that the open epoch has changed.
    pub changed: Vec<Before>,
    details_before: HashMap<NodeIndex, Details>,
}

impl Nodes {
    /// The caller must go on to change the node, or one that is not needed would never be freed.
    #[inline]
    pub fn find_or_add(&mut self, video: VideoId) -> NodeIndex {
        self.table.find_or_add(video)
    }

    #[inline]
    pub fn details(&self, node: NodeIndex) -> Details {
        self.table[node].details.map_or_else(Details::default, |details| self.details[details])
    }

    pub fn details_mut(&mut self, node: NodeIndex) -> &mut Details {
        let index = self.note_change(node).details.unwrap_or_else(|| self.details.add(Details::default()));
        self.table[node].details = Some(index);
        if node.position() < self.first_new {
            self.details_before.entry(node).or_insert(self.details[index]);
        }
        &mut self.details[index]
    }

    #[inline]
    pub fn add_inflow(&mut self, node: NodeIndex, amount: i64) {
        self.note_change(node).inflow += amount;
    }

    #[inline]
    pub fn link(&mut self, list: ListIndex, target: NodeIndex) {
        self.note_change(target);
        self.in_links.add(&mut self.table[target].in_links, list);
    }

    pub fn unlink(&mut self, list: ListIndex, target: NodeIndex) {
        self.note_change(target);
        self.in_links.remove(target, &mut self.table[target].in_links, list);
    }

    pub fn lists_with(&mut self, target: NodeIndex) -> Vec<ListIndex> {
        self.in_links.lists(target, &mut self.table[target].in_links)
    }

    pub fn all(&self) -> impl Iterator<Item = Summary> {
        (0..self.table.end()).map(NodeIndex::at).filter_map(|node| self.summary(node))
    }

    /// The next changed node, as it was and as it is. It is `None` while it has no link.
    #[inline]
    pub fn next_change(&mut self) -> Option<[Option<Summary>; 2]> {
        let (node, was) = if let Some(Before { node, in_degree, inflow }) = self.changed.pop() {
            let details = self.details_before.get(&node).copied().unwrap_or_else(|| self.details(node));
            (node, summary(self.table[node].video, in_degree, inflow, details))
        } else if self.first_new < self.table.end() {
            self.first_new += 1;
            (NodeIndex::at(self.first_new - 1), None)
        } else {
            (self.changed, self.details_before) = Default::default();
            return None;
        };
        let is = self.summary(node);
        self.table[node].is_changed = false;
        self.free_if_unused(node);
        Some([was, is])
    }

    #[inline]
    fn summary(&self, node: NodeIndex) -> Option<Summary> {
        let StoredNode { video, in_links, inflow, .. } = self.table[node];
        summary(video, in_links.degree, inflow, self.details(node))
    }

    #[inline]
    fn free_if_unused(&mut self, node: NodeIndex) {
        if self.details(node) == Details::default() {
            if let Some(details) = self.table[node].details.take() {
                self.details.free(details);
            }
            if self.table[node].in_links.degree == 0 {
                assert_eq!(self.table[node].inflow, 0, "a node without in-links has an inflow");
                self.table.remove(node);
            }
        }
    }

    /// Call it before any change to a node.
    #[inline]
    fn note_change(&mut self, node: NodeIndex) -> &mut StoredNode {
        let stored = &mut self.table[node];
        if node.position() < self.first_new && !std::mem::replace(&mut stored.is_changed, true) {
            self.changed.push(Before { node, in_degree: stored.in_links.degree, inflow: stored.inflow });
        }
        stored
    }
}

#[inline]
fn summary(video: VideoId, inward: u32, inflow: i64, Details { category, out_degree, .. }: Details) -> Option<Summary> {
    let degrees = Degrees { inward, outward: out_degree };
    (inward > 0 || out_degree > 0).then_some(Summary { video, degrees, category, inflow })
}
