//! What the analyses are built from, beside differential's own operators.
//!
//! An operator is written by hand only if that is at least twice as fast, or half the size, on a real load. Its comment
//! gives the measurement, and `scripts/bench CRAWLS --only operators` repeats it.

pub mod collection;
pub mod contenders;
pub mod erased;
pub mod order_statistics;
pub mod sorted_list;
pub mod split;
pub mod state;
pub mod sums;
pub mod top_k;
pub mod totals;
