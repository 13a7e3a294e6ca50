//! The JSON messages on the Kafka topics. `docs/topics.md` is their reference.

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use super::{Batch, Observation, Parcel};
use crate::{Reject, SourceProgress, Time, internal, messages};

pub use crate::messages::{Message as Outgoing, VERSION};

/// The topics that came with version 0.1.1.
pub const SIDE_TOPICS: [&str; 5] = ["chart_positions", "languages", "formats", "absences", "channels"];

/// The topics of version 0.1.0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Topic {
    Videos,
    Statistics,
    Links,
    Sources,
    Rejects,
}

impl Topic {
    pub const ALL: [Self; 5] = [Self::Videos, Self::Statistics, Self::Links, Self::Sources, Self::Rejects];

    pub fn name(self) -> &'static str {
        messages::FIRST_TOPICS[self as usize]
    }
}

pub struct Message {
    pub topic: Topic,
    pub key: CompactString,
    pub payload: Vec<u8>,
}

#[derive(Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "nearly every message is an observation")]
pub enum Decoded {
    Observation(Observation),
    Source(SourceProgress),
    Reject(Reject),
}

/// The messages that carry a batch: up to three for an observation.
pub fn encode(batch: &Batch) -> impl Iterator<Item = Message> {
    let messages: Vec<_> = encode_parcel(&batch.clone().into()).collect();
    messages.into_iter().filter_map(|Outgoing { topic, key, payload }| {
        Some(Message { topic: Topic::ALL.into_iter().find(|own| own.name() == topic)?, key, payload })
    })
}

pub fn encode_parcel(parcel: &Parcel) -> impl Iterator<Item = Outgoing> {
    Vec::from_iter(messages::encode(&parcel.clone().into())).into_iter()
}

/// Reads one message of a `Topic`, or gives the reason to reject it.
pub fn decode(bytes: &[u8], now: Time) -> Result<Decoded, String> {
    let Batch { mut observations, mut sources, mut rejects, .. } = decoded(bytes, now)?.batch;
    (observations.pop().map(Decoded::Observation))
        .or(sources.pop().map(Decoded::Source))
        .or(rejects.pop().map(Decoded::Reject))
        .ok_or_else(|| "not a tubeflow message: its topic came after version 0.1.0".to_owned())
}

/// Adds one message of any topic to a parcel, or gives the reason to reject it.
pub fn decode_into(parcel: &mut Parcel, bytes: &[u8], now: Time) -> Result<(), String> {
    let mut next = decoded(bytes, now)?;
    (next.batch.backlog, next.batch.ends_step) = (parcel.batch.backlog, parcel.batch.ends_step);
    parcel.append(next);
    Ok(())
}

fn decoded(bytes: &[u8], now: Time) -> Result<Parcel, String> {
    let mut batch = internal::Batch::default();
    messages::decode(&mut batch, bytes, now).map(|()| batch.into())
}
