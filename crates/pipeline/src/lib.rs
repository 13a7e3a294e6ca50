//! Runs the stages together: a producer or Kafka, then ingest, the dataflow and the sink.
//!
//! `pipeline` has the epochs, `feed` connects an input to them, and `cluster` spreads them over several processes.

mod announcing;
pub mod cluster;
pub mod consume;
pub mod feed;
mod forecaster;
pub mod forgetting;
mod frames;
pub mod handover;
pub mod inspection;
mod intake;
mod pipeline;
mod session;

pub use forecaster::{store_forecast, store_view_forecasts};
pub use intake::{Intake, Stored, Tally};
pub use pipeline::Pipeline;
pub use session::open_session;
