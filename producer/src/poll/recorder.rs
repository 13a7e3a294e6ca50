//! Turns the API's items into facts, each with the time at which it expires.

use serde_json::Value;
use tubeflow_events::internal::{Absence, ChannelReading, ChartPosition, Fact, Observation, Profile};
use tubeflow_events::{Category, Rank, Region, SourceId, Time, VideoId};

use crate::formats::{Catalog, Content, Context, Fields, json};
use crate::outlet::Batcher;

/// A video's place on the chart of a category, or of `All`.
pub type Place = (Category, Rank);

/// For how many seconds polled data is kept. If the two differ, an item gives a fact for each.
#[derive(Clone, Copy)]
pub struct Keep {
    pub texts: i64,
    pub counts: i64,
}

pub struct Recorder<'a> {
    pub batcher: &'a Batcher<'a>,
    keep: Keep,
    catalog: Catalog<'static>,
    records: i64,
}

impl<'a> Recorder<'a> {
    pub fn new(batcher: &'a Batcher<'a>, keep: Keep) -> Self {
        Self { batcher, keep, catalog: Catalog::new(&[]), records: 0 }
    }

    /// Returns all that the item says, unless it is rejected.
    pub fn video(&mut self, item: &Value, region: Region, at: Time, place: Option<Place>) -> Option<Observation> {
        let context = Context { on_chart: Some(place.is_some()), ..Context::new(Some(at), region) };
        let (fields, whole) = self.read(item, |fields, source| context.observation(fields, source, at))?;
        let Observation { video, source, reading, .. } = whole;
        let mut texts = Observation { expires_at: Some(at.plus(self.keep.texts)), ..whole.clone() };

        let Profile { channel_id, published_at, starts_at, length_seconds, .. } = whole.profile.clone();
        let profile = Profile { channel_id, published_at, starts_at, length_seconds, ..Profile::default() };
        let expires_at = Some(at.plus(self.keep.counts));
        let counts = Observation { expires_at, profile, reading, ..Observation::new(video, at, source) };

        let position =
            place.map(|(category, rank)| ChartPosition { video, at, source, region, category, rank, expires_at });
        let is_text = |fact: &Fact| matches!(fact, Fact::Language(_));
        let others = (context.other_facts(&fields, &texts).filter(is_text))
            .chain(context.other_facts(&fields, &counts).filter(|fact| !is_text(fact)))
            .chain(position.map(Fact::from));
        let observations = if texts.expires_at == expires_at {
            vec![texts]
        } else if counts == (Observation { expires_at, ..whole.clone() }) {
            vec![counts]
        } else {
            texts.reading = None;
            vec![texts, counts]
        };
        self.batcher.accept(observations.into_iter().map(Fact::from).chain(others));
        Some(whole)
    }

    pub fn absence(&mut self, video: VideoId, at: Time) {
        let (source, expires_at) = (self.batcher.id(), Some(at.plus(self.keep.counts)));
        self.batcher.add([Absence { video, at, source, expires_at }.into()]);
    }

    pub fn channel(&mut self, item: &Value, at: Time) {
        let context = Context::new(Some(at), Region::UNKNOWN);
        let Some((_, reading)) = self.read(item, |fields, source| context.channel_reading(fields, source, at)) else {
            return;
        };
        let named = ChannelReading { expires_at: Some(at.plus(self.keep.texts)), ..reading };
        let nameless = ChannelReading { channel: None, expires_at: Some(at.plus(self.keep.counts)), ..named.clone() };
        let nameless = (self.keep.counts != self.keep.texts).then_some(nameless);
        self.batcher.accept(nameless.into_iter().chain([named]).map(Fact::from));
    }

    /// The item's fields and what `interpret` makes of them, or else the item is rejected.
    fn read<'i, T>(
        &mut self,
        item: &'i Value,
        interpret: impl FnOnce(&Fields, SourceId) -> Result<T, String>,
    ) -> Option<(Fields<'i>, T)> {
        static NOTHING_AROUND: json::Surroundings =
            json::Surroundings { stand_ins: Vec::new(), reply: None, list: None };
        self.records += 1;
        let read = match json::content(item, &NOTHING_AROUND, &mut self.catalog) {
            Some(Content::Fields(fields)) => interpret(&fields, self.batcher.id()).map(|made| (fields, made)),
            _ => Err(format!("an item that was not asked for: {}", item["kind"])),
        };
        // Rejects never expire, so they keep the id alone.
        read.inspect_err(|reason| self.batcher.reject(self.records, reason, &item["id"].to_string())).ok()
    }
}
