//! The one record type, which runs from the producer to the dataflow.

use serde::{Deserialize, Serialize};

use crate::internal::{Absence, ChannelReading, ChartPosition, DeclaredLanguage, Observation, StatedFormat};
use crate::{SourceId, Time, VideoId};

/// A kind of fact, as the type that a variant of [`Fact`] holds.
pub trait Kind: Into<Fact> {
    fn of(fact: &Fact) -> Option<&Self>;
}

macro_rules! kinds {
    ($($variant:ident($type:ident $(, about: $video:ident)?),)*) => {
        /// What one source said of one video or channel at one time.
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[allow(clippy::large_enum_variant, reason = "most facts are observations, which a box would only slow down")]
        pub enum Fact {
            $($variant($type),)*
        }

        impl Fact {
            pub fn source(&self) -> SourceId {
                match self { $(Self::$variant(fact) => fact.source,)* }
            }

            /// When it was observed.
            pub fn at(&self) -> Time {
                match self { $(Self::$variant(fact) => fact.at,)* }
            }

            pub fn expires_at(&self) -> Option<Time> {
                match self { $(Self::$variant(fact) => fact.expires_at,)* }
            }

            /// `None` for a fact about a channel.
            pub fn video(&self) -> Option<VideoId> {
                match self { $(Self::$variant(_fact) => None$(.or(Some(_fact.$video)))?,)* }
            }
        }

        $(
            impl From<$type> for Fact {
                fn from(fact: $type) -> Self {
                    Self::$variant(fact)
                }
            }

            impl Kind for $type {
                fn of(fact: &Fact) -> Option<&Self> {
                    if let Fact::$variant(fact) = fact { Some(fact) } else { None }
                }
            }
        )*
    };
}

// Each type has the fields `source`, `at` and `expires_at`.
kinds! {
    Observation(Observation, about: video),
    Position(ChartPosition, about: video),
    Language(DeclaredLanguage, about: video),
    Format(StatedFormat, about: video),
    Absence(Absence, about: video),
    Channel(ChannelReading),
}

impl Fact {
    /// `None` if it is of another kind.
    pub fn get<K: Kind>(&self) -> Option<&K> {
        K::of(self)
    }

    /// The size of its long texts.
    pub fn text_bytes(&self) -> usize {
        self.get().map_or(0, Observation::text_bytes)
    }
}

/// Those of the facts that are of one kind.
pub fn of_kind<'a, K: Kind + 'a>(facts: &'a [Fact]) -> impl Iterator<Item = &'a K> + Clone {
    facts.iter().filter_map(K::of)
}
