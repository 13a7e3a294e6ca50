//! Writes the changed results to Postgres, and commits the epoch.
//!
//! A start goes through a [`Rebuild`], which gives the [`Sink`] for all later epochs.

mod alerts;
mod checksums;
mod computed;
mod fit;
mod rebuild;
mod signals;
mod sink;
mod table;
mod writer;

pub use alerts::{AlertSettings, raise_alerts};
pub use computed::replace_computed;
pub use rebuild::Rebuild;
pub use signals::{ALERT_LABELS, TrendSignal, recent_alerts, trend_signals};
pub use sink::Sink;

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::alerts::AlertReview;
    pub use crate::computed::{Basis, ComputedTable};
}

// The first release offered these from this crate, and programs written against it still find them here.
pub use tubeflow_database::{Database, Watcher, grant_reader};
pub use tubeflow_reader::{Column, Kind, Query, Reader, Search, Snapshot, SortBy};
pub use writer::Writer;
