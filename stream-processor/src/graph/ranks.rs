//! The arithmetic of PageRank, and what its rounds remember.

use fixedbitset::FixedBitSet;

use crate::store::Narrow;

/// The fixed-point value of rank 1.
const ONE: f64 = (1u64 << 30) as f64;
/// A rounding to so many significant bits is at most 0.1% off.
const BITS: u32 = 10;
/// Errors add up over about 1 / (1 - damping) rounds. Up to this damping, `BITS` keeps a score within 1%.
const USUAL_DAMPING: f64 = 0.85;

/// What a video passes along each of its links in one round.
#[derive(Clone, Copy, Default)]
pub struct Share(f32);

impl Share {
    #[inline]
    fn fixed(self) -> i64 {
        (f64::from(self.0) * ONE) as i64
    }

    #[inline]
    pub fn minus(self, other: Self) -> i64 {
        self.fixed() - other.fixed()
    }
}

#[derive(Clone, Copy)]
pub struct Arithmetic {
    damping: f64,
    dropped_bits: u32,
}

impl Arithmetic {
    pub fn new(damping: f64) -> Self {
        let more_bits = ((1.0 - USUAL_DAMPING) / (1.0 - damping)).log2().ceil().clamp(0.0, 8.0) as u32;
        Self { damping, dropped_bits: f32::MANTISSA_DIGITS - BITS - more_bits }
    }

    /// Before the first round there is no inflow, and the rank is 1.
    #[inline]
    pub fn share(self, inflow: Option<i64>, out_degree: u32) -> Share {
        if out_degree == 0 {
            return Share::default();
        }
        let rank = inflow.map_or(1.0, |inflow| 1.0 - self.damping + self.damping * inflow as f64 / ONE);
        let bits = ((rank / f64::from(out_degree)) as f32).to_bits();
        Share(f32::from_bits((bits + (1 << (self.dropped_bits - 1))) >> self.dropped_bits << self.dropped_bits))
    }

    /// A final rank, rounded as a share is, so that a tiny change rewrites no row.
    pub fn stored_rank(self, inflow: i64) -> i64 {
        self.share(Some(inflow), 1).fixed()
    }
}

/// Before the last round only *relays* matter: the nodes of this worker that have out-links.
///
/// A share follows from an inflow and an out-degree, so no share is kept.
pub struct Inflows {
    /// What each relay received, for each round but the last.
    rounds: Vec<Narrow>,
    /// What this epoch adds to that in the round under way, and who has gained in any of its rounds.
    gains: Vec<i64>,
    gainers: FixedBitSet,
}

impl Inflows {
    pub fn new(rounds: u32) -> Self {
        Self { rounds: vec![Narrow::default(); rounds as usize - 1], gains: Vec::new(), gainers: FixedBitSet::new() }
    }

    pub fn make_room(&mut self, relays: usize) {
        self.rounds.iter_mut().for_each(|inflows| inflows.grow(relays));
        self.gains.resize(relays, 0);
        self.gainers.grow(relays);
    }

    pub fn is_last(&self, round: u32) -> bool {
        round as usize == self.rounds.len()
    }

    /// Takes pairs of a relay and an amount.
    pub fn add(&mut self, gains: &[(u32, i64)]) {
        for &(relay, amount) in gains {
            self.gains[relay as usize] += amount;
            self.gainers.insert(relay as usize);
        }
    }

    /// Counts these relays as gainers until the epoch ends.
    pub fn include(&mut self, relays: &[u32]) {
        relays.iter().for_each(|&relay| self.gainers.insert(relay as usize));
    }

    /// Ends the round before `round`. Shows, in order, each gainer with its old and new inflow.
    pub fn settle(&mut self, round: u32, mut show: impl FnMut(u32, [Option<i64>; 2])) {
        let is_last = self.is_last(round);
        let mut inflows = (round as usize).checked_sub(1).map(|before| &mut self.rounds[before]);
        for relay in self.gainers.ones() {
            let gain = if is_last { std::mem::take(&mut self.gains[relay]) } else { self.gains[relay] };
            let was = inflows.as_mut().map(|inflows| inflows.update(relay, |was| was + gain));
            show(relay as u32, [was, was.map(|was| was + gain)]);
        }
    }

    /// Ends the last round, whose inflows the nodes keep.
    pub fn take_gains(&mut self) -> Vec<(u32, i64)> {
        let gains = self.gainers.ones().map(|relay| (relay as u32, std::mem::take(&mut self.gains[relay])));
        let gains = gains.filter(|&(_, gain)| gain != 0).collect();
        self.gainers.clear();
        gains
    }

    pub fn forget(&mut self, relay: u32) {
        for inflows in &mut self.rounds {
            inflows.update(relay as usize, |_| 0);
        }
    }
}
