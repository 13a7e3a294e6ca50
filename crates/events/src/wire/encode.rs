use compact_str::{CompactString, ToCompactString, format_compact};

use super::payload::Payload;
use super::{Topic, VERSION, side_facts};
use crate::internal::{Load, SourcePath};
use crate::{
    Batch, Count, Fact, Links, Observation, Parcel, Profile, Rating, Reading, SourceContent, SourceId, Time, VideoId,
};

/// Most messages fit, and then their buffer never grows.
const USUAL_BYTES: usize = 512;

pub struct Message {
    pub topic: Topic,
    pub key: CompactString,
    pub payload: Vec<u8>,
}

/// A message for any topic, which it names without the prefix.
pub struct Outgoing {
    pub topic: &'static str,
    pub key: CompactString,
    pub payload: Vec<u8>,
}

/// The messages that carry a batch: up to three for an observation.
pub fn encode(batch: &Batch) -> impl Iterator<Item = Message> {
    batch_messages(batch, &[], &[], &[])
}

pub fn encode_parcel(parcel: &Parcel) -> impl Iterator<Item = Outgoing> {
    let side_facts = parcel.side_facts.iter().map(|fact| {
        let (topic, payload) = side_facts::encode(fact);
        let (key, payload) = key_and_json(&payload);
        Outgoing { topic, key, payload }
    });
    let rest = batch_messages(&parcel.batch, &parcel.contents, &parcel.paths, &parcel.loads);
    side_facts.chain(rest.map(|Message { topic, key, payload }| Outgoing { topic: topic.name(), key, payload }))
}

fn batch_messages(
    batch: &Batch,
    contents: &[SourceContent],
    paths: &[SourcePath],
    loads: &[Load],
) -> impl Iterator<Item = Message> {
    let observations = batch.observations.iter().flat_map(|observation| {
        let Fact { reading, related, .. } = &observation.fact;
        [
            video(observation).as_ref().map(message),
            reading.map(|reading| message(&statistics(observation, reading))),
            related.as_ref().map(|related| message(&links(observation, related))),
        ]
    });
    let rejects = batch.rejects.iter().map(|reject| {
        message(&Payload {
            name: Some(reject.source_name.as_str().into()),
            line: Some(reject.line),
            reason: Some(reject.reason.as_str().into()),
            record: Some(reject.record.as_str().into()),
            ..envelope(Topic::Rejects.name(), reject.source)
        })
    });
    let sources = batch.sources.iter().map(move |source| {
        let content = contents.iter().find(|content| content.source == source.id);
        let path = paths.iter().find(|path| path.source == source.id);
        let load = loads.iter().find(|load| load.source == source.id);
        message(&Payload {
            name: Some(source.name.as_str().into()),
            accepted: Some(source.accepted),
            same_as: source.same_as.map(|id| id.to_compact_string()),
            content: content.map(|content| format_compact!("{:016x}", content.digest)),
            loading: source.is_loading.then_some(true),
            source_path: path.map(|path| path.path.as_str().into()),
            load_id: load.map(|load| format_compact!("{:016x}", load.id.0)),
            is_partial: load.and_then(|load| load.is_partial),
            ..envelope(Topic::Sources.name(), source.id)
        })
    });
    observations.flatten().chain(rejects).chain(sources)
}

fn message(payload: &Payload) -> Message {
    let topic = payload.topic.as_deref().and_then(Topic::named).expect("the envelope names a batch's topic");
    let (key, payload) = key_and_json(payload);
    Message { topic, key, payload }
}

/// By reference, since a payload is large and slow to move.
fn key_and_json(payload: &Payload) -> (CompactString, Vec<u8>) {
    let mut json = Vec::with_capacity(USUAL_BYTES);
    serde_json::to_writer(&mut json, payload).expect("a payload is plain data");
    let keys = [&payload.video_id, &payload.channel_id, &payload.channel, &payload.source];
    (keys.into_iter().flatten().next().cloned().unwrap_or_default(), json)
}

pub fn envelope(topic: &'static str, source: SourceId) -> Payload<'static> {
    Payload {
        version: Some(VERSION),
        topic: Some(topic.into()),
        source: Some(source.to_compact_string()),
        ..Payload::default()
    }
}

pub fn observed(
    topic: &'static str,
    source: SourceId,
    video: VideoId,
    at: Time,
    expires_at: Option<Time>,
) -> Payload<'static> {
    Payload {
        video_id: Some(video.to_text()),
        observed_at: Some(at.to_compact_string()),
        expires_at: expires_at.map(|time| time.to_compact_string()),
        ..envelope(topic, source)
    }
}

fn about_video(topic: Topic, Observation { fact, expires_at, .. }: &Observation) -> Payload<'static> {
    observed(topic.name(), fact.source, fact.video, fact.at, *expires_at)
}

fn video(observation: &Observation) -> Option<Payload<'_>> {
    let Observation { title, description, fact, .. } = observation;
    let profile = &fact.profile;
    (title.is_some() || description.is_some() || *profile != Profile::default()).then(|| Payload {
        title: title.as_deref().map(Into::into),
        description: description.as_deref().map(Into::into),
        ..about_video(Topic::Videos, observation).with_profile(profile)
    })
}

fn statistics(observation: &Observation, reading: Reading) -> Payload<'static> {
    let counts = reading.counts;
    Payload {
        region: Some(reading.region.as_str().into()),
        on_chart: Some(reading.on_chart),
        views: Some(counts.views.get()),
        likes: counts.likes.map(Count::get),
        dislikes: counts.dislikes.map(Count::get),
        comments: counts.comments.map(Count::get),
        rating: counts.rating.map(Rating::get),
        ratings: counts.ratings.map(Count::get),
        ..about_video(Topic::Statistics, observation)
    }
}

fn links(observation: &Observation, related: &Links) -> Payload<'static> {
    Payload { related: Some(related.iter().map(|id| id.to_text()).collect()), ..about_video(Topic::Links, observation) }
}
