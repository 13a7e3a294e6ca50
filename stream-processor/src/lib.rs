//! Turns changes to the facts into changes of the results, with differential dataflow.
//!
//! `dataflow` is the table of contents. `history` derives what is true of each
//! video, `graph` ranks the videos by their links, and `analyses` has a module for each result.

mod analyses;
mod compat;
mod dataflow;
mod engine;
mod graph;
mod history;
mod operators;
mod publish;
mod setup;
mod worker;

pub use engine::Engine;
use operators::collection::Collection;
pub use setup::{PageRankEngine, Setup};

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::history::MOST_WAITING;
    pub use crate::worker::DataflowId;
}

/// How many copies of a record come or go.
pub type Diff = isize;
