//! What each of a worker's relays has received in each round but the last. Its shares follow from that.

use fixedbitset::FixedBitSet;

use super::indexes::{Index, RelayIndex};
use super::store::Narrow;

/// A relay's inflow in one round, before the open epoch and after it. Ahead of the first round there is none.
pub struct Inflow {
    pub old: Option<i64>,
    pub new: Option<i64>,
}

pub struct Inflows {
    by_round: Vec<Narrow>,
    /// By how much the open epoch changes each relay's inflow in the round under way. It starts as the round before
    /// left it, so only corrections to that need to be sent.
    changes: Vec<i64>,
    /// The relays that the open epoch has reached in any round so far.
    reached: FixedBitSet,
}

impl Inflows {
    pub fn new(rounds: u32) -> Self {
        Self {
            by_round: vec![Narrow::default(); rounds as usize - 1],
            changes: Vec::new(),
            reached: FixedBitSet::new(),
        }
    }

    pub fn make_room(&mut self, relays: usize) {
        self.by_round.iter_mut().for_each(|inflows| inflows.grow(relays));
        self.changes.resize(relays, 0);
        self.reached.grow(relays);
    }

    /// Rounds count from 0.
    pub fn is_last(&self, round: u32) -> bool {
        round as usize == self.by_round.len()
    }

    /// Counts the relay as reached, even if the amount is 0.
    #[inline]
    pub fn add(&mut self, relay: RelayIndex, amount: i64) {
        self.changes[relay.position()] += amount;
        self.reached.insert(relay.position());
    }

    /// Stores the inflows of the round before `round`, and calls `show` with each reached relay and that inflow.
    pub fn begin_round(&mut self, round: u32, mut show: impl FnMut(RelayIndex, Inflow)) {
        let is_last = self.is_last(round);
        let mut inflows = (round as usize).checked_sub(1).map(|before| &mut self.by_round[before]);
        for relay in self.reached.ones() {
            // The last round is sent whole, and not as corrections.
            let change = if is_last { std::mem::take(&mut self.changes[relay]) } else { self.changes[relay] };
            let old = inflows.as_mut().map(|inflows| inflows.update(relay, |old| old + change));
            show(RelayIndex::at(relay), Inflow { old, new: old.map(|old| old + change) });
        }
    }

    /// Ends the last round. Its inflows are kept with the nodes, so their changes are handed out.
    pub fn end_epoch(&mut self) -> Vec<(RelayIndex, i64)> {
        let changes =
            self.reached.ones().map(|relay| (RelayIndex::at(relay), std::mem::take(&mut self.changes[relay])));
        let changes = changes.filter(|&(_, change)| change != 0).collect();
        self.reached.clear();
        changes
    }

    /// For a node that is no longer a relay, so that its index can be used again.
    pub fn forget(&mut self, relay: RelayIndex) {
        for inflows in &mut self.by_round {
            inflows.update(relay.position(), |_| 0);
        }
    }
}
