//! One worker's part of the graph.
//!
//! What must stay true: between epochs, an inflow is the sum of the shares over the links that exist. So a source whose
//! list has changed takes its old shares of every round from its old targets, and gives its new ones to its new targets.
//!
//! Ranks converge, so an epoch mostly changes a share in one round as it did in the round before. A round therefore
//! keeps the gains of the one before, and sends only what differs. The last one reaches other nodes, and sends all.

use serde::{Deserialize, Serialize};
use tubeflow_events::{Links, Settings, VideoId};

use super::LISTS_AT_ONCE;
use super::nodes::{NONE, Nodes};
use super::ranks::{Arithmetic, Inflows, Share};
use super::sources::{Sources, Status};
use crate::Diff;

const SHARES_AT_ONCE: usize = 256;

/// A source that this worker owns. Its index is its slot among the sources.
#[derive(Clone, Copy, Default)]
struct Relay {
    node: u32,
    /// Before this epoch, and now.
    out_degrees: [u32; 2],
    /// It is among the `senders`.
    is_sender: bool,
    /// Its old and new share in the latest round of this epoch that came to it.
    shares: [Share; 2],
}

/// What one worker sends in one round.
#[derive(Serialize, Deserialize)]
pub struct Shares {
    pub round: u32,
    owner: u32,
    /// For the sources' targets as they were before this epoch, and as they are.
    sent: [Vec<Sent>; 2],
}

#[derive(Serialize, Deserialize)]
struct Sent {
    video: VideoId,
    /// Its slot on the sender, which mostly saves a lookup.
    likely_slot: u32,
    amount: i64,
}

pub struct Shard {
    worker: u32,
    arithmetic: Arithmetic,
    pub nodes: Nodes,
    sources: Sources,
    relays: Vec<Relay>,
    inflows: Inflows,
    /// In this epoch: the videos whose old list was retracted, the nodes that have become relays, and the relays that
    /// send their old and their new shares apart.
    retracted: Vec<VideoId>,
    promoted: Vec<u32>,
    senders: Vec<u32>,
}

impl Shard {
    pub fn new(worker: usize, workers: usize, settings: &Settings) -> Self {
        Self {
            worker: worker as u32,
            arithmetic: Arithmetic::new(settings.pagerank_damping),
            nodes: Nodes::default(),
            sources: Sources::new(workers),
            relays: Vec::new(),
            inflows: Inflows::new(settings.pagerank_rounds),
            retracted: Vec::new(),
            promoted: Vec::new(),
            senders: Vec::new(),
        }
    }

    /// Takes all of `lists`. A retraction waits, since a new list mostly comes with it.
    pub fn wire(&mut self, lists: &mut Vec<((VideoId, Links), Diff)>) {
        self.retracted.extend(lists.extract_if(.., |(_, diff)| *diff < 0).map(|((video, _), _)| video));
        let (mut ours, mut ends) = (Vec::new(), vec![0]);
        for ((_, links), _) in lists.iter() {
            for &target in links.iter() {
                // Without a branch, which would be a toss-up.
                ours.push(target);
                ours.truncate(ours.len() - usize::from(self.sources.owner(target) != self.worker));
            }
            ends.push(ours.len());
        }
        self.nodes.warm(ours.iter());
        self.sources.warm(lists.iter().map(|((video, _), _)| video));
        for (((video, links), _), ends) in lists.drain(..).zip(ends.windows(2)) {
            let source = self.sources.find_or_add(video);
            self.set_links(source, &ours[ends[0]..ends[1]], links.len() as u32);
        }
    }

    /// Returns the sources with unchanged lists that link to a new relay. It needs their shares of every round.
    pub fn end_wiring(&mut self) -> Vec<VideoId> {
        for video in std::mem::take(&mut self.retracted) {
            let source = self.sources.find_or_add(video);
            if self.sources[source].status == Status::Kept {
                self.set_links(source, &[], 0);
            }
        }
        let (promoted, mut asked) = (std::mem::take(&mut self.promoted), Vec::new());
        if !self.sources.are_all_changed() {
            for source in promoted.into_iter().flat_map(|node| self.nodes.sources_of(node)) {
                if self.sources[source].status == Status::Kept {
                    let nodes: Vec<_> = self.nodes_of(source).collect();
                    self.sources.rewire(source, Status::Rewired, &nodes);
                    asked.push(self.sources[source].video);
                }
            }
        }
        self.put_relays_first(&self.sources.changed.clone());
        self.inflows.make_room(self.relays.len());
        asked
    }

    pub fn send_again(&mut self, videos: &[VideoId]) {
        for video in videos {
            if let Some(relay) = self.sources.table(self.worker).find(video) {
                self.add_sender(relay);
            }
        }
    }

