//! The stage between the producer and the dataflow: batches go in, and changes to the set of facts come out.
//!
//! Its store drops the facts that it has already, derives words and links from new texts, keeps the rest, and retracts
//! what has expired. It writes in the same transaction as the sink, and knows nothing of results.

mod columns;
mod compat;
mod fingerprint;
mod forget;
mod known;
mod loads;
mod observation_row;
mod progress;
mod sources;
mod store;
mod stored;
mod streams;
mod tables;
mod texts;

pub use compat::{Ingest, read_facts, read_side_facts, update_derived_text};
pub use forget::{StoredSource, count_facts, forget, stored_sources};
pub use progress::{complete_sources, earlier_files, has_expired, save_stamps, stored_offsets, stored_stamps};

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::forget::{UNNAMED, forget_paths, stored_paths, with_repeats};
    pub use crate::loads::Loads;
    pub use crate::sources::save_paths;
    pub use crate::store::Store;
    pub use crate::stored::{Selection, read_facts};
    pub use crate::texts::update_derived_text;
}
