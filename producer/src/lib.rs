//! Turns files, the YouTube Data API and a seeded generator into batches of facts.
//!
//! Everything here blocks, and hands its output to an outlet.

mod compat;
pub mod demo;
mod formats;
mod outlet;
pub mod poll;
pub mod replay;
mod text;

pub use compat::Outlet;
pub use formats::ColumnChoice;
pub use outlet::Event;
pub use text::ids::video_id;
pub use text::{DateOrder, parse_date};

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::outlet::Outlet;
    pub use crate::poll::channel_list::channels_in;
    pub use crate::poll::watch_file::lines_of;
    pub use crate::replay::inspection;
}
