//! The link graph: degrees and PageRank.
//!
//! An arrangement for each of PageRank's rounds takes several times the memory and time of dense
//! arrays, so this is an operator of its own, inside a timely loop whose time is (epoch, round).
//!
//! A worker owns some nodes and all links into them. Every worker hears of each changed link list,
//! and in each round of each changed *share*: what a video passes along each of its links. Shares
//! are rounded, so a small change dies out, and sums are integers, so history leaves no trace.

mod nodes;
mod ranks;
mod report;
mod shard;

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use differential_dataflow::Hashable;
use serde::{Deserialize, Serialize};
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::vec::{Broadcast, Map};
use timely::dataflow::operators::{Capability, Concat, ConnectLoop, Enter, Exchange, Feedback, Leave, Operator};
use tubeflow_events::{Category, Links, Settings, VideoId};

use report::Report;
pub use report::{LEADERS, Standing};
use shard::{Sent, Shard};

use crate::state::Reports;
use crate::{Collection, Diff};

pub struct Graph<'scope> {
    /// The in-degree and out-degree of every node.
    pub degrees: Collection<'scope, (u32, u32)>,
    /// Holds as many units as the ranks of all nodes add up to.
    pub mass: Collection<'scope, ()>,
    /// The whole part of the binary logarithm of every node's rank.
    pub levels: Collection<'scope, u32>,
    /// The nodes with a reading.
    pub read: Collection<'scope, (Standing, Category)>,
    /// Some of the other nodes, among them their `LEADERS` highest.
    pub contenders: Collection<'scope, Standing>,
    /// Some nodes, among them the highest by in-degree, out-degree and total degree, in that order.
    pub best_linked: [Collection<'scope, (Reverse<u32>, VideoId)>; 3],
}

#[derive(Clone, Serialize, Deserialize)]
enum Input {
    Links(VideoId, Links),
    Read(VideoId, Category),
}

impl Input {
    fn video(&self) -> VideoId {
        let (Self::Links(video, _) | Self::Read(video, _)) = self;
        *video
    }
}

type Shares = Arc<Vec<Sent>>;

#[derive(Clone)]
enum Output {
    Shares(Shares),
    Report(Rc<Report>, u64),
}

pub fn of<'scope>(
    links: Collection<'scope, (VideoId, Links)>,
    read: Collection<'scope, (VideoId, Category)>,
    settings: &Settings,
) -> Graph<'scope> {
    let outer = links.inner.scope();
    let mut shard = Shard::new(outer.index(), outer.peers(), settings);
    let last_round = settings.pagerank_rounds;
    let links = links.inner.map(|((video, links), epoch, diff)| (Input::Links(video, links), epoch, diff));
    let read = read.consolidate_stream().inner.exchange(|((video, _), _, _)| video.hashed());
    let inputs = links
        .broadcast()
        .concat(read.map(|((video, category), epoch, diff)| (Input::Read(video, category), epoch, diff)));

    let reports = Reports(outer.scoped::<(u64, u32), _, _>("PageRank", |scope| {
        let (next_round, shares) = scope.feedback((0, 1));
        let outputs = inputs.enter(scope).binary_frontier(shares, Pipeline, Pipeline, "Graph", |_, _| {
            let mut turn: Option<Capability<(u64, u32)>> = None;
            let mut changes: Vec<(Input, Diff)> = Vec::new();
            let mut heard: Vec<(u32, Shares)> = Vec::new();
            move |(inputs, inputs_frontier), (shares, shares_frontier), output| {
                inputs.for_each(|capability, updates: &mut Vec<(Input, u64, Diff)>| {
                    for (input, epoch, diff) in updates.drain(..) {
                        turn.get_or_insert_with(|| capability.delayed(&(epoch, 0), 0));
                        changes.push((input, diff));
                    }
                });
                // Shares come only in an epoch that changed links, and then every worker has a turn.
                shares.for_each(|_, lists: &mut Vec<_>| heard.append(lists));

                let is_due = |time| !inputs_frontier.less_equal(&time) && !shares_frontier.less_equal(&time);
                let Some(now) = turn.take_if(|turn| is_due(*turn.time())) else { return };
                let (epoch, round) = *now.time();
                shard.apply(std::mem::take(&mut changes));
                for (sent_in, shares) in heard.extract_if(.., |(sent_in, _)| *sent_in < round) {
                    shard.receive(sent_in, &shares);
                }
                if round < last_round {
                    let shares = shard.changed_shares(round);
                    if !shares.is_empty() {
                        output.session(&now).give((round, Output::Shares(Arc::new(shares))));
                    }
                    turn = Some(now.delayed(&(epoch, round + 1)));
                } else {
                    output.session(&now).give((round, Output::Report(Rc::new(shard.report()), epoch)));
                }
            }
        });
        let shares = outputs.clone().flat_map(|(round, output)| match output {
            Output::Shares(shares) => Some((round, shares)),
            Output::Report(..) => None,
        });
        shares.broadcast().connect_loop(next_round);
        let reports = outputs.flat_map(|(_, output)| match output {
            Output::Report(report, epoch) => Some((report, epoch)),
            Output::Shares(_) => None,
        });
        reports.leave(outer)
    }));

    Graph {
        degrees: reports.collection(|report| &report.degrees),
        mass: reports.collection(|report| &report.mass),
        levels: reports.collection(|report| &report.levels),
        best_linked: [
            reports.collection(|report| &report.best_linked[0]),
            reports.collection(|report| &report.best_linked[1]),
            reports.collection(|report| &report.best_linked[2]),
        ],
        read: reports.collection(|report| &report.read),
        contenders: reports.collection(|report| &report.contenders),
    }
}
