//! Turns the API's items into facts, each with the time at which it expires.

use serde_json::Value;
use tubeflow_events::{
    Absence, Category, ChannelReading, ChartPosition, Fact, Observation, Profile, Rank, Region, SideFact, SourceId,
    Time, VideoId,
};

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
    pub fn video(&mut self, item: &Value, region: Region, at: Time, place: Option<Place>) -> Option<Fact> {
        let context = Context { on_chart: Some(place.is_some()), ..Context::new(Some(at), region) };
        let (fields, mut texts) = self.read(item, |fields, source| context.observation(fields, source, at))?;
        let whole = texts.fact.clone();
        let Fact { video, source, reading, .. } = whole;
        texts.expires_at = Some(at.plus(self.keep.texts));

        let Profile { channel_id, published_at, length_seconds, .. } = whole.profile.clone();
        let profile = Profile { channel_id, published_at, length_seconds, ..Profile::default() };
        let expires_at = Some(at.plus(self.keep.counts));
        let counts =
            Observation { expires_at, ..Observation::new(Fact { profile, reading, ..Fact::new(video, at, source) }) };

        let position =
            place.map(|(category, rank)| ChartPosition { video, at, source, region, category, rank, expires_at });
        let side_facts = (context.side_facts(&fields, &texts).filter(|fact| fact.language().is_some()))
            .chain(context.side_facts(&fields, &counts).filter(|fact| fact.language().is_none()))
            .chain(position.map(SideFact::Position));
        if texts.expires_at == counts.expires_at {
            self.batcher.accept(Some(texts), side_facts);
        } else {
            if texts.fact != counts.fact || texts.text_bytes() > 0 {
                texts.fact.reading = None;
                self.batcher.add(texts);
            }
            self.batcher.accept(Some(counts), side_facts);
        }
        Some(whole)
    }

    pub fn absence(&mut self, video: VideoId, at: Time) {
        let (source, expires_at) = (self.batcher.id(), Some(at.plus(self.keep.counts)));
        self.batcher.add_side_facts([SideFact::Absence(Absence { video, at, source, expires_at })]);
    }

    pub fn channel(&mut self, item: &Value, at: Time) {
        let context = Context::new(Some(at), Region::UNKNOWN);
        let Some((_, reading)) = self.read(item, |fields, source| context.channel_reading(fields, source, at)) else {
            return;
        };
        let named = ChannelReading { expires_at: Some(at.plus(self.keep.texts)), ..reading };
        let nameless = ChannelReading { channel: None, expires_at: Some(at.plus(self.keep.counts)), ..named.clone() };
        let nameless = (self.keep.counts != self.keep.texts).then_some(nameless);
        self.batcher.accept(None, nameless.into_iter().chain([named]).map(SideFact::from));
    }

    /// The item's fields and what `interpret` makes of them, or else the item is rejected.
    fn read<'i, T>(
        &mut self,
        item: &'i Value,
        interpret: impl FnOnce(&Fields, SourceId) -> Result<T, String>,
    ) -> Option<(Fields<'i>, T)> {
        static NOTHING_AROUND: json::Surroundings = json::Surroundings { stand_ins: Vec::new(), reply: None };
        self.records += 1;
        let read = match json::content(item, &NOTHING_AROUND, &mut self.catalog) {
            Some(Content::Fields(fields)) => interpret(&fields, self.batcher.id()).map(|made| (fields, made)),
            _ => Err(format!("an item that was not asked for: {}", item["kind"])),
        };
        // Rejects never expire, so they keep the id alone.
        read.inspect_err(|reason| self.batcher.reject(self.records, reason, &item["id"].to_string())).ok()
    }
}
