use serde::{Deserialize, Serialize};

use crate::{ChartPosition, DeclaredLanguage, Time, VideoId};

/// A fact of a kind that [`crate::Fact`] has no field for. Each kind has a table and a Kafka topic of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SideFact {
    Position(ChartPosition),
    Language(DeclaredLanguage),
}

impl SideFact {
    pub fn video(&self) -> VideoId {
        match self {
            Self::Position(ChartPosition { video, .. }) | Self::Language(DeclaredLanguage { video, .. }) => *video,
        }
    }

    /// When it was observed.
    pub fn at(&self) -> Time {
        match self {
            Self::Position(ChartPosition { at, .. }) | Self::Language(DeclaredLanguage { at, .. }) => *at,
        }
    }

    pub fn expires_at(&self) -> Option<Time> {
        match self {
            Self::Position(ChartPosition { expires_at, .. }) | Self::Language(DeclaredLanguage { expires_at, .. }) => {
                *expires_at
            }
        }
    }

    pub fn position(self) -> Option<ChartPosition> {
        if let Self::Position(position) = self { Some(position) } else { None }
    }

    pub fn language(self) -> Option<DeclaredLanguage> {
        if let Self::Language(language) = self { Some(language) } else { None }
    }
}
