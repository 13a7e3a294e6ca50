use serde::{Deserialize, Serialize};

use crate::{ChannelReading, ChartPosition, DeclaredLanguage, SourceId, StatedFormat, Time, VideoId};

/// A fact of a kind that [`crate::Fact`] has no field for. Each kind has a table and a Kafka topic of its own.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SideFact {
    Position(ChartPosition),
    Language(DeclaredLanguage),
    Format(StatedFormat),
    Absence(Absence),
    /// Boxed, since it is twice the size of the others and far rarer.
    Channel(Box<ChannelReading>),
}

/// The API left out a video that it had known, which is then deleted or private.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Absence {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub expires_at: Option<Time>,
}

impl SideFact {
    pub fn video(&self) -> Option<VideoId> {
        self.common_fields().0
    }

    pub fn source(&self) -> SourceId {
        match *self {
            Self::Position(ChartPosition { source, .. })
            | Self::Language(DeclaredLanguage { source, .. })
            | Self::Format(StatedFormat { source, .. })
            | Self::Absence(Absence { source, .. }) => source,
            Self::Channel(ref reading) => reading.source,
        }
    }

    /// When it was observed.
    pub fn at(&self) -> Time {
        self.common_fields().1
    }

    pub fn expires_at(&self) -> Option<Time> {
        self.common_fields().2
    }

    pub fn position(&self) -> Option<ChartPosition> {
        if let Self::Position(position) = self { Some(*position) } else { None }
    }

    pub fn language(&self) -> Option<DeclaredLanguage> {
        if let Self::Language(language) = self { Some(*language) } else { None }
    }

    pub fn format(&self) -> Option<StatedFormat> {
        if let Self::Format(format) = self { Some(*format) } else { None }
    }

    pub fn channel(&self) -> Option<&ChannelReading> {
        if let Self::Channel(reading) = self { Some(reading) } else { None }
    }

    fn common_fields(&self) -> (Option<VideoId>, Time, Option<Time>) {
        match *self {
            Self::Position(ChartPosition { video, at, expires_at, .. })
            | Self::Language(DeclaredLanguage { video, at, expires_at, .. })
            | Self::Format(StatedFormat { video, at, expires_at, .. })
            | Self::Absence(Absence { video, at, expires_at, .. }) => (Some(video), at, expires_at),
            Self::Channel(ref reading) => (None, reading.at, reading.expires_at),
        }
    }
}

impl From<ChannelReading> for SideFact {
    fn from(reading: ChannelReading) -> Self {
        Self::Channel(Box::new(reading))
    }
}
