//! The nodes that one worker owns, under dense indexes that never leave it, and the links into them.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use tubeflow_events::VideoId;

pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Node {
    pub video: VideoId,
    /// The index of its category if it has a reading, or else `NONE`.
    pub category: u32,
    /// Its index as a relay, or `NONE`.
    pub relay: u32,
    touched: bool,
    pub in_degree: u32,
    pub out_degree: u32,
    /// The sum of the last round's shares over its in-links.
    pub inflow: i64,
    first_in_link: u32,
}

impl Node {
    pub fn is_linked(&self) -> bool {
        self.in_degree > 0 || self.out_degree > 0
    }
}

/// An element of a node's list of in-links, or of the list of free elements.
#[derive(Clone, Copy)]
struct InLink {
    source: u32,
    next: u32,
}

pub struct Nodes {
    nodes: Vec<Node>,
    index: HashTable<u32>,
    hasher: RandomState,
    free_nodes: Vec<u32>,
    in_links: Vec<InLink>,
    free_in_link: u32,
    /// The nodes changed in this epoch: those that were linked as they were before, and the others.
    touched_linked: Vec<(u32, Node)>,
    touched_unlinked: Vec<u32>,
}

impl Nodes {
    pub fn new() -> Self {
        Self {
            nodes: Vec::new(),
            index: HashTable::new(),
            hasher: RandomState::default(),
            free_nodes: Vec::new(),
            in_links: Vec::new(),
            free_in_link: NONE,
            touched_linked: Vec::new(),
            touched_unlinked: Vec::new(),
        }
    }

    /// The index of a video's node, made if need be. The caller must go on to `change` it.
    pub fn find_or_add(&mut self, video: VideoId) -> u32 {
        let Self { nodes, index, hasher, free_nodes, .. } = self;
        let video_of = |node: &u32| nodes[*node as usize].video;
        let entry =
            index.entry(hasher.hash_one(video), |node| video_of(node) == video, |node| hasher.hash_one(video_of(node)));
        let add = || {
            let node = Node {
                video,
                category: NONE,
                relay: NONE,
                touched: false,
                in_degree: 0,
                out_degree: 0,
                inflow: 0,
                first_in_link: NONE,
            };
            place(nodes, free_nodes.pop(), node)
        };
        *entry.or_insert_with(add).get()
    }

    /// Brings what `find_or_add` will read into the cache. These reads do not depend on each other, so
    /// their waits for memory overlap.
    pub fn warm(&self, videos: impl Iterator<Item = VideoId>) {
        let hashes: Vec<_> = videos.map(|video| self.hasher.hash_one(video)).collect();
        let found: Vec<_> =
            hashes.iter().map(|&hash| self.index.iter_hash(hash).next().copied().unwrap_or(0)).collect();
        std::hint::black_box(
            found.iter().filter_map(|&node| self.nodes.get(node as usize)).fold(0, |all, node| all ^ node.relay),
        );
    }

    /// Growing the index rereads every node, so it is better done once.
    pub fn reserve(&mut self, more: usize) {
        self.index.reserve(more, |&node| self.hasher.hash_one(self.nodes[node as usize].video));
    }

    pub fn get(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    pub fn all(&self) -> &[Node] {
        &self.nodes
    }

    pub fn change(&mut self, index: u32) -> &mut Node {
        let node = &mut self.nodes[index as usize];
        if !node.touched {
            if node.is_linked() {
                self.touched_linked.push((index, *node))
            } else {
                self.touched_unlinked.push(index)
            }
            node.touched = true;
        }
        node
    }

    pub fn link(&mut self, source: u32, target: u32) {
        let link = InLink { source, next: self.get(target).first_in_link };
        let free = (self.free_in_link != NONE).then_some(self.free_in_link);
        if let Some(free) = free {
            self.free_in_link = self.in_links[free as usize].next;
        }
        let first = place(&mut self.in_links, free, link);
        let node = self.change(target);
        node.first_in_link = first;
        node.in_degree += 1;
    }

    /// Moves the list's first source into the place of `source`, and frees the first element.
    pub fn unlink(&mut self, source: u32, target: u32) {
        let first = self.get(target).first_in_link;
        let found = self.walk(target).find(|&link| self.in_links[link as usize].source == source);
        let InLink { source: moved, next } = self.in_links[first as usize];
        self.in_links[found.expect("only a link that exists is removed") as usize].source = moved;
        self.in_links[first as usize].next = std::mem::replace(&mut self.free_in_link, first);
        let node = self.change(target);
        node.first_in_link = next;
        node.in_degree -= 1;
    }

    pub fn sources_of(&self, target: u32) -> impl Iterator<Item = u32> {
        self.walk(target).map(|link| self.in_links[link as usize].source)
    }

    fn walk(&self, target: u32) -> impl Iterator<Item = u32> {
        let some = |link: u32| (link != NONE).then_some(link);
        std::iter::successors(some(self.get(target).first_in_link), move |&link| {
            some(self.in_links[link as usize].next)
        })
    }

    /// Shows each changed node as it was and as it is, where it is part of the graph, and forgets unused nodes.
    pub fn drain_changes(&mut self, mut show: impl FnMut(Option<&Node>, Option<&Node>)) {
        let linked = std::mem::take(&mut self.touched_linked).into_iter().map(|(index, was)| (index, Some(was)));
        let unlinked = std::mem::take(&mut self.touched_unlinked).into_iter().map(|index| (index, None));
        for (index, was) in linked.chain(unlinked) {
            let node = &mut self.nodes[index as usize];
            node.touched = false;
            show(was.as_ref(), node.is_linked().then_some(node));
            if !node.is_linked()
                && node.category == NONE
                && let Ok(entry) = self.index.find_entry(self.hasher.hash_one(node.video), |&other| other == index)
            {
                entry.remove();
                self.free_nodes.push(index);
            }
        }
    }
}

/// Stores a value in a free slot, or else a new one, and returns its index.
pub fn place<T>(slots: &mut Vec<T>, free: Option<u32>, value: T) -> u32 {
    match free {
        Some(index) => {
            slots[index as usize] = value;
            index
        }
        None => {
            slots.push(value);
            u32::try_from(slots.len()).expect("a worker holds fewer than 2^32 nodes and links") - 1
        }
    }
}
