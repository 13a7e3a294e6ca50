//! The second stage: PageRank's rounds, which carry only what the open epoch changes.
//!
//! Ranks converge, so an epoch mostly changes a share in one round by as much as it did in the round before. A round
//! therefore starts from the changes of the one before, and sends only corrections. The last round also reaches the
//! nodes that are no relays, which have heard nothing so far, and so it sends its changes whole.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use differential_dataflow::AsCollection;
use serde::{Deserialize, Serialize};
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::vec::{Broadcast, Map};
use timely::dataflow::operators::{Capability, ConnectLoop, Enter, Feedback, Leave, Operator};
use tubeflow_events::VideoId;

use super::indexes::{NodeIndex, RelayIndex, WorkerIndex};
use super::prefetch;
use super::shard::Shard;
use crate::{Collection, Diff};

/// What one worker sends to all in one round.
#[derive(Serialize, Deserialize)]
struct Message {
    round: u32,
    sender: WorkerIndex,
    /// For the targets that lists had before the open epoch.
    to_old_targets: Vec<Amount>,
    to_new_targets: Vec<Amount>,
}

/// To be added to the inflow of each target of a video.
#[derive(Serialize, Deserialize)]
struct Amount {
    video: VideoId,
    relay: RelayIndex,
    amount: i64,
}

