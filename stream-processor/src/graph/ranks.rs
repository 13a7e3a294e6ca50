//! The arithmetic of PageRank, and the state of one of its rounds.

use serde::{Deserialize, Serialize};

/// The fixed-point value of rank 1.
const ONE: f64 = (1u64 << 30) as f64;
/// With 12 significant bits, a rounding is at most 0.025% off, and a score stays well within 1%.
const DROPPED_BITS: u32 = f32::MANTISSA_DIGITS - 12;

/// What a video passes along each of its links in one round.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Share(f32);

impl Share {
    pub fn new(rank: f64, out_degree: u32) -> Self {
        let bits = ((rank / f64::from(out_degree)) as f32).to_bits();
        Self(f32::from_bits((bits + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS << DROPPED_BITS))
    }

    pub fn fixed(self) -> i64 {
        (f64::from(self.0) * ONE) as i64
    }
}

pub fn rank(inflow: i64, damping: f64) -> f64 {
    1.0 - damping + damping * inflow as f64 / ONE
}

/// A final rank, rounded as a share is, so that a tiny change rewrites no row.
pub fn stored_rank(inflow: i64, damping: f64) -> i64 {
    Share::new(rank(inflow, damping), 1).fixed()
}

/// One round, by the index of a source. Only nodes with out-links matter before the last round.
#[derive(Clone, Default)]
pub struct Round {
    /// What each source sends in this round.
    pub shares: Vec<Share>,
    /// What each source that this worker owns received in the round before.
    pub inflow: Vec<i64>,
    is_stale: Vec<bool>,
    stale: Vec<u32>,
}

impl Round {
    pub fn reset(&mut self, source: u32) {
        let source = source as usize;
        if source == self.shares.len() {
            self.shares.push(Share::default());
            self.inflow.push(0);
            self.is_stale.push(false);
        }
        self.shares[source] = Share::default();
        self.inflow[source] = 0;
    }

    /// Adds to a source's inflow, and notes that its share must be worked out again.
    pub fn add_inflow(&mut self, source: u32, amount: i64) {
        self.inflow[source as usize] += amount;
        if !std::mem::replace(&mut self.is_stale[source as usize], true) {
            self.stale.push(source);
        }
    }

    pub fn take_stale(&mut self) -> Vec<u32> {
        let mut stale = std::mem::take(&mut self.stale);
        // In the order of the arrays, a large round reads memory from end to end.
        stale.sort_unstable();
        stale.iter().for_each(|&source| self.is_stale[source as usize] = false);
        stale
    }
}
