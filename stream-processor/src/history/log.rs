//! One video's facts, packed.

use std::sync::Arc;

use bytemuck::cast_slice;
use foldhash::HashMap;
use memchr::memmem;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Count, Fact, Links, Reading, SourceId, Tags, Time, VideoId, Wording, packed};

use crate::store::Keyed;

/// A fact without its video.
#[derive(Clone, Copy, PartialEq)]
pub struct Entry<'a> {
    pub at: Time,
    pub source: SourceId,
    pub reading: Option<Reading>,
    pub profile: Profile<'a>,
    pub related: Option<&'a [VideoId]>,
    pub text: Option<&'a Text>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Profile<'a> {
    pub category: Option<&'a str>,
    pub channel: Option<&'a str>,
    pub channel_id: Option<&'a str>,
    pub published_at: Option<Time>,
    pub length_seconds: Option<Count>,
    pub size_bytes: Option<Count>,
}

/// This is not packed, since the sink holds the same allocations.
#[derive(Clone, Default, PartialEq)]
pub struct Text {
    pub tags: Option<Tags>,
    pub mentioned: Option<Links>,
    pub wording: Option<Arc<Wording>>,
}

/// An entry is a `Head`, and then its details, unless the same bytes are in the log already.
pub struct Log {
    pub video: VideoId,
    bytes: Vec<u8>,
    /// The first so many bytes are what the last report was derived from.
    reported: u32,
    #[expect(clippy::box_collection, reason = "a crawl has no text, and this is a third of the size")]
    texts: Option<Box<Vec<Text>>>,
}

/// The time and source, unless they are the first entry's, as they are for the three messages of a crawl's line. It
/// ends in the length of the details, and their start if they are not next.
type Head = (Option<Origin>, Option<Reading>, usize, Option<usize>);
type Origin = (Time, SourceId);
/// With the index of the text, and whether there is a related list. That list's bytes follow.
type Details<'a> = (Profile<'a>, Option<usize>, bool);

/// Room to pack an entry in.
#[derive(Default)]
pub struct Buffers {
    details: Vec<u8>,
    entry: Vec<u8>,
}

impl Keyed for Log {
    type Key = VideoId;

    fn key(&self) -> &VideoId {
        &self.video
    }

    fn empty(video: VideoId) -> Self {
        Self { video, bytes: Vec::new(), reported: 0, texts: None }
    }
}

impl Log {
    pub fn add(&mut self, fact: &Fact, buffers: &mut Buffers) {
        let Fact { at, source, reading, ref profile, ref related, .. } = *fact;
        let text =
            Text { tags: profile.tags.clone(), mentioned: fact.mentioned.clone(), wording: fact.wording.clone() };
        let profile = Profile {
            category: profile.category.as_ref().map(Category::as_str),
            channel: profile.channel.as_deref(),
            channel_id: profile.channel_id.as_deref(),
            published_at: profile.published_at,
            length_seconds: profile.length_seconds,
            size_bytes: profile.size_bytes,
        };
        let (related, text) = (related.as_deref(), Some(&text).filter(|text| **text != Text::default()));
        self.push(Entry { at, source, reading, profile, related, text }, buffers);
    }

    /// Takes out one equal entry for each of `gone`.
    pub fn remove(&mut self, gone: &Self, buffers: &mut Buffers) {
        let (mut by_time, mut rest) = (HashMap::<Time, Vec<Entry>>::default(), Self::empty(self.video));
        gone.entries().for_each(|entry| by_time.entry(entry.at).or_default().push(entry));
        for entry in self.entries() {
            let gone = by_time.get_mut(&entry.at);
            match gone.and_then(|gone| Some((gone.iter().position(|other| *other == entry)?, gone))) {
                Some((index, gone)) => drop(gone.swap_remove(index)),
                None => rest.push(entry, buffers),
            }
        }
        *self = rest;
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.unpack(&self.bytes)
    }

    pub fn reported_entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.unpack(&self.bytes[..self.reported as usize])
    }

    /// Brings the start of the log into the cache.
    pub fn warm(&self) {
        let last = self.bytes.len().saturating_sub(1);
        std::hint::black_box([0, 64, 128, 192, 256].map(|at| self.bytes.get(last.min(at)).copied()));
    }

    pub fn is_reported(&self) -> bool {
        self.bytes.len() == self.reported as usize
    }

    pub fn mark_reported(&mut self) {
        self.reported = packed::length(&self.bytes);
    }

    fn push(&mut self, entry: Entry, Buffers { details, entry: whole }: &mut Buffers) {
        let text = entry.text.map(|text| {
            let texts = self.texts.get_or_insert_default();
            texts.iter().rposition(|known| known == text).unwrap_or_else(|| {
                texts.reserve_exact(1);
                texts.push(text.clone());
                texts.len() - 1
            })
        });
        details.clear();
        packed::write(details, &(entry.profile, text, entry.related.is_some()));
        details.extend_from_slice(cast_slice(entry.related.unwrap_or_default()));
        let start = if self.bytes.len() < details.len() { None } else { memmem::find(&self.bytes, details) };
        whole.clear();
        let origin = Some((entry.at, entry.source)).filter(|&origin| Some(origin) != self.first_origin());
        packed::write(whole, &(origin, entry.reading, details.len(), start));
        whole.extend_from_slice(if start.is_none() { details } else { &[] });
        packed::append(&mut self.bytes, whole);
    }

    fn first_origin(&self) -> Option<Origin> {
        (!self.bytes.is_empty()).then(|| packed::take(&mut &self.bytes[..]))?
    }

    fn unpack<'a>(&'a self, mut rest: &'a [u8]) -> impl Iterator<Item = Entry<'a>> {
        let mut first = None;
        std::iter::from_fn(move || {
            let (origin, reading, length, start): Head = (!rest.is_empty()).then(|| packed::take(&mut rest))?;
            first = first.or(origin);
            let (at, source) = origin.or(first)?;
            let mut details = match start {
                Some(start) => &self.bytes[start..][..length],
                None => rest.split_off(..length)?,
            };
            let (profile, text, has_related): Details = packed::take(&mut details);
            let text = text.zip(self.texts.as_ref()).map(|(index, texts)| &texts[index]);
            Some(Entry { at, source, reading, profile, related: has_related.then(|| cast_slice(details)), text })
        })
    }
}
