//! The JSON messages on the Kafka topics. `docs/topics.md` is their reference.

mod decode;
mod encode;
mod payload;
mod side_facts;

use serde::{Deserialize, Serialize};

pub use decode::{Decoded, decode, decode_into};
pub use encode::{Message, Outgoing, encode, encode_parcel};
pub use side_facts::SIDE_TOPICS;

/// Raised only for a change that an older reader would misread. New fields need no new version.
pub const VERSION: u32 = 1;

/// The topics of the first release.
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

    fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|topic| topic.name() == name)
    }
}
