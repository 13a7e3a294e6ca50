//! The results that are computed now and then, beside the pipeline: the forecasts and the communities.
//!
//! This crate is no interface, and may change in any release. `tubeflow-pipeline` offers what has been released of it.

mod forecasts;
mod graph;
mod renewer;

pub use forecasts::{forecast_table, view_forecasts_table};
pub use graph::graph_facts;
pub use renewer::{Computed, Renewer, renew};
