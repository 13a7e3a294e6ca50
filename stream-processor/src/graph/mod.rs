//! The link graph: degrees and PageRank.
//!
//! An arrangement for each of PageRank's rounds takes several times the memory and time of dense
//! arrays, so this is an operator of its own, inside a timely loop whose time is (epoch, round).
//!
//! A worker owns some nodes and all links into them. Every worker hears of each changed link list,
//! and in each round of each changed *share*: what a video passes along each of its links. Shares
//! are rounded, so a small change dies out, and sums are integers, so history leaves no trace.
//!
//! An epoch has three stages, which are three operators over one `Shard`: wiring, the rounds and the report.

mod in_links;
mod nodes;
mod ranks;
mod report;
mod shard;
mod sources;

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use differential_dataflow::AsCollection;
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::vec::{Broadcast, Map};
use timely::dataflow::operators::{Capability, ConnectLoop, Enter, Exchange, Feedback, Leave, Operator};
use tubeflow_events::{Category, Links, Settings, VideoId};

use report::Reporter;
pub use report::{Influence, LEADERS, Standing};
use shard::{Shard, Shares};

use crate::state::{self, Held, Parts, State, route};
use crate::{Collection, Diff};

/// So many link lists are worked on together, so that their waits for memory overlap.
const LISTS_AT_ONCE: usize = 64;

pub struct Graph<'scope> {
    /// The in-degree and out-degree of every node.
    pub degrees: Collection<'scope, (u32, u32)>,
    /// Holds as many units as the ranks of all nodes add up to.
    pub mass: Collection<'scope, ()>,
    /// The whole part of the binary logarithm of every node's rank.
    pub levels: Collection<'scope, u32>,
    /// The nodes with a reading.
    pub read: Held<'scope, (Standing, Category)>,
    /// The changes of their rows, which need not wait for the epoch's end. A node that gains or loses its reading may
    /// have been or become one of the `LEADERS`, so that change is `crossing` instead. Neither adds up to a collection
    /// without the other, so do not arrange them.
    pub rows: Parts<'scope, Influence>,
    pub crossing: Collection<'scope, Standing>,
    /// Some of the other nodes, among them their `LEADERS` highest.
    pub contenders: Collection<'scope, Standing>,
    /// Some nodes, among them the highest by in-degree, out-degree and total degree, in that order.
    pub best_linked: [Collection<'scope, (Reverse<u32>, VideoId)>; 3],
}

/// Both collections have one value for a video, and never retract and add the same one in an epoch.
pub fn of<'scope>(
    links: Collection<'scope, (VideoId, Links)>,
    read: Collection<'scope, (VideoId, Category)>,
    settings: &Settings,
) -> Graph<'scope> {
    let scope = links.inner.scope();
    let shard = Rc::new(RefCell::new(Shard::new(scope.index(), scope.peers(), settings)));
    let wiring = Wiring { shard: shard.clone(), lists: Vec::new(), is_changed: false };
    let asked = state::local(links.inner.broadcast().as_collection(), wiring).collection(|asked| asked);
    let ranked = rounds(asked, shard.clone(), settings.pagerank_rounds);
    let read = read.inner.exchange(|((video, _), _, _)| route(video)).as_collection();
    let reports = state::local(read.map(Some).concat(ranked.map(|()| None)), Reporter::new(shard, settings));
    Graph {
        degrees: reports.collection(|report| &report.degrees),
        mass: reports.collection(|report| &report.mass),
        levels: reports.collection(|report| &report.levels),
        best_linked: [
            reports.collection(|report| &report.best_linked[0]),
            reports.collection(|report| &report.best_linked[1]),
            reports.collection(|report| &report.best_linked[2]),
        ],
        read: reports.held(|report| &report.read, Reporter::scan),
        rows: reports.parts(|report| report.rows.clone()),
        crossing: reports.collection(|report| &report.crossing),
        contenders: reports.collection(|report| &report.contenders),
    }
}

/// Takes the changed lists as they come, and reports the other sources whose shares this worker needs again.
struct Wiring {
    shard: Rc<RefCell<Shard>>,
    lists: Vec<((VideoId, Links), Diff)>,
    is_changed: bool,
}

impl State for Wiring {
    type Input = (VideoId, Links);
    type Report = [(Vec<VideoId>, Diff); 1];

    fn absorb(&mut self, list: (VideoId, Links), diff: Diff) {
        self.is_changed = true;
        self.lists.push((list, diff));
        if self.lists.len() == LISTS_AT_ONCE {
            self.shard.borrow_mut().wire(&mut self.lists);
        }
    }

    fn report(&mut self) -> Option<Self::Report> {
        std::mem::take(&mut self.is_changed).then(|| {
            let mut shard = self.shard.borrow_mut();
            shard.wire(&mut self.lists);
            [(shard.end_wiring(), 1)]
        })
    }
}

/// Gives a record on each worker in each epoch that changed links. That epoch is complete when the ranks are.
fn rounds(asked: Collection<'_, Vec<VideoId>>, shard: Rc<RefCell<Shard>>, last_round: u32) -> Collection<'_, ()> {
    let outer = asked.inner.scope();
    let started = outer.scoped::<(u64, u32), _, _>("PageRank", |scope| {
        let (next_round, heard) = scope.feedback((0, 1));
        let asked = asked.inner.broadcast().enter(scope);
        let sent = asked.binary_frontier(heard, Pipeline, Pipeline, "Rounds", |_, _| {
            let mut turn: Option<Capability<(u64, u32)>> = None;
            let mut waiting: Vec<Arc<Shares>> = Vec::new();
            move |(asked, asked_frontier), (heard, heard_frontier), output| {
                let mut shard = shard.borrow_mut();
                asked.for_each(|capability, lists: &mut Vec<(Vec<VideoId>, u64, Diff)>| {
                    for (videos, epoch, _) in lists.drain(..) {
                        turn.get_or_insert_with(|| capability.delayed(&(epoch, 0), 0));
                        shard.send_again(&videos);
                    }
                });
                heard.for_each(|_, shares: &mut Vec<_>| waiting.append(shares));

                let is_due = |time| !asked_frontier.less_equal(&time) && !heard_frontier.less_equal(&time);
                let Some(now) = turn.take_if(|turn| is_due(*turn.time())) else { return };
                let (epoch, round) = *now.time();
                waiting.extract_if(.., |shares| shares.round < round).for_each(|shares| shard.receive(&shares));
                if round < last_round {
                    output.session(&now).give((epoch, Arc::new(shard.changed_shares(round))));
                    turn = Some(now.delayed(&(epoch, round + 1)));
                } else {
                    shard.end_rounds();
                }
            }
        });
        sent.clone().map(|(_, shares)| shares).broadcast().connect_loop(next_round);
        sent.flat_map(|(epoch, shares)| (shares.round == 0).then_some(((), epoch, 1))).leave(outer)
    });
    started.as_collection()
}
