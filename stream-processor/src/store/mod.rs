//! Containers for state of millions of entries, where the standard ones waste too much room.

mod dense;
mod lists;
mod narrow;
mod slots;

pub use dense::{Dense, Keyed};
pub use lists::{List, Lists};
pub use narrow::Narrow;
pub use slots::Slots;
