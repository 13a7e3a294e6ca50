//! How a running process tells what it does: the log, the progress bar, the metrics, the health check
//! and the watch over its memory.

pub mod health;
mod http;
pub mod log;
#[doc(hidden)]
pub mod memory;
mod metrics;
pub mod progress;

pub use http::{serve, serve_metrics};
pub use metrics::METRICS;
