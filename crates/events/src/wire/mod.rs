//! The JSON messages on the Kafka topics. `docs/topics.md` is their reference.

mod decode;
mod encode;

use std::borrow::Cow;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

pub use decode::{Decoded, decode};
pub use encode::{Message, encode};

/// Raised only for a change that an older reader would misread. New fields need no new version.
pub const VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Topic {
    Videos,
    Statistics,
    Links,
    Sources,
    Rejects,
}

impl Topic {
    pub const ALL: [Self; 5] = [Self::Videos, Self::Statistics, Self::Links, Self::Sources, Self::Rejects];

    pub fn name(self) -> &'static str {
        ["videos", "statistics", "links", "sources", "rejects"][self as usize]
    }
}

macro_rules! payload {
    ($($field:ident: $type:ty,)*) => {
        /// The fields of every topic in one struct, which serde reads in one pass.
        #[derive(Default, Serialize, Deserialize)]
        struct Payload<'a> {
            $(#[serde(skip_serializing_if = "Option::is_none")] $field: Option<$type>,)*
        }
    };
}

payload! {
    version: u32,
    topic: Topic,
    source: CompactString,
    video_id: CompactString,
    observed_at: CompactString,
    expires_at: CompactString,

    title: Cow<'a, str>,
    description: Cow<'a, str>,
    tags: Vec<CompactString>,
    category: CompactString,
    channel: CompactString,
    channel_id: CompactString,
    published_at: CompactString,
    length_seconds: i64,
    size_bytes: i64,

    region: CompactString,
    on_chart: bool,
    views: i64,
    likes: i64,
    dislikes: i64,
    comments: i64,
    rating: f64,
    ratings: i64,

    related: Vec<CompactString>,

    name: Cow<'a, str>,
    accepted: i64,
    same_as: CompactString,
    loading: bool,
    line: i64,
    reason: Cow<'a, str>,
    record: Cow<'a, str>,
}
