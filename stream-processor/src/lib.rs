//! Turns observations into changes of the results, with differential dataflow.
//!
//! `dataflow` is the table of contents, and `analyses` has a module for each result.

mod analyses;
mod contenders;
mod dataflow;
mod engine;
mod graph;
mod history;
mod publish;
mod regroup;
mod state;
mod store;
mod sums;
mod top_k;

pub use engine::Engine;

/// How many copies of a record come or go.
pub type Diff = isize;

/// Its time is the number of an epoch.
type Collection<'scope, D, R = Diff> = differential_dataflow::VecCollection<'scope, u64, D, R>;
