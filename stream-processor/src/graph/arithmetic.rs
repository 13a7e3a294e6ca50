//! The arithmetic of PageRank, which both engines use.
//!
//! In each round, a node passes a *share* of its rank along each of its links, and the sum of the shares that it
//! receives is its *inflow*. Shares are rounded, so that a small change dies out and does not spread to every node. They
//! are added as integers, so that the order of changes leaves no trace in a sum.

use tubeflow_events::Settings;

/// The fixed-point value of rank 1.
const ONE: f64 = (1u64 << 30) as f64;

/// A share has few significant bits, so an `f32` holds it exactly.
#[derive(Clone, Copy, Default)]
pub struct Share(f32);

impl Share {
    /// In the fixed point that inflows are added up in.
    #[inline]
    pub fn amount(self) -> i64 {
        (f64::from(self.0) * ONE) as i64
    }
}

#[derive(Clone, Copy)]
pub struct Arithmetic {
    damping: f64,
    dropped_bits: u32,
}

impl Arithmetic {
    pub fn new(settings: &Settings) -> Self {
        Self { damping: settings.pagerank_damping, dropped_bits: f32::MANTISSA_DIGITS - settings.pagerank_bits() }
    }

    /// `inflow` is that of the round before. Ahead of the first round there is none, and the rank is 1.
    #[inline]
    pub fn share(self, inflow: Option<i64>, out_degree: u32) -> Share {
        if out_degree == 0 {
            return Share::default();
        }
        let rank = inflow.map_or(1.0, |inflow| 1.0 - self.damping + self.damping * inflow as f64 / ONE);
        let bits = ((rank / f64::from(out_degree)) as f32).to_bits();
        let half = 1 << (self.dropped_bits - 1);
        Share(f32::from_bits((bits + half) >> self.dropped_bits << self.dropped_bits))
    }

    /// The rank that the last round's inflow gives. It is rounded as a share is, so that a tiny change rewrites no row.
    #[inline]
    pub fn rank(self, inflow: i64) -> i64 {
        self.share(Some(inflow), 1).amount()
    }
}
