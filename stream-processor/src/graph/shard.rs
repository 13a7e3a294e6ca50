//! One worker's part of the graph.
//!
//! What must stay true: an inflow is the sum of the stored shares over the links that exist.

use differential_dataflow::Hashable;
use foldhash::HashMap;
use tubeflow_events::{Links, Settings, VideoId};

use super::Input;
use super::nodes::{NONE, Nodes, place};
use super::ranks::{self, Round, Share};
use super::report::{Report, Reporter};
use crate::Diff;

/// A video with out-links, wherever it is owned.
struct Source {
    /// Its node, if this worker owns it.
    node: Option<u32>,
    /// The nodes of this worker that it links to.
    targets: Box<[u32]>,
}

pub struct Shard {
    worker: u64,
    workers: u64,
    damping: f64,
    nodes: Nodes,
    sources: Vec<Source>,
    source_index: HashMap<VideoId, u32>,
    free_sources: Vec<u32>,
    /// For each node, its index as a source. Apart from the nodes, since the rounds read nothing else of them.
    source_of: Vec<u32>,
    rounds: Vec<Round>,
    reporter: Reporter,
}

impl Shard {
    pub fn new(worker: usize, workers: usize, settings: &Settings) -> Self {
        Self {
            worker: worker as u64,
            workers: workers as u64,
            damping: settings.pagerank_damping,
            nodes: Nodes::new(),
            sources: Vec::new(),
            source_index: HashMap::default(),
            free_sources: Vec::new(),
            source_of: Vec::new(),
            rounds: vec![Round::default(); settings.pagerank_rounds as usize],
            reporter: Reporter::new(settings),
        }
    }

    pub fn apply(&mut self, mut changes: Vec<(Input, Diff)>) {
        // Retractions go first, so that what stands for a video in the end is its new state.
        changes.sort_by_key(|(_, diff)| *diff);
        let mut lists: HashMap<VideoId, Links> = HashMap::default();
        for (input, diff) in changes {
            match input {
                Input::Links(video, links) => {
                    drop(lists.insert(video, if diff > 0 { links } else { Links::default() }))
                }
                Input::Read(video, category) => {
                    let node = self.node(video);
                    self.nodes.change(node).category =
                        if diff > 0 { self.reporter.category_index(category) } else { NONE };
                }
            }
        }
        // A new source gathers its inflow from its in-links, which is cheapest before they are added.
        let lists: Vec<_> = lists.into_iter().map(|(video, links)| (self.source(video), video, links)).collect();
        for (source, video, links) in lists {
            self.set_links(source, &links);
            if links.is_empty() {
                self.remove_source(source, video);
            }
        }
    }

    /// The shares of this worker's sources that differ, in `round`, from what was last sent.
    pub fn changed_shares(&mut self, round: u32) -> Vec<(VideoId, Share)> {
        let state = &mut self.rounds[round as usize];
        let stale = state.take_stale().into_iter().map(|source| source as usize);
        let changed = stale.filter_map(|source| {
            let node = self.nodes.get(self.sources[source].node?);
            let rank = if round == 0 { 1.0 } else { ranks::rank(state.inflow[source], self.damping) };
            let share = Share::new(rank, node.out_degree);
            (share != state.shares[source]).then_some((node.video, share))
        });
        changed.collect()
    }

    pub fn receive(&mut self, round: u32, shares: &[(VideoId, Share)]) {
        let round = round as usize;
        for (video, share) in shares {
            let source = self.source_index[video] as usize;
            let before = std::mem::replace(&mut self.rounds[round].shares[source], *share);
            let targets = std::mem::take(&mut self.sources[source].targets);
            targets.iter().for_each(|&target| self.deliver(round, target, share.fixed() - before.fixed()));
            self.sources[source].targets = targets;
        }
    }

    pub fn report(&mut self) -> Report {
        self.reporter.report(&mut self.nodes)
    }

    fn owns(&self, video: VideoId) -> bool {
        video.hashed() % self.workers == self.worker
    }

    fn node(&mut self, video: VideoId) -> u32 {
        let node = self.nodes.find_or_add(video);
        self.source_of.resize(self.nodes.all().len(), NONE);
        node
    }

    fn source(&mut self, video: VideoId) -> u32 {
        if let Some(&source) = self.source_index.get(&video) {
            return source;
        }
        let node = self.owns(video).then(|| self.node(video));
        let source = place(&mut self.sources, self.free_sources.pop(), Source { node, targets: Box::default() });
        self.source_index.insert(video, source);
        self.rounds.iter_mut().for_each(|round| round.reset(source));
        if let Some(node) = node {
            self.source_of[node as usize] = source;
            for from in self.nodes.sources_of(node) {
                for round in 1..self.rounds.len() {
                    let share = self.rounds[round - 1].shares[from as usize];
                    self.rounds[round].add_inflow(source, share.fixed());
                }
            }
        }
        source
    }

    fn remove_source(&mut self, source: u32, video: VideoId) {
        if let Some(node) = self.sources[source as usize].node.take() {
            self.source_of[node as usize] = NONE;
        }
        self.source_index.remove(&video);
        self.free_sources.push(source);
    }

    fn set_links(&mut self, source: u32, links: &Links) {
        let mut targets = Vec::with_capacity(links.len());
        for &video in links.iter() {
            if self.owns(video) {
                targets.push(self.node(video));
            }
        }
        targets.sort_unstable();
        let before = std::mem::take(&mut self.sources[source as usize].targets);
        let has_sent = self.rounds[0].shares[source as usize] != Share::default();
        for (these, others, sign) in [(&before[..], &targets[..], -1), (&targets[..], &before[..], 1)] {
            for &target in these.iter().filter(|target| others.binary_search(target).is_err()) {
                if sign > 0 {
                    self.nodes.link(source, target)
                } else {
                    self.nodes.unlink(source, target)
                }
                for round in (0..self.rounds.len()).take_while(|_| has_sent) {
                    self.deliver(round, target, sign * self.rounds[round].shares[source as usize].fixed());
                }
            }
        }
        self.sources[source as usize].targets = targets.into();
        if let Some(node) = self.sources[source as usize].node {
            self.nodes.change(node).out_degree = links.len() as u32;
            self.rounds.iter_mut().for_each(|round| round.add_inflow(source, 0));
        }
    }

    /// Adds to what `target` gets from the shares of `round`.
    #[inline]
    fn deliver(&mut self, round: usize, target: u32, amount: i64) {
        match (self.rounds.get_mut(round + 1), self.source_of[target as usize]) {
            (None, _) => self.nodes.change(target).inflow += amount,
            (Some(_), NONE) => {}
            (Some(next), source) => next.add_inflow(source, amount),
        }
    }
}
