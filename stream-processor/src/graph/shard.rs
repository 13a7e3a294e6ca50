//! One worker's part of the graph.
//!
//! What must stay true: an inflow is the sum of the stored shares over the links that exist.

use differential_dataflow::Hashable;
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Links, Settings, VideoId};

use super::Input;
use super::nodes::{NONE, Nodes, place};
use super::ranks::{Arithmetic, Round, Share};
use super::report::{Report, Reporter};
use crate::Diff;

const LISTS_AT_ONCE: usize = 32;
/// About what a crawl has. A wrong guess costs only room or time.
const LINKS_TO_A_NODE: usize = 3;
/// Marks a source's slot as unused, in the place of its relay.
const FREE: u32 = NONE - 1;

/// A video with out-links, wherever it is owned.
struct Source {
    video: VideoId,
    /// `NONE` unless this worker owns it.
    relay: u32,
    /// The nodes of this worker that it links to.
    targets: Box<[u32]>,
    /// Those of them that are relays. All rounds but the last read only this, which is a third as long.
    relays: Vec<u32>,
}

/// A source that this worker owns.
#[derive(Clone, Copy)]
struct Relay {
    source: u32,
    node: u32,
    /// Zero in a free slot.
    out_degree: u32,
}

/// A changed share. Workers tend to keep a source in the same slot, so the sender's mostly saves a lookup.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Sent {
    video: VideoId,
    likely_slot: u32,
    share: Share,
}

pub struct Shard {
    worker: u64,
    workers: u64,
    arithmetic: Arithmetic,
    nodes: Nodes,
    sources: Vec<Source>,
    source_index: HashMap<VideoId, u32>,
    free_sources: Vec<u32>,
    relays: Vec<Relay>,
    free_relays: Vec<u32>,
    rounds: Vec<Round>,
    reporter: Reporter,
}

impl Shard {
    pub fn new(worker: usize, workers: usize, settings: &Settings) -> Self {
        Self {
            worker: worker as u64,
            workers: workers as u64,
            arithmetic: Arithmetic::new(settings.pagerank_damping),
            nodes: Nodes::new(),
            sources: Vec::new(),
            source_index: HashMap::default(),
            free_sources: Vec::new(),
            relays: Vec::new(),
            free_relays: Vec::new(),
            rounds: vec![Round::default(); settings.pagerank_rounds as usize],
            reporter: Reporter::new(settings),
        }
    }

    pub fn apply(&mut self, mut changes: Vec<(Input, Diff)>) {
        // Retractions go first, so that what stands for a video in the end is its new state.
        changes.sort_unstable_by_key(|(input, diff)| (input.video(), *diff));
        let mut lists: Vec<(u32, Links)> = Vec::new();
        for (input, diff) in changes {
            match input {
                // A new source gathers its inflow from its in-links, which is cheapest before they are added.
                Input::Links(video, links) => {
                    let source = self.source(video);
                    lists.pop_if(|(last, _)| *last == source);
                    lists.push((source, if diff > 0 { links } else { Links::default() }));
                }
                Input::Read(video, category) => {
                    let node = self.nodes.find_or_add(video);
                    self.nodes.change(node).category =
                        if diff > 0 { self.reporter.category_index(category) } else { NONE };
                }
            }
        }
        for round in &mut self.rounds {
            round.shares.resize(self.sources.len(), Share::default());
        }
        self.nodes.reserve(
            lists.iter().map(|(_, links)| links.len()).sum::<usize>() / self.workers as usize / LINKS_TO_A_NODE,
        );
        for lists in lists.chunks(LISTS_AT_ONCE) {
            self.nodes
                .warm(lists.iter().flat_map(|(_, links)| links.iter().copied()).filter(|&video| self.owns(video)));
            for (source, links) in lists {
                self.set_links(*source, links);
                if links.is_empty() {
                    self.remove_source(*source);
                }
            }
        }
    }

    /// The shares of this worker's sources that differ, in `round`, from what was last sent.
    pub fn changed_shares(&mut self, round: u32) -> Vec<Sent> {
        let state = &mut self.rounds[round as usize];
        let changed = state.take_stale().into_iter().filter_map(|relay| {
            let Relay { source, out_degree, .. } =
                Some(self.relays[relay as usize]).filter(|relay| relay.out_degree > 0)?;
            let share = self.arithmetic.share((round > 0).then_some(state.inflow[relay as usize]), out_degree);
            (share != state.shares[source as usize]).then(|| Sent {
                video: self.sources[source as usize].video,
                likely_slot: source,
                share,
            })
        });
        changed.collect()
    }

