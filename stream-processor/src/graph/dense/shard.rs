//! One worker's part of the graph, which the three stages share.
//!
//! What must stay true: between epochs, each stored inflow is the sum of that round's shares over the links that exist.

use tubeflow_events::Settings;

use super::indexes::{Index, ListIndex, NodeIndex, RelayIndex, WorkerIndex};
use super::inflows::Inflows;
use super::link_categories::LinkCategories;
use super::link_lists::LinkLists;
use super::nodes::Nodes;
use super::prefetch;
use crate::graph::arithmetic::{Arithmetic, Share};

pub struct Shard {
    pub worker: WorkerIndex,
    pub arithmetic: Arithmetic,
    pub nodes: Nodes,
    pub lists: LinkLists,
    pub relays: Relays,
    pub inflows: Inflows,
    pub link_categories: LinkCategories,
    /// The relays that are `is_rewired`.
    pub rewired: Vec<RelayIndex>,
}

/// A node of this worker that has out-links.
#[derive(Clone, Copy)]
pub struct Relay {
    pub node: NodeIndex,
    /// Before the open epoch, and after it.
    pub old_out_degree: u32,
    pub new_out_degree: u32,
    /// Its list has changed on some worker. It takes its old shares back from its old targets, and gives its new shares
    /// to its new targets. Any other relay sends only the difference between the two.
    pub is_rewired: bool,
    /// Its shares in the latest round that it has sent in this epoch.
    pub old_share: Share,
    pub new_share: Share,
}

#[derive(Default)]
pub struct Relays(Vec<Relay>);

impl Relays {
    /// Gives the index to this node, unless it has it already.
    pub fn claim(&mut self, index: RelayIndex, node: NodeIndex) -> &mut Relay {
        let (old_share, new_share) = Default::default();
        let unused = Relay { node, old_out_degree: 0, new_out_degree: 0, is_rewired: false, old_share, new_share };
        self.0.resize(self.0.len().max(index.position() + 1), unused);
        self[index].node = node;
        &mut self[index]
    }

    /// Every index is below this.
    pub fn end(&self) -> usize {
        self.0.len()
    }
}

impl std::ops::Index<RelayIndex> for Relays {
    type Output = Relay;

    #[inline]
    fn index(&self, relay: RelayIndex) -> &Relay {
        &self.0[relay.position()]
    }
}

impl std::ops::IndexMut<RelayIndex> for Relays {
    #[inline]
    fn index_mut(&mut self, relay: RelayIndex) -> &mut Relay {
        &mut self.0[relay.position()]
    }
}

impl Shard {
    pub fn new(worker: usize, workers: usize, settings: &Settings) -> Self {
        Self {
            worker: WorkerIndex::at(worker),
            arithmetic: Arithmetic::new(settings),
            nodes: Nodes::default(),
            lists: LinkLists::new(workers),
            relays: Relays::default(),
            inflows: Inflows::new(settings.pagerank_rounds),
            link_categories: LinkCategories::default(),
            rewired: Vec::new(),
        }
    }

    pub fn mark_rewired(&mut self, relay: RelayIndex) {
        if !std::mem::replace(&mut self.relays[relay].is_rewired, true) {
            self.rewired.push(relay);
        }
    }

    /// A list's targets on this worker.
    pub fn targets(&self, list: ListIndex) -> impl Iterator<Item = NodeIndex> {
        let list = &self.lists[list];
        self.lists.relay_targets(list).map(|relay| self.relays[relay].node).chain(self.lists.other_targets(list))
    }

    /// Divides the targets of these lists into those that are relays now, and the others.
    pub fn divide_targets(&mut self, lists: &[ListIndex]) {
        let (mut relays, mut others) = (Vec::new(), Vec::new());
        for lists in lists.chunks(prefetch::LISTS_AT_ONCE) {
            prefetch::details(&self.nodes, lists.iter().flat_map(|&list| self.targets(list)));
            for &list in lists {
                for target in self.targets(list) {
                    match self.nodes.details(target).relay {
                        Some(relay) => relays.push(relay),
                        None => others.push(target),
                    }
                }
                self.lists.divide(list, &relays, &others);
                relays.clear();
                others.clear();
            }
        }
    }
}
