//! How a running process tells what it does: the log, the progress bar, the metrics and the health check.

pub mod health;
mod http;
pub mod log;
mod metrics;
pub mod progress;

pub use http::{serve, serve_metrics};
pub use metrics::METRICS;
