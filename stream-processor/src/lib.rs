//! Turns changes to the facts into changes of the results, with differential dataflow.
//!
//! `dataflow` is the table of contents. The facts are split by kind in `facts`, `history` derives what is true of each
//! video, `graph` ranks the videos by their links, and `analyses` has a module for each result.

mod analyses;
mod dataflow;
mod engine;
mod facts;
mod graph;
mod history;
mod operators;
mod publish;
mod setup;

pub use engine::Engine;
pub use setup::{PageRankEngine, Setup};

/// How many copies of a record come or go.
pub type Diff = isize;

/// Its time is the number of an epoch.
type Collection<'scope, D, R = Diff> = differential_dataflow::VecCollection<'scope, u64, D, R>;
