//! Connections to Postgres, and the one transaction in which ingest and the sink write an epoch.

pub mod catalog;
mod certificates;
pub mod copy;
mod database;
mod notification;
mod reader_role;
pub mod row_array;
mod schema;
mod schemas;
mod session;
pub mod spool;

pub use database::Database;
pub use reader_role::grant_reader;
pub use session::{Form, Session, Watcher, execute};

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::database::ClientSettings;
    pub use crate::notification::{Commits, NOTIFY};
    pub use crate::schema::{COMMON_VIEWS, define_views, has_current_views, ready_studies, study_definition};
    pub use crate::schemas::Schemas;
}
