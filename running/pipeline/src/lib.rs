//! Runs the stages together: a producer or Kafka, then ingest, the dataflow and the sink.
//!
//! `pipeline` has the epochs, `feed` connects an input to them, and `cluster` spreads them over several processes.

mod announcing;
mod budget;
pub mod cluster;
mod compat;
pub mod feed;
pub mod forgetting;
mod frames;
mod gathering;
pub mod handover;
mod intake;
mod merging;
mod pipeline;
mod result_queue;
mod session;
mod settled;
mod studies;

pub use compat::*;
pub use intake::{Intake, Stored, Tally};
pub use pipeline::Pipeline;
pub use session::open_session;
pub use settled::Conditions;

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::budget::out_of_memory;
    pub use crate::forgetting::deletion::forget_without_rebuild;
    pub use crate::forgetting::plan::{Forgetting, Plan};
    pub use crate::handover::turn::Turn;
    pub use crate::merging::{all as merge, from_kafka};
    pub use crate::studies::request::{add_study, drop_study};
}
