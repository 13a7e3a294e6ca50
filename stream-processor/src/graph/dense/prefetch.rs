//! Brings memory into the processor's cache just before it is needed. Nothing here changes any result, and the engine
//! can be read as if these calls were not there.
//!
//! Following a link reads a random place in a large array, so most time would go to waiting for one read after another.
//! These functions read many places that do not depend on each other, and their waits overlap. `black_box` keeps the
//! compiler from leaving those reads out.

use std::hint::black_box;

use tubeflow_events::VideoId;

use super::indexes::{Index, NodeIndex, RelayIndex, WorkerIndex};
use super::link_lists::LinkLists;
use super::nodes::Nodes;

/// How many nodes or shares, and how many whole lists, to work on after each prefetch.
pub const AT_ONCE: usize = 256;
pub const LISTS_AT_ONCE: usize = 64;

pub fn nodes_by_video(nodes: &Nodes, videos: impl Iterator<Item = VideoId>) {
    nodes.table.prefetch(videos);
}

pub fn lists_by_video(lists: &LinkLists, videos: impl Iterator<Item = VideoId> + Clone) {
    for owner in lists.workers() {
        lists.table(owner).prefetch(videos.clone().filter(|&video| lists.owner(video) == owner));
    }
}

#[inline]
pub fn nodes(nodes: &Nodes, indexes: impl Iterator<Item = NodeIndex>) {
    black_box(indexes.filter(|&node| nodes.table[node].details.is_some()).count());
}

/// The nodes, and then their details.
pub fn details(all: &Nodes, indexes: impl Iterator<Item = NodeIndex>) {
    let mut listed = Vec::with_capacity(4 * AT_ONCE);
    indexes.for_each(|node| listed.push(node));
    nodes(all, listed.iter().copied());
    black_box(listed.into_iter().fold(0, |bits, node| bits ^ all.details(node).out_degree));
}

/// The nodes that `Nodes::next_change` gives next.
pub fn next_changes(nodes: &Nodes) {
    details(nodes, nodes.changed.iter().rev().take(AT_ONCE).map(|before| before.node));
}

/// The lists at these places of an owner's table, and then their first targets.
pub fn lists(lists: &LinkLists, owner: WorkerIndex, places: impl Iterator<Item = RelayIndex>) {
    let found: Vec<_> = places.filter_map(|place| lists.table(owner).get(place).copied()).collect();
    black_box(found.iter().fold(0, |bits, list| bits ^ lists.relay_targets(list).next().map_or(0, Index::position)));
}