    pub fn changed_shares(&mut self, round: u32) -> Shares {
        let (own, mut sent) = (self.sources.table(self.worker), [Vec::new(), Vec::with_capacity(self.senders.len())]);
        let is_last = self.inflows.is_last(round);
        if round == 0 {
            self.inflows.include(&self.senders);
        }
        self.inflows.settle(round, |relay, [was, is]| {
            let Relay { out_degrees, is_sender, shares: latest, .. } = &mut self.relays[relay as usize];
            let shares = [self.arithmetic.share(was, out_degrees[0]), self.arithmetic.share(is, out_degrees[1])];
            let mut before = std::mem::replace(latest, shares);
            if is_last {
                (before, *latest) = Default::default();
            }
            let (was, is) = (shares[0].minus(before[0]), shares[1].minus(before[1]));
            let mut send = |when: usize, amount| {
                if amount != 0 {
                    sent[when].push(Sent { video: own[relay].video, likely_slot: relay, amount });
                }
            };
            if *is_sender {
                send(0, -was);
                send(1, is);
            } else {
                send(1, is - was);
            }
        });
        Shares { round, owner: self.worker, sent }
    }

    /// Works in passes over a few shares at a time, so that the waits for memory overlap.
    pub fn receive(&mut self, &Shares { round, owner, ref sent }: &Shares) {
        let (is_last, mut gains, mut last_gains) = (self.inflows.is_last(round), Vec::new(), Vec::new());
        let parts = sent.iter().zip([true, false]);
        for (sent, is_old) in
            parts.flat_map(|(sent, is_old)| sent.chunks(SHARES_AT_ONCE).map(move |sent| (sent, is_old)))
        {
            self.sources.fetch(owner, sent.iter().map(|sent| sent.likely_slot));
            for &Sent { video, likely_slot, amount } in sent {
                let slot = self.sources.slot_near(owner, likely_slot, video);
                let source = if is_old { self.sources.before(owner, slot) } else { &self.sources.table(owner)[slot] };
                let (relays, others) = self.sources.targets(source);
                gains.extend(relays.iter().map(|&relay| (relay, amount)));
                if is_last {
                    last_gains.extend(others.iter().map(|&node| (node, amount)));
                }
            }
            self.inflows.add(&gains);
            self.nodes.add_inflows(&last_gains);
            gains.clear();
            last_gains.clear();
        }
    }

    /// Gives the relays' nodes their gains of the last round, and lets go of the relays that have lost their links.
    pub fn end_rounds(&mut self) {
        let mut gains = self.inflows.take_gains();
        gains.iter_mut().for_each(|(relay, _)| *relay = self.relays[*relay as usize].node);
        gains.chunks(SHARES_AT_ONCE).for_each(|gains| self.nodes.add_inflows(gains));
        let mut linking = Vec::new();
        for relay in std::mem::take(&mut self.senders) {
            let Relay { node, out_degrees: [was, is], is_sender, .. } = &mut self.relays[relay as usize];
            (*was, *is_sender) = (*is, false);
            if *is == 0 {
                self.nodes.change_role(*node).relay = NONE;
                self.inflows.forget(relay);
                linking.extend(self.nodes.sources_of(*node));
            }
        }
        linking.sort_unstable();
        linking.dedup();
        self.put_relays_first(&linking);
        self.sources.end_epoch();
    }

    /// `ours` are those of its `out_degree` targets that this worker owns.
    fn set_links(&mut self, source: u32, ours: &[VideoId], out_degree: u32) {
        let mut stale: Vec<_> = self.nodes_of(source).collect();
        stale.sort_unstable();
        let targets: Vec<_> = ours.iter().map(|&video| self.nodes.find_or_add(video)).collect();
        for &target in &targets {
            match stale.binary_search(&target) {
                Ok(kept) => drop(stale.remove(kept)),
                Err(_) => self.nodes.link(source, target),
            }
        }
        stale.into_iter().for_each(|target| self.nodes.unlink(source, target));
        self.sources.rewire(source, if out_degree > 0 { Status::Rewired } else { Status::Going }, &targets);

        let (owner, relay) = self.sources.place(source);
        if owner == self.worker {
            let node = self.nodes.find_or_add(self.sources[source].video);
            let role = self.nodes.change_role(node);
            role.out_degree = out_degree;
            self.promoted.extend((std::mem::replace(&mut role.relay, relay) == NONE).then_some(node));
            self.relays.resize(self.relays.len().max(relay as usize + 1), Relay::default());
            let own = &mut self.relays[relay as usize];
            (own.node, own.out_degrees[1]) = (node, out_degree);
            self.add_sender(relay);
        }
    }

    fn add_sender(&mut self, relay: u32) {
        if !std::mem::replace(&mut self.relays[relay as usize].is_sender, true) {
            self.senders.push(relay);
        }
    }

    fn nodes_of(&self, source: u32) -> impl Iterator<Item = u32> {
        let (relays, others) = self.sources.targets(&self.sources[source]);
        relays.iter().map(|&relay| self.relays[relay as usize].node).chain(others.iter().copied())
    }

    /// Sorts the sources' targets into those that are relays now, and the others.
    fn put_relays_first(&mut self, sources: &[u32]) {
        for sources in sources.chunks(LISTS_AT_ONCE) {
            let mut nodes = Vec::new();
            sources.iter().for_each(|&source| nodes.extend(self.nodes_of(source)));
            let mut found = self.nodes.relays_of(&nodes).into_iter().zip(nodes);
            sources.iter().for_each(|&source| self.sources.put_relays_first(source, &mut found));
        }
    }
}
