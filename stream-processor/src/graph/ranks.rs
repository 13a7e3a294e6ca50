//! The arithmetic of PageRank, and the state of one of its rounds.

use serde::{Deserialize, Serialize};

/// The fixed-point value of rank 1.
const ONE: f64 = (1u64 << 30) as f64;
/// A rounding to so many significant bits is at most 0.1% off.
const BITS: u32 = 10;
/// Errors add up over about 1 / (1 - damping) rounds. Up to this damping, `BITS` keeps a score within 1%.
const USUAL_DAMPING: f64 = 0.85;

/// What a video passes along each of its links in one round.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Share(f32);

impl Share {
    pub fn fixed(self) -> i64 {
        (f64::from(self.0) * ONE) as i64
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
    pub fn share(self, inflow: Option<i64>, out_degree: u32) -> Share {
        let rank = inflow.map_or(1.0, |inflow| 1.0 - self.damping + self.damping * inflow as f64 / ONE);
        let bits = ((rank / f64::from(out_degree)) as f32).to_bits();
        Share(f32::from_bits((bits + (1 << (self.dropped_bits - 1))) >> self.dropped_bits << self.dropped_bits))
    }

    /// A final rank, rounded as a share is, so that a tiny change rewrites no row.
    pub fn stored_rank(self, inflow: i64) -> i64 {
        self.share(Some(inflow), 1).fixed()
    }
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