/// Runs the rounds in each epoch that has `requests`, and gives a record in that epoch on each worker. Timely calls the
/// epoch complete only when the loop has ended, so whatever reads the record sees the final ranks.
pub fn run(requests: Collection<'_, Vec<VideoId>>, shard: Rc<RefCell<Shard>>, rounds: u32) -> Collection<'_, ()> {
    let (outer, requests) = (requests.scope(), requests.typed());
    let started = outer.scoped::<(u64, u32), _, _>("PageRank", |scope| {
        let (to_next_round, received) = scope.feedback((0, 1));
        let requests = requests.inner.broadcast().enter(scope);
        let sent = requests.binary_frontier(received, Pipeline, Pipeline, "Rounds", |_, _| {
            // The right to send in the next round, while an epoch's rounds are under way.
            let mut next: Option<Capability<(u64, u32)>> = None;
            // A faster worker's message may be a round ahead.
            let mut inbox: Vec<Arc<Message>> = Vec::new();
            move |(requests, requests_frontier), (received, received_frontier), output| {
                let shard = &mut *shard.borrow_mut();
                requests.for_each(|capability, requests: &mut Vec<(Vec<VideoId>, u64, Diff)>| {
                    for (videos, epoch, _) in requests.drain(..) {
                        next.get_or_insert_with(|| capability.delayed(&(epoch, 0), 0));
                        mark_requested(shard, &videos);
                    }
                });
                received.for_each(|_, messages: &mut Vec<_>| inbox.append(messages));

                let has_all_input = |time| !requests_frontier.less_equal(&time) && !received_frontier.less_equal(&time);
                let Some(now) = next.take_if(|next| has_all_input(*next.time())) else { return };
                let (epoch, round) = *now.time();
                inbox.extract_if(.., |message| message.round < round).for_each(|message| receive(shard, &message));
                if round < rounds {
                    output.session(&now).give((epoch, Arc::new(send(shard, round))));
                    next = Some(now.delayed(&(epoch, round + 1)));
                } else {
                    finish(shard);
                }
            }
        });
        sent.clone().map(|(_, message)| message).broadcast().connect_loop(to_next_round);
        sent.flat_map(|(epoch, message)| (message.round == 0).then_some(((), epoch, 1))).leave(outer)
    });
    started.as_collection().into()
}

/// Some worker needs these videos' shares of every round. Each owner answers for its own.
fn mark_requested(shard: &mut Shard, videos: &[VideoId]) {
    for &video in videos {
        if let Some(relay) = shard.lists.table(shard.worker).find(video) {
            shard.mark_rewired(relay);
        }
    }
}

fn send(shard: &mut Shard, round: u32) -> Message {
    let mut message = Message { round, sender: shard.worker, to_old_targets: Vec::new(), to_new_targets: Vec::new() };
    if round == 0 {
        shard.rewired.iter().for_each(|&relay| shard.inflows.add(relay, 0));
    }
    let (own_lists, is_last) = (shard.lists.table(shard.worker), shard.inflows.is_last(round));
    shard.inflows.begin_round(round, |index, inflow| {
        let relay = &mut shard.relays[index];
        let old_share = shard.arithmetic.share(inflow.old, relay.old_out_degree);
        let new_share = shard.arithmetic.share(inflow.new, relay.new_out_degree);
        let (mut old, mut new) = (old_share.amount(), new_share.amount());
        if is_last {
            (relay.old_share, relay.new_share) = Default::default();
        } else {
            old -= std::mem::replace(&mut relay.old_share, old_share).amount();
            new -= std::mem::replace(&mut relay.new_share, new_share).amount();
        }
        let amount = |amount| (amount != 0).then(|| Amount { video: own_lists[index].video, relay: index, amount });
        if relay.is_rewired {
            message.to_old_targets.extend(amount(-old));
            message.to_new_targets.extend(amount(new));
        } else {
            message.to_new_targets.extend(amount(new - old));
        }
    });
    message
}

fn receive(shard: &mut Shard, message: &Message) {
    let (sender, is_last) = (message.sender, shard.inflows.is_last(message.round));
    let (mut to_relays, mut to_others) = (Vec::new(), Vec::new());
    for (amounts, are_for_old_targets) in [(&message.to_old_targets, true), (&message.to_new_targets, false)] {
        for amounts in amounts.chunks(prefetch::AT_ONCE) {
            prefetch::lists(&shard.lists, sender, amounts.iter().map(|amount| amount.relay));
            for &Amount { video, relay, amount } in amounts {
                let place = shard.lists.find_near(sender, relay, video);
                let list = if are_for_old_targets {
                    shard.lists.before(sender, place)
                } else {
                    &shard.lists.table(sender)[place]
                };
                to_relays.extend(shard.lists.relay_targets(list).map(|target| (target, amount)));
                if is_last {
                    to_others.extend(shard.lists.other_targets(list).map(|target| (target, amount)));
                }
            }
            to_relays.drain(..).for_each(|(relay, amount)| shard.inflows.add(relay, amount));
            add_last_inflows(shard, &to_others);
            to_others.clear();
        }
    }
}

/// Hands the relays' last inflows to their nodes, and lets go of the relays that have lost their links.
fn finish(shard: &mut Shard) {
    let changes = shard.inflows.end_epoch().into_iter().map(|(relay, amount)| (shard.relays[relay].node, amount));
    Vec::from_iter(changes).chunks(prefetch::AT_ONCE).for_each(|changes| add_last_inflows(shard, changes));

    let mut lists_with_former_relays = Vec::new();
    for index in std::mem::take(&mut shard.rewired) {
        let relay = &mut shard.relays[index];
        (relay.old_out_degree, relay.is_rewired) = (relay.new_out_degree, false);
        if relay.new_out_degree == 0 {
            shard.nodes.details_mut(relay.node).relay = None;
            shard.inflows.forget(index);
            lists_with_former_relays.extend(shard.nodes.lists_with(relay.node));
        }
    }
    lists_with_former_relays.sort_unstable();
    lists_with_former_relays.dedup();
    shard.divide_targets(&lists_with_former_relays);
    shard.lists.end_epoch();
}

fn add_last_inflows(shard: &mut Shard, amounts: &[(NodeIndex, i64)]) {
    prefetch::nodes(&shard.nodes, amounts.iter().map(|&(node, _)| node));
    amounts.iter().for_each(|&(node, amount)| shard.nodes.add_inflow(node, amount));
}
