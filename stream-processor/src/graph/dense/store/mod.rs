//! Containers for millions of entries, where the standard ones waste too much room or time.

mod arena;
mod narrow;
mod slots;
mod video_table;

pub use arena::{Arena, Span};
pub use narrow::Narrow;
pub use slots::Slots;
pub use video_table::{Keyed, VideoTable};
