use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::{Category, Count, Counts, Links, Region, SourceId, Tags, Time, VideoId, Wording};

pub(crate) const MOST_TAGS: usize = 1000;
const MOST_LINKS: usize = 10_000;
/// Names become keys in Postgres, where an index entry holds 2,704 bytes.
pub(crate) const LONGEST_NAME: usize = 1000;

/// Even if each byte needs escaping, a message then fits Kafka's default limit of 1 MB.
const MOST_TEXT: usize = 128 * 1024;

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
    /// Filled in by ingest, which knows whether it has seen the text before.
    pub wording: Option<Arc<Wording>>,
}

/// The short descriptive fields. An absent one is unknown, and never replaces a known one.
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

impl Fact {
    /// A fact that says nothing yet.
    pub fn new(video: VideoId, at: Time, source: SourceId) -> Self {
        Self {
            video,
            at,
            source,
            profile: Profile::default(),
            reading: None,
            related: None,
            mentioned: None,
            wording: None,
        }
    }
}

impl Observation {
    pub fn new(fact: Fact) -> Self {
        Self { fact, title: None, description: None, expires_at: None }
    }

    /// Sets the title, the description and the links that the description states.
    pub fn set_text(&mut self, title: Option<&str>, description: Option<&str>) {
        let owned = |text: Option<&str>| Some(crate::clean_text(text?)?.into_owned());
        self.title = owned(title);
        self.description = owned(description);
        self.fact.mentioned = self.description.as_ref().map(|text| Links::in_description(self.fact.video, text));
    }

    pub fn text_bytes(&self) -> usize {
        [&self.title, &self.description].into_iter().flatten().map(String::len).sum()
    }

    /// The reason to reject this observation, if there is one, whichever way it came in.
    pub fn check(&self, now: Time) -> Result<(), String> {
        let Fact { at, profile, related, mentioned, .. } = &self.fact;
        check_time(*at, now)?;
        if [related, mentioned].into_iter().flatten().any(|links| links.len() > MOST_LINKS) {
            return Err(format!("more than {MOST_LINKS} links"));
        }
        let tags = || profile.tags.iter().flat_map(Tags::iter);
        if tags().count() > MOST_TAGS {
            return Err(format!("more than {MOST_TAGS} tags"));
        }
        if self.text_bytes() + tags().map(str::len).sum::<usize>() > MOST_TEXT {
            return Err(format!("title, description and tags are longer than {MOST_TEXT} bytes"));
        }
        let category = profile.category.as_ref().map(Category::as_str);
        let names = [category, profile.channel.as_deref(), profile.channel_id.as_deref()];
        if names.into_iter().flatten().chain(tags()).any(|name| name.len() > LONGEST_NAME) {
            return Err(format!("a category, channel or tag is longer than {LONGEST_NAME} bytes"));
        }
        Ok(())
    }
}

pub(crate) fn check_time(at: Time, now: Time) -> Result<(), String> {
    if at > now.plus(2 * Time::DAY) { Err(format!("time is more than two days ahead of now: {at}")) } else { Ok(()) }
}
