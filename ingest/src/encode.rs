//! Observations as rows. A row's digest is taken over its encoded fields, and is its first field.

use tubeflow_database::copy::CopyBuffer;
use tubeflow_events::{Category, Count, Counts, Links, Observation, VideoId};
use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::{Digest, Known};

/// Adds the row of `facts.observations` unless it is `known`, and tells whether it was new.
pub fn observation(observation: &Observation, text: Option<Digest>, rows: &mut CopyBuffer, known: &mut Known) -> bool {
    let Observation { fact, expires_at, .. } = observation;
    let source = fact.source;
    let count = |count: Option<Count>| count.map(|count| count.get().to_be_bytes());
    let counts = fact.reading.map(|reading| reading.counts);
    let counted = |field: fn(Counts) -> Option<Count>| count(counts.and_then(field));

    let start = rows.0.len();
    rows.start_row(21);
    rows.field(Some(Digest::default()));
    let digest_end = rows.0.len();
    rows.field(Some(source.0.to_be_bytes()));
    let identity = rows.0.len();
    rows.field(Some(fact.video.to_ascii()));
    rows.time(Some(fact.at));
    rows.time(*expires_at);
    rows.field(fact.reading.as_ref().map(|reading| reading.region.as_str()));
    rows.field(fact.reading.map(|reading| [u8::from(reading.on_chart)]));
    rows.field(counted(|counts| Some(counts.views)));
    rows.field(counted(|counts| counts.likes));
    rows.field(counted(|counts| counts.comments));
    rows.field(counted(|counts| counts.dislikes));
    rows.field(counts.and_then(|counts| counts.rating).map(|rating| rating.get().to_be_bytes()));
    rows.field(counted(|counts| counts.ratings));
    rows.field(fact.profile.category.as_ref().map(Category::as_str));
    rows.field(fact.profile.channel.as_ref());
    rows.field(fact.profile.channel_id.as_ref());
    rows.time(fact.profile.published_at);
    rows.field(count(fact.profile.length_seconds));
    rows.field(count(fact.profile.size_bytes));
    rows.field(fact.related.as_ref().map(joined));
    rows.field(text);
    // A stream gets a new provisional id each time, and piping it in again must add nothing.
    let seed = if source.is_provisional() { 1 } else { source.0 as u64 };
    let digest = xxh3_128_with_seed(&rows.0[identity..], seed).to_be_bytes();
    rows.0[digest_end - digest.len()..digest_end].copy_from_slice(&digest);
    let is_new = known.insert(digest);
    if !is_new {
        rows.0.truncate(start);
    }
    is_new
}

pub fn joined(links: &Links) -> Vec<u8> {
    let mut joined = Vec::with_capacity(links.len() * (VideoId::LEN + 1));
    for id in links.iter() {
        joined.extend_from_slice(&id.to_ascii());
        joined.push(b' ');
    }
    joined.pop();
    joined
}
