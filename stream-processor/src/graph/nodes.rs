//! The nodes that one worker owns, under dense indexes that never leave it, and how an epoch has changed them.

use std::cmp::Reverse;
use std::hint::black_box;

use foldhash::HashMap;
use tubeflow_events::{Category, VideoId};

use super::in_links::{Cells, InLinks};
use crate::store::{Dense, Keyed, Slots};

pub const NONE: u32 = u32::MAX;
const FETCHED_AT_ONCE: usize = 256;

/// There are millions, so it is kept to half a cache line.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Node {
    video: VideoId,
    is_touched: bool,
    in_links: InLinks,
    /// Most nodes are only linked to, and have `NONE`.
    role: u32,
    /// The sum of the last round's shares over its in-links.
    inflow: i64,
}

impl Node {
    #[inline]
    fn shown(self, Role { category, out_degree, .. }: Role) -> Option<Shown> {
        let Self { video, in_links: InLinks { degree: in_degree, .. }, inflow, .. } = self;
        (in_degree > 0 || out_degree > 0).then_some(Shown { video, in_degree, out_degree, category, inflow })
    }
}

impl Keyed for Node {
    type Key = VideoId;

    fn key(&self) -> &VideoId {
        &self.video
    }

    fn empty(video: VideoId) -> Self {
        Self { video, is_touched: false, in_links: InLinks::default(), role: NONE, inflow: 0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Role {
    /// If it has a reading.
    pub category: Option<Category>,
    /// Its index as a relay, or `NONE`.
    pub relay: u32,
    pub out_degree: u32,
}

const NO_ROLE: Role = Role { category: None, relay: NONE, out_degree: 0 };

/// All that the results show of a node with links.
#[derive(Clone, Copy)]
pub struct Shown {
    pub video: VideoId,
    pub in_degree: u32,
    pub out_degree: u32,
    pub category: Option<Category>,
    pub inflow: i64,
}

/// A node as it was before this epoch, but for its role.
#[derive(Clone, Copy)]
struct Before {
    index: u32,
    in_degree: u32,
    inflow: i64,
}

#[derive(Default)]
pub struct Nodes {
    nodes: Dense<Node>,
    roles: Slots<Role>,
    cells: Cells,
    /// This epoch has changed these, without a role and with one, and has added all from `first_new` on.
    touched: [Vec<Before>; 2],
    roles_before: HashMap<u32, Role>,
    first_new: u32,
}

impl Nodes {
    /// The index of a video's node, made if need be. The caller must go on to change it.
    #[inline]
    pub fn find_or_add(&mut self, video: VideoId) -> u32 {
        self.nodes.find_or_add(video)
    }

    pub fn warm<'a>(&self, videos: impl Iterator<Item = &'a VideoId>) {
        self.nodes.warm(videos);
    }

    /// Each node's index as a relay, or `NONE`. In two passes, in which no read waits for another.
    pub fn relays_of(&self, nodes: &[u32]) -> Vec<u32> {
        let mut found: Vec<_> = nodes.iter().map(|&node| self.nodes[node].role).collect();
        found.iter_mut().for_each(|role| *role = self.role(*role).relay);
        found
    }

    pub fn all(&self) -> impl Iterator<Item = Shown> {
        self.nodes.iter().filter_map(|node| node.shown(self.role(node.role)))
    }

    pub fn change_role(&mut self, node: u32) -> &mut Role {
        if self.change(node).role == NONE {
            self.nodes[node].role = self.roles.add(NO_ROLE);
        }
        let role = &mut self.roles[self.nodes[node].role];
        if node < self.first_new {
            self.roles_before.entry(node).or_insert(*role);
        }
        role
    }

    /// Takes pairs of a node and an amount.
    pub fn add_inflows(&mut self, gains: &[(u32, i64)]) {
        self.fetch(gains.iter().map(|&(node, _)| node));
        gains.iter().for_each(|&(node, amount)| self.change(node).inflow += amount);
    }

    pub fn link(&mut self, source: u32, target: u32) {
        self.change(target);
        self.cells.add(&mut self.nodes[target].in_links, source);
    }

    pub fn unlink(&mut self, source: u32, target: u32) {
        self.change(target);
        self.cells.remove(&mut self.nodes[target].in_links, source);
    }

    pub fn sources_of(&self, target: u32) -> impl Iterator<Item = u32> {
        self.cells.sources(self.nodes[target].in_links)
    }

    /// Makes `next_change` begin, by id, with the new nodes that have a role and the old ones that had one. Nearly all
    /// rows are theirs, and Postgres writes rows fastest in that order.
    pub fn sort_changes(&mut self) {
        for index in self.first_new..self.nodes.end() {
            let node = &mut self.nodes[index];
            node.is_touched = node.role != NONE;
            self.touched[1].extend(node.is_touched.then_some(Before { index, in_degree: 0, inflow: 0 }));
        }
        self.touched[1].sort_by_cached_key(|before| Reverse(self.nodes[before.index].video));
    }

    /// The next changed node as it was and as it is, where it has links. Forgets it if it is of no more use.
    #[inline]
    pub fn next_change(&mut self) -> Option<[Option<Shown>; 2]> {
        let Before { index, in_degree, inflow } = self.next_touched().or_else(|| self.next_new())?;
        let (node, is_new) = (self.nodes[index], index >= self.first_new);
        let role = self.role(node.role);
        let had_none = is_new || node.role == NONE;
        let old_role = if had_none { NO_ROLE } else { self.roles_before.get(&index).copied().unwrap_or(role) };
        // `next_new` passes over those that have had their turn.
        self.nodes[index].is_touched &= is_new;
        if node.role != NONE && role == NO_ROLE {
            self.roles.free(std::mem::replace(&mut self.nodes[index].role, NONE));
        }
        if role == NO_ROLE && node.in_links.degree == 0 {
            self.nodes.remove(index);
        }
        let mut was = Node { inflow, ..node };
        was.in_links.degree = in_degree;
        Some([was.shown(old_role), node.shown(role)])
    }

    #[inline]
    fn next_touched(&mut self) -> Option<Before> {
        let list = usize::from(!self.touched[1].is_empty());
        let touched = &self.touched[list];
        if touched.len().is_multiple_of(FETCHED_AT_ONCE) {
            let nodes = touched.iter().rev().take(FETCHED_AT_ONCE).map(|before| before.index);
            self.fetch(nodes.clone());
            black_box(nodes.fold(0, |all, node| all ^ self.role(self.nodes[node].role).relay));
        }
        self.touched[list].pop()
    }

    #[inline]
    fn next_new(&mut self) -> Option<Before> {
        while self.first_new < self.nodes.end() {
            let index = self.first_new;
            self.first_new += 1;
            if !std::mem::take(&mut self.nodes[index].is_touched) {
                return Some(Before { index, in_degree: 0, inflow: 0 });
            }
        }
        (self.touched, self.roles_before) = Default::default();
        None
    }

    /// Brings the nodes into the cache.
    #[inline]
    fn fetch(&self, nodes: impl Iterator<Item = u32>) {
        black_box(nodes.fold(0, |all, node| all ^ self.nodes[node].role));
    }

    #[inline]
    fn change(&mut self, index: u32) -> &mut Node {
        let node = &mut self.nodes[index];
        if index < self.first_new && !std::mem::replace(&mut node.is_touched, true) {
            let before = Before { index, in_degree: node.in_links.degree, inflow: node.inflow };
            self.touched[usize::from(node.role != NONE)].push(before);
        }
        node
    }

    #[inline]
    fn role(&self, role: u32) -> Role {
        if role == NONE { NO_ROLE } else { self.roles[role] }
    }
}
