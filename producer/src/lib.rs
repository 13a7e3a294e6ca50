//! Turns files, the YouTube Data API and a seeded generator into batches of observations.
//!
//! Everything here blocks, and hands its output to an [`Outlet`].

pub mod demo;
mod formats;
mod outlet;
pub mod poll;
pub mod replay;
mod text;

pub use formats::ColumnChoice;
pub use outlet::{Event, Outlet};
pub use text::ids::video_id;
pub use text::{DateOrder, parse_date};
