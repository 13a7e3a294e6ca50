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

/// One round. Before the last, only *relays* matter: the nodes of this worker that have out-links.
#[derive(Clone, Default)]
pub struct Round {
    /// What each source sends in this round.
    pub shares: Vec<Share>,
    /// What each relay received in the round before.
    pub inflow: Vec<i64>,
    /// The relays whose shares must be worked out again, with repeats. `None` is all of them.
    stale: Option<Vec<u32>>,
}

impl Round {
    #[inline]
    pub fn add_inflow(&mut self, relays: &[u32], amount: i64) {
        relays.iter().for_each(|&relay| self.inflow[relay as usize] += amount);
        self.stale.take_if(|stale| stale.len() > self.inflow.len() / 4);
        if let Some(stale) = &mut self.stale {
            stale.extend(relays);
        }
    }

    pub fn take_stale(&mut self) -> Vec<u32> {
        let mut stale = self.stale.replace(Vec::new()).unwrap_or_else(|| (0..self.inflow.len() as u32).collect());
        stale.sort_unstable();
        stale.dedup();
        stale
    }
}
