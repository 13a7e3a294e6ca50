//! Runs the stages together: a producer or Kafka, then ingest, the dataflow and the sink.
//!
//! `pipeline` has the epochs, `feed` connects an input to them, and `cluster` spreads them over several processes.

mod announcing;
pub mod cluster;
pub mod consume;
pub mod feed;
pub mod forgetting;
mod frames;
mod gathering;
pub mod handover;
pub mod inspection;
mod intake;
mod pipeline;
mod renewer;
mod session;
mod settled;

pub use intake::{Intake, Stored, Tally};
pub use pipeline::Pipeline;
pub use renewer::{Computed, Renewer, graph_facts, store_forecast, store_view_forecasts};
pub use session::open_session;
pub use settled::Conditions;

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::forgetting::plan::{Forgetting, Plan};
    pub use crate::handover::turn::Turn;
    pub use crate::renewer::{forecast_table, view_forecasts_table};
}
