//! Commits facts and results to Postgres, one transaction for an epoch, and reads them back.

mod catalog;
mod copy;
mod database;
mod facts;
mod logs;
mod query;
mod results;
mod writer;

pub use database::Database;
pub use query::{Column, Kind, Query, Reader};
pub use writer::Writer;
