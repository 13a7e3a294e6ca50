//! The JSON messages on the Kafka topics. `docs/topics.md` is their reference.

mod decode;
mod encode;
mod payload;

use serde::{Deserialize, Serialize};

pub use decode::{Decoded, decode, decode_into};
pub use encode::{Message, Outgoing, encode, encode_parcel};

/// Raised only for a change that an older reader would misread. New fields need no new version.
pub const VERSION: u32 = 1;

/// The topics of the side facts. They are no `Topic`s, because programs match on all of that type's variants.
pub const SIDE_TOPICS: [&str; 2] = [CHART_POSITIONS, LANGUAGES];
const CHART_POSITIONS: &str = "chart_positions";
const LANGUAGES: &str = "languages";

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
