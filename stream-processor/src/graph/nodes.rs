//! The nodes that one worker owns, under dense indexes that never leave it, and the links into them.

use std::hint::black_box;

use tubeflow_events::VideoId;

use crate::store::{Dense, Keyed, Slots};

pub const NONE: u32 = u32::MAX;
const FETCHED_AT_ONCE: usize = 256;

/// There are millions, so it is kept to half a cache line.
#[repr(align(32))]
struct Node {
    video: VideoId,
    is_touched: bool,
    in_degree: u32,
    /// The first cell of the list of its sources. In the place of a last cell stands the last source itself.
    sources: u32,
    /// Most nodes are only linked to, and have `NONE`.
    role: u32,
    /// The sum of the last round's shares over its in-links.
    inflow: i64,
}

impl Keyed for Node {
    type Key = VideoId;

    fn key(&self) -> &VideoId {
        &self.video
    }

    fn empty(video: VideoId) -> Self {
        Self { video, is_touched: false, in_degree: 0, sources: NONE, role: NONE, inflow: 0 }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Role {
    /// The index of its category if it has a reading, or else `NONE`.
    pub category: u32,
    /// Its index as a relay, or `NONE`.
    pub relay: u32,
    pub out_degree: u32,
}

const NO_ROLE: Role = Role { category: NONE, relay: NONE, out_degree: 0 };

/// All that the results show of a node with links.
#[derive(Clone, Copy)]
pub struct Shown {
    pub video: VideoId,
    pub in_degree: u32,
    pub out_degree: u32,
    pub category: u32,
    pub inflow: i64,
}

#[derive(Clone, Copy)]
struct Cell {
    source: u32,
    next: u32,
}

#[derive(Default)]
pub struct Nodes {
    nodes: Dense<Node>,
    roles: Slots<Role>,
    cells: Slots<Cell>,
    /// This epoch has changed these, which were as shown, and has added all from `first_new` on.
    touched: Vec<(u32, Option<Shown>)>,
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
        self.nodes.iter().filter_map(|node| self.shown(node))
    }

    pub fn change_role(&mut self, node: u32) -> &mut Role {
        if self.change(node).role == NONE {
            self.nodes[node].role = self.roles.add(NO_ROLE);
        }
        &mut self.roles[self.nodes[node].role]
    }

    /// Takes pairs of a node and an amount.
    pub fn add_inflows(&mut self, gains: &[(u32, i64)]) {
        self.fetch(gains.iter().map(|&(node, _)| node));
        gains.iter().for_each(|&(node, amount)| self.change(node).inflow += amount);
    }

    pub fn link(&mut self, source: u32, target: u32) {
        let node = self.change(target);
        node.in_degree += 1;
        let (is_only, next) = (node.in_degree == 1, node.sources);
        self.nodes[target].sources = if is_only { source } else { self.cells.add(Cell { source, next }) };
    }

    /// Takes the first source off the list, and puts it in the place of `source`.
    pub fn unlink(&mut self, source: u32, target: u32) {
        let node = self.change(target);
        node.in_degree -= 1;
        let (left, first) = (node.in_degree, node.sources);
        if left == 0 {
            return;
        }
        let Cell { source: moved, next } = self.cells[first];
        self.cells.free(first);
        self.nodes[target].sources = next;
        if moved == source {
            return;
        }
        let (mut before, mut at) = (None, next);
        for _ in 1..left {
            if self.cells[at].source == source {
                self.cells[at].source = moved;
                return;
            }
            (before, at) = (Some(at), self.cells[at].next);
        }
        match before {
            Some(cell) => self.cells[cell].next = moved,
            None => self.nodes[target].sources = moved,
        }
    }

    pub fn sources_of(&self, target: u32) -> impl Iterator<Item = u32> {
        let Node { in_degree, sources: mut at, .. } = self.nodes[target];
        (1..=in_degree).map(move |position| {
            let Cell { source, next } =
                if position < in_degree { self.cells[at] } else { Cell { source: at, next: NONE } };
            at = next;
            source
        })
    }

    /// The next changed node as it was and as it is, where it has links. Forgets it if it is of no more use.
    #[inline]
    pub fn next_change(&mut self) -> Option<[Option<Shown>; 2]> {
        if self.touched.len().is_multiple_of(FETCHED_AT_ONCE) {
            self.fetch(self.touched.iter().rev().take(FETCHED_AT_ONCE).map(|&(node, _)| node));
        }
        let (index, was) = match self.touched.pop() {
            Some(touched) => touched,
            None if self.first_new < self.nodes.end() => {
                self.first_new += 1;
                (self.first_new - 1, None)
            }
            None => {
                self.touched = Vec::new();
                return None;
            }
        };
        let node = &mut self.nodes[index];
        node.is_touched = false;
        if node.role != NONE && self.roles[node.role] == NO_ROLE {
            self.roles.free(std::mem::replace(&mut node.role, NONE));
        }
        if node.role == NONE && node.in_degree == 0 {
            self.nodes.remove(index);
        }
        Some([was, self.shown(&self.nodes[index])])
    }

    /// Brings the nodes and their roles into the cache.
    #[inline]
    fn fetch(&self, nodes: impl Iterator<Item = u32> + Clone) {
        let roles = nodes.map(|node| self.nodes[node].role);
        black_box(roles.clone().fold(0, |all, role| all ^ role));
        black_box(roles.fold(0, |all, role| all ^ self.role(role).relay));
    }

    #[inline]
    fn change(&mut self, index: u32) -> &mut Node {
        if index < self.first_new && !std::mem::replace(&mut self.nodes[index].is_touched, true) {
            self.touched.push((index, self.shown(&self.nodes[index])));
        }
        &mut self.nodes[index]
    }

    #[inline]
    fn role(&self, role: u32) -> Role {
        if role == NONE { NO_ROLE } else { self.roles[role] }
    }

    #[inline]
    fn shown(&self, &Node { video, in_degree, role, inflow, .. }: &Node) -> Option<Shown> {
        let Role { category, out_degree, .. } = self.role(role);
        (in_degree > 0 || out_degree > 0).then_some(Shown { video, in_degree, out_degree, category, inflow })
    }
}
