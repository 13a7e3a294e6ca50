//! The records that the analyses get.

use std::cmp::Reverse;
use std::sync::Arc;

use compact_str::CompactString;
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use tubeflow_events::internal::{Profile, TitleTraits, Words};
use tubeflow_events::{Category, Count, Counts, Day, Language, Links, Region, SourceId, Time, VideoFormat, VideoId};

pub type Regions = SmallVec<[Region; 8]>;

/// A video's current state. Videos sort by their ids.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Video {
    pub id: VideoId,
    /// The profile's category, or else `Unknown`.
    pub category: Category,
    /// The latest value of each descriptive field.
    pub profile: Profile,
    pub title: Option<Arc<TitleTraits>>,
    pub description: Option<Words>,
    pub declared_language: Option<Language>,
    pub stated_format: Option<VideoFormat>,
    /// The current reading.
    pub reading: Option<(Time, Counts)>,
    /// Those in which it has a reading, in order.
    pub regions: Regions,
    pub chart_run: Option<Box<ChartRun>>,
    /// The API has left it out since its current reading, so it is deleted or private.
    pub has_vanished: bool,
}

impl Video {
    /// Only for a video with a reading.
    pub fn counts(&self) -> &Counts {
        &self.reading.as_ref().expect("only the videos with a reading are analysed").1
    }

    pub fn channel_key(&self) -> Option<&CompactString> {
        self.profile.channel_key()
    }

    /// For counting channels. A video of an unknown channel counts as a channel of its own.
    pub fn channel_or_own_id(&self) -> CompactString {
        self.channel_key().cloned().unwrap_or_else(|| self.id.to_text())
    }

    /// The time from which its age counts, unless that is known only roughly. A stream is published when it is scheduled.
    pub fn start(&self) -> Option<Time> {
        self.profile.starts_at.or(self.profile.published_at.filter(|_| self.profile.rough_published_at.is_none()))
    }

    /// The declared language, or else the detected one.
    pub fn language(&self) -> Option<&str> {
        self.declared_language.as_ref().map(Language::as_str).or_else(|| self.title.as_ref()?.language.as_deref())
    }

    /// The stated format, or else the one that its length suggests.
    pub fn format(&self) -> Option<VideoFormat> {
        self.stated_format.or_else(|| self.profile.guess_format())
    }

    /// VADER knows only English, and would score the words that other languages spell alike.
    pub fn sentiment(&self) -> Option<i16> {
        self.title.as_ref()?.sentiment.filter(|_| self.language() == Some("en"))
    }
}

/// A video's time on YouTube's own charts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ChartRun {
    pub first: Time,
    pub days: u32,
    /// The regions in order, each with its first day.
    pub arrivals: Box<[(Region, Day)]>,
}

impl ChartRun {
    /// Joined by spaces.
    pub fn regions(&self) -> CompactString {
        Vec::from_iter(self.arrivals.iter().map(|(region, _)| region.as_str())).join(" ").into()
    }
}

/// A video's whole list of links.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct OutLinks {
    pub video: VideoId,
    /// Absent without a reading.
    pub category: Option<Category>,
    pub targets: Links,
}

/// A reading with the video's speed at its time, if that is above zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Sighting {
    pub region: Region,
    pub at: Time,
    pub category: Category,
    pub speed: Option<Speed>,
}

/// A video's speed. The fastest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Speed {
    pub views_per_hour: Reverse<OrderedFloat<f64>>,
    pub video: VideoId,
    /// It is the gain since an earlier reading, and not the average since publication.
    pub is_measured: bool,
}

/// A video as one source alone has it, if that source has a reading of it or links from it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Appearance {
    pub source: SourceId,
    /// The video's current channel, whatever this source says. Absent without a reading.
    pub channel_key: Option<CompactString>,
    /// The times of the source's first and last reading, and the views at the last.
    pub readings: Option<(Time, Time, Count)>,
    pub links: u32,
}
