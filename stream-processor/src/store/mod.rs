//! Containers for state of millions of entries, where the standard ones waste too much room.

mod dense;
pub mod packed;
mod slots;

pub use dense::{Dense, Keyed};
pub use slots::Slots;
