use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::internal::Wording;
use crate::{Category, Count, Counts, Links, Region, SourceId, Tags, Time, VideoId};

pub(crate) const MOST_TAGS: usize = 1000;
const MOST_LINKS: usize = 10_000;
/// Names become keys in Postgres, where an index entry holds 2,704 bytes.
pub(crate) const LONGEST_NAME: usize = 1000;

/// Even if each byte needs escaping, a message then fits Kafka's default limit of 1 MB.
const MOST_TEXT: usize = 128 * 1024;

/// What one record of input says about one video at one time.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Observation {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub expires_at: Option<Time>,
    pub profile: Profile,
    pub reading: Option<Reading>,
    /// The related list, if the record states one. An empty list is a statement too.
    pub related: Option<Links>,
    /// The links in the description, if there is a description.
    pub mentioned: Option<Links>,
    /// Ingest stores these two and takes them out, so that the dataflow holds no long text.
    pub title: Option<String>,
    pub description: Option<String>,
    /// What ingest puts in their place.
    pub wording: Option<Arc<Wording>>,
}

/// The short descriptive fields. An absent one is unknown, and never replaces a known one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Profile {
    pub category: Option<Category>,
    pub channel: Option<CompactString>,
    pub channel_id: Option<CompactString>,
    pub published_at: Option<Time>,
    /// One that was reckoned back from words such as "a year ago". It counts only where no `published_at` is known.
    pub rough_published_at: Option<Time>,
    /// When a stream or a premiere began. Of one that is still waiting, the earliest time at which it can.
    pub starts_at: Option<Time>,
    pub length_seconds: Option<Count>,
    pub size_bytes: Option<Count>,
    pub tags: Option<Tags>,
}

impl Profile {
    /// A channel is its id, or else its name.
    pub fn channel_key(&self) -> Option<&CompactString> {
        self.channel_id.as_ref().or(self.channel.as_ref())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Reading {
    pub region: Region,
    pub counts: Counts,
    pub on_chart: bool,
    /// The step to which the views were rounded, which is 100,000 for `1.2M`.
    pub rounded_to: Option<Count>,
}

impl Reading {
    pub fn exact(region: Region, counts: Counts, on_chart: bool) -> Self {
        Self { region, counts, on_chart, rounded_to: None }
    }
}

impl Observation {
    /// One that says nothing yet.
    pub fn new(video: VideoId, at: Time, source: SourceId) -> Self {
        let (expires_at, profile, reading, related, mentioned, title, description, wording) = Default::default();
        Self { video, at, source, expires_at, profile, reading, related, mentioned, title, description, wording }
    }

    /// Whether it describes its video. One that says nothing at all does, since it shows that the video exists.
    pub fn is_description(&self) -> bool {
        self.profile != Profile::default() || self.reading.is_none() && self.related.is_none()
    }

    /// Sets the title, the description and the links that the description states.
    pub fn set_text(&mut self, title: Option<&str>, description: Option<&str>) {
        let owned = |text: Option<&str>| Some(crate::clean_text(text?)?.into_owned());
        self.title = owned(title);
        self.description = owned(description);
        self.mentioned = self.description.as_ref().map(|text| Links::in_description(self.video, text));
    }

    pub fn text_bytes(&self) -> usize {
        [&self.title, &self.description].into_iter().flatten().map(String::len).sum()
    }

    /// The reason to reject this observation, if there is one, whichever way it came in.
    pub fn check(&self, now: Time) -> Result<(), String> {
        let Self { at, profile, related, mentioned, .. } = self;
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
