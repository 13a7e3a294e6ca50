//! The JSON messages on the Kafka topics. `docs/topics.md` is their reference.

mod decode;
mod encode;
mod facts;
mod payload;
mod wrappers;

pub use decode::decode;
pub use encode::{Message, encode};
pub use facts::{FIRST_TOPICS, LATER_TOPICS};

/// Raised only for a change that an older reader would misread. New fields need no new version.
pub const VERSION: u32 = 1;
