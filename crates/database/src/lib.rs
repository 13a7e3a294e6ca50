//! Connections to Postgres, and the one transaction in which ingest and the sink write an epoch.

pub mod catalog;
mod certificates;
pub mod copy;
mod database;
mod reader_role;
pub mod row_array;
mod session;
pub mod spool;

#[doc(hidden)]
pub use database::ClientSettings;
pub use database::Database;
pub use reader_role::grant_reader;
pub use session::{Form, Session, Watcher, execute};
