use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use super::Wording;
use crate::{Category, Count, Counts, Links, Region, SourceId, Tags, Time, VideoFormat, VideoId, internal};

/// What one record of input says about one video at one time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observation {
    pub fact: Fact,
    pub title: Option<String>,
    pub description: Option<String>,
    pub expires_at: Option<Time>,
}

/// The part of an observation that the dataflow sees.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fact {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub profile: Profile,
    pub reading: Option<Reading>,
    /// The related list, if the record states one. An empty list is a statement too.
    pub related: Option<Links>,
    /// The links in the description, if there is a description.
    pub mentioned: Option<Links>,
    /// Filled in by ingest.
    pub wording: Option<Arc<Wording>>,
}

/// The short descriptive fields. An absent one is unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Profile {
    pub category: Option<Category>,
    pub channel: Option<CompactString>,
    pub channel_id: Option<CompactString>,
    pub published_at: Option<Time>,
    pub length_seconds: Option<Count>,
    pub size_bytes: Option<Count>,
    pub tags: Option<Tags>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Reading {
    pub region: Region,
    pub counts: Counts,
    pub on_chart: bool,
}

same_fields!(
    Profile { category, channel, channel_id, published_at, length_seconds, size_bytes, tags }..Self::default()
);
same_fields!(Reading { region, counts, on_chart }..Self::exact(region, counts, on_chart));

impl From<Observation> for internal::Observation {
    fn from(Observation { fact, title, description, expires_at }: Observation) -> Self {
        let mut new = Self::new(fact.video, fact.at, fact.source);
        (new.profile, new.reading) = (fact.profile.into(), fact.reading.map(Into::into));
        (new.related, new.mentioned) = (fact.related, fact.mentioned);
        new.wording = fact.wording.map(|wording| Arc::new(wording.as_ref().into()));
        Self { title, description, expires_at, ..new }
    }
}

impl From<internal::Observation> for Observation {
    fn from(own: internal::Observation) -> Self {
        let fact = Fact {
            video: own.video,
            at: own.at,
            source: own.source,
            profile: own.profile.into(),
            reading: own.reading.map(Into::into),
            related: own.related,
            mentioned: own.mentioned,
            wording: own.wording.map(|wording| Arc::new(wording.as_ref().into())),
        };
        Self { fact, title: own.title, description: own.description, expires_at: own.expires_at }
    }
}

impl Fact {
    /// A fact that says nothing yet.
    pub fn new(video: VideoId, at: Time, source: SourceId) -> Self {
        Observation::from(internal::Observation::new(video, at, source)).fact
    }
}

impl Observation {
    pub fn new(fact: Fact) -> Self {
        Self { fact, title: None, description: None, expires_at: None }
    }

    /// Sets the title, the description and the links that the description states.
    pub fn set_text(&mut self, title: Option<&str>, description: Option<&str>) {
        let mut texts = internal::Observation::new(self.fact.video, self.fact.at, self.fact.source);
        texts.set_text(title, description);
        (self.title, self.description, self.fact.mentioned) = (texts.title, texts.description, texts.mentioned);
    }

    pub fn text_bytes(&self) -> usize {
        [&self.title, &self.description].into_iter().flatten().map(String::len).sum()
    }

    /// The reason to reject this observation, if there is one.
    pub fn check(&self, now: Time) -> Result<(), String> {
        internal::Observation::from(self.clone()).check(now)
    }
}

impl VideoFormat {
    /// By the length that a Short could have when the video was published. `None` if the length is unknown.
    pub fn guess(profile: &Profile) -> Option<Self> {
        internal::Profile::from(profile.clone()).guess_format()
    }
}
