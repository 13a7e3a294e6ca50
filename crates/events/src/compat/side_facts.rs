use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::{Category, Count, Language, Rank, Region, SourceId, Time, VideoFormat, VideoId, internal};

/// A fact of a kind that [`crate::Fact`] has no field for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SideFact {
    Position(ChartPosition),
    Language(DeclaredLanguage),
    Format(StatedFormat),
    Absence(Absence),
    Channel(Box<ChannelReading>),
    /// Of a kind that came after version 0.1.1. A program that hands it on loses nothing.
    #[doc(hidden)]
    Later(Box<internal::Fact>),
}

/// A video's place on one of YouTube's own charts at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ChartPosition {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub region: Region,
    /// The chart's category, which is `All` for a region's overall chart.
    pub category: Category,
    pub rank: Rank,
    pub expires_at: Option<Time>,
}

/// The language that a video's uploader had declared at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct DeclaredLanguage {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub language: Language,
    pub expires_at: Option<Time>,
}

/// The format that the input stated for a video at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StatedFormat {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub format: VideoFormat,
    pub expires_at: Option<Time>,
}

/// The API left out a video that it had known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Absence {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub expires_at: Option<Time>,
}

/// A channel's counts at one time.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ChannelReading {
    pub channel_id: Option<CompactString>,
    /// Its name.
    pub channel: Option<CompactString>,
    pub at: Time,
    pub source: SourceId,
    pub subscribers: Option<Count>,
    pub views: Option<Count>,
    pub videos: Option<Count>,
    pub expires_at: Option<Time>,
}

same_fields!(ChartPosition { video, at, source, region, category, rank, expires_at });
same_fields!(DeclaredLanguage { video, at, source, language, expires_at });
same_fields!(StatedFormat { video, at, source, format, expires_at });
same_fields!(Absence { video, at, source, expires_at });
same_fields!(ChannelReading { channel_id, channel, at, source, subscribers, views, videos, expires_at });

impl From<SideFact> for internal::Fact {
    fn from(fact: SideFact) -> Self {
        match fact {
            SideFact::Position(position) => Self::Position(position.into()),
            SideFact::Language(language) => Self::Language(language.into()),
            SideFact::Format(format) => Self::Format(format.into()),
            SideFact::Absence(absence) => Self::Absence(absence.into()),
            SideFact::Channel(reading) => Self::Channel((*reading).into()),
            SideFact::Later(fact) => *fact,
        }
    }
}

impl From<ChannelReading> for SideFact {
    fn from(reading: ChannelReading) -> Self {
        Self::Channel(Box::new(reading))
    }
}

impl SideFact {
    pub(super) fn of(fact: internal::Fact) -> Self {
        match fact {
            internal::Fact::Position(position) => Self::Position(position.into()),
            internal::Fact::Language(language) => Self::Language(language.into()),
            internal::Fact::Format(format) => Self::Format(format.into()),
            internal::Fact::Absence(absence) => Self::Absence(absence.into()),
            internal::Fact::Channel(reading) => Self::Channel(Box::new(reading.into())),
            later => Self::Later(Box::new(later)),
        }
    }

    pub fn video(&self) -> Option<VideoId> {
        internal::Fact::from(self.clone()).video()
    }

    /// When it was observed.
    pub fn at(&self) -> Time {
        internal::Fact::from(self.clone()).at()
    }

    pub fn expires_at(&self) -> Option<Time> {
        internal::Fact::from(self.clone()).expires_at()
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
}

impl ChannelReading {
    /// A channel is its id, or else its name.
    pub fn channel_key(&self) -> Option<&CompactString> {
        self.channel_id.as_ref().or(self.channel.as_ref())
    }

    /// The reason to reject this reading, if there is one.
    pub fn check(&self, now: Time) -> Result<(), String> {
        internal::ChannelReading::from(self.clone()).check(now)
    }
}
