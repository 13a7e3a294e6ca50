//! Writes the changed results to Postgres, and commits the epoch.
//!
//! A start goes through a [`Rebuild`], which gives the [`Sink`] for all later epochs.

mod alerts;
mod checksums;
mod compat;
mod computed;
mod fit;
mod rebuild;
mod signals;
mod sink;
mod table;

pub use alerts::AlertSettings;
pub use compat::*;
pub use computed::replace_computed;
pub use rebuild::Rebuild;
pub use signals::{recent_alerts, trend_signals};
pub use sink::Sink;

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::alerts::AlertReview;
    pub use crate::computed::{Basis, ComputedTable};
}
