//! The fields of the messages, and which of them are a video's descriptive fields.

use std::borrow::Cow;

use compact_str::{CompactString, ToCompactString};
use serde::{Deserialize, Serialize};

use crate::internal::Profile;
use crate::{Category, Count, Tags, Time, clean_text};

macro_rules! payload {
    ($($field:ident: $type:ty,)*) => {
        /// The fields of every topic in one struct, which serde reads in one pass.
        #[derive(Default, Serialize, Deserialize)]
        pub struct Payload<'a> {
            $(#[serde(skip_serializing_if = "Option::is_none")] pub $field: Option<$type>,)*
        }
    };
}

payload! {
    version: u32,
    topic: Cow<'a, str>,
    source: CompactString,
    video_id: CompactString,
    observed_at: CompactString,
    expires_at: CompactString,

    title: Cow<'a, str>,
    description: Cow<'a, str>,
    tags: Vec<CompactString>,
    category: CompactString,
    channel: CompactString,
    channel_id: CompactString,
    published_at: CompactString,
    rough_published_at: CompactString,
    starts_at: CompactString,
    length_seconds: i64,
    size_bytes: i64,

    region: CompactString,
    on_chart: bool,
    views: i64,
    views_rounded_to: i64,
    likes: i64,
    dislikes: i64,
    comments: i64,
    rating: f64,
    ratings: i64,

    related: Vec<CompactString>,

    rank: i64,

    language: CompactString,

    format: CompactString,

    subscribers: i64,
    videos: i64,

    name: Cow<'a, str>,
    accepted: i64,
    same_as: CompactString,
    content: CompactString,
    loading: bool,
    source_path: Cow<'a, str>,
    load_id: CompactString,
    is_partial: bool,
    study: CompactString,
    line: i64,
    reason: Cow<'a, str>,
    record: Cow<'a, str>,
}

impl Payload<'_> {
    pub fn profile(&self) -> Result<Profile, String> {
        let name = |name: &Option<CompactString>| Some(clean_text(name.as_ref()?)?.into());
        let positive = |count: Option<i64>| count.filter(|&count| count > 0).and_then(Count::new);
        Ok(Profile {
            category: self.category.as_deref().and_then(Category::new),
            channel: name(&self.channel),
            channel_id: name(&self.channel_id),
            published_at: time(&self.published_at, "published_at")?,
            rough_published_at: time(&self.rough_published_at, "rough_published_at")?,
            starts_at: time(&self.starts_at, "starts_at")?,
            length_seconds: positive(self.length_seconds),
            size_bytes: positive(self.size_bytes),
            tags: Tags::new(self.tags.iter().flatten().map(CompactString::as_str)),
        })
    }

    pub fn of_profile(profile: &Profile) -> Self {
        Self {
            tags: profile.tags.as_ref().map(|tags| tags.iter().map(Into::into).collect()),
            category: profile.category.as_ref().map(|category| category.as_str().into()),
            channel: profile.channel.clone(),
            channel_id: profile.channel_id.clone(),
            published_at: profile.published_at.map(|time| time.to_compact_string()),
            rough_published_at: profile.rough_published_at.map(|time| time.to_compact_string()),
            starts_at: profile.starts_at.map(|time| time.to_compact_string()),
            length_seconds: profile.length_seconds.map(Count::get),
            size_bytes: profile.size_bytes.map(Count::get),
            ..Self::default()
        }
    }
}

/// Here and below, `field` is the field's name, for the error.
pub fn required<T>(value: Option<T>, field: &str) -> Result<T, String> {
    value.ok_or_else(|| format!("not a tubeflow message: no {field}"))
}

pub fn time(text: &Option<CompactString>, field: &str) -> Result<Option<Time>, String> {
    text.as_deref().map(str::parse).transpose().map_err(|cause| format!("bad {field}: {cause}"))
}