    pub fn receive(&mut self, round: u32, shares: &[Sent]) {
        let (this, later) = self.rounds[round as usize..].split_first_mut().expect("shares are sent in a round");
        for Sent { video, likely_slot, share } in shares {
            let is_there = self
                .sources
                .get(*likely_slot as usize)
                .is_some_and(|source| source.video == *video && source.relay != FREE);
            let slot = if is_there { *likely_slot } else { self.source_index[video] } as usize;
            let amount = share.fixed() - std::mem::replace(&mut this.shares[slot], *share).fixed();
            match later.first_mut() {
                Some(next) => next.add_inflow(&self.sources[slot].relays, amount),
                None => {
                    self.sources[slot].targets.iter().for_each(|&target| self.nodes.change(target).inflow += amount)
                }
            }
        }
    }

    pub fn report(&mut self) -> Report {
        self.reporter.report(&mut self.nodes)
    }

    fn owns(&self, video: VideoId) -> bool {
        video.hashed() % self.workers == self.worker
    }

    fn source(&mut self, video: VideoId) -> u32 {
        if let Some(&source) = self.source_index.get(&video) {
            return source;
        }
        let new = Source { video, relay: NONE, targets: Box::default(), relays: Vec::new() };
        let source = place(&mut self.sources, self.free_sources.pop(), new);
        self.source_index.insert(video, source);
        if self.owns(video) {
            let node = self.nodes.find_or_add(video);
            let relay = place(&mut self.relays, self.free_relays.pop(), Relay { source, node, out_degree: 0 });
            self.sources[source as usize].relay = relay;
            self.nodes.change(node).relay = relay;
            for round in &mut self.rounds {
                round.inflow.resize(self.relays.len(), 0);
                round.inflow[relay as usize] = 0;
            }
            for from in self.nodes.sources_of(node) {
                self.sources[from as usize].relays.push(relay);
                pass_on(&mut self.rounds, from, relay, 1);
            }
        }
        source
    }

    fn remove_source(&mut self, source: u32) {
        let Source { video, relay, .. } = self.sources[source as usize];
        if relay != NONE {
            let node = self.relays[relay as usize].node;
            self.nodes.change(node).relay = NONE;
            self.nodes
                .sources_of(node)
                .for_each(|from| self.sources[from as usize].relays.retain(|&other| other != relay));
            self.free_relays.push(relay);
        }
        self.rounds.iter_mut().for_each(|round| round.shares[source as usize] = Share::default());
        self.sources[source as usize].relay = FREE;
        self.source_index.remove(&video);
        self.free_sources.push(source);
    }

    fn set_links(&mut self, source: u32, links: &Links) {
        let mut targets = Vec::with_capacity(links.len());
        for &video in links.iter() {
            if self.owns(video) {
                targets.push(self.nodes.find_or_add(video));
            }
        }
        targets.sort_unstable();
        let before = std::mem::take(&mut self.sources[source as usize].targets);
        let last_share = self.rounds[self.rounds.len() - 1].shares[source as usize];
        for (these, others, sign) in [(&before[..], &targets[..], -1), (&targets[..], &before[..], 1)] {
            for &target in these.iter().filter(|target| others.binary_search(target).is_err()) {
                if sign > 0 {
                    self.nodes.link(source, target)
                } else {
                    self.nodes.unlink(source, target)
                }
                let node = self.nodes.change(target);
                node.inflow += sign * last_share.fixed();
                if node.relay != NONE && last_share != Share::default() {
                    pass_on(&mut self.rounds, source, node.relay, sign);
                }
            }
        }
        let own = &mut self.sources[source as usize];
        own.relays =
            targets.iter().map(|&target| self.nodes.get(target).relay).filter(|&relay| relay != NONE).collect();
        own.relays.shrink_to_fit();
        own.targets = targets.into();
        if let Some(relay) = self.relays.get_mut(own.relay as usize) {
            relay.out_degree = links.len() as u32;
            self.nodes.change(relay.node).out_degree = relay.out_degree;
            self.rounds.iter_mut().for_each(|round| round.add_inflow(&[own.relay], 0));
        }
    }
}

/// Adds or takes away, in each round, what a link from `source` brings to `relay`.
fn pass_on(rounds: &mut [Round], source: u32, relay: u32, sign: i64) {
    for round in 1..rounds.len() {
        let share = rounds[round - 1].shares[source as usize];
        rounds[round].add_inflow(&[relay], sign * share.fixed());
    }
}
