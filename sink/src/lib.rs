//! Commits facts and results to Postgres, one transaction for an epoch, and reads them back.

mod catalog;
mod checksums;
mod computed;
mod copy;
mod database;
mod facts;
mod read;
mod reader_role;
mod rebuild;
mod results;
mod row_array;
mod session;
mod snapshot;
mod spool;
mod writer;

pub use computed::replace_computed;
pub use database::Database;
pub use read::{Column, Kind, Query, Reader, Search, SortBy};
pub use reader_role::grant_reader;
pub use session::Watcher;
pub use snapshot::Snapshot;
pub use writer::{TrendSignal, Writer};
