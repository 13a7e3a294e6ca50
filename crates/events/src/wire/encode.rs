use compact_str::{CompactString, ToCompactString};

use super::payload::Payload;
use super::{Topic, VERSION};
use crate::{Batch, Count, Fact, Links, Observation, Profile, Rating, Reading, SourceId};

/// Most messages fit, and then their buffer never grows.
const USUAL_BYTES: usize = 512;

pub struct Message {
    pub topic: Topic,
    pub key: CompactString,
    pub payload: Vec<u8>,
}

/// The messages that carry a batch: up to three for an observation.
pub fn encode(batch: &Batch) -> impl Iterator<Item = Message> {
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
            ..envelope(Topic::Rejects, reject.source)
        })
    });
    let sources = batch.sources.iter().map(|source| {
        message(&Payload {
            name: Some(source.name.as_str().into()),
            accepted: Some(source.accepted),
            same_as: source.same_as.map(|id| id.to_compact_string()),
            loading: source.is_loading.then_some(true),
            ..envelope(Topic::Sources, source.id)
        })
    });
    observations.flatten().chain(rejects).chain(sources)
}

/// By reference, since a payload is large and slow to move.
fn message(payload: &Payload) -> Message {
    let mut json = Vec::with_capacity(USUAL_BYTES);
    serde_json::to_writer(&mut json, payload).expect("a payload is plain data");
    let key = payload.video_id.as_ref().or(payload.source.as_ref()).cloned().unwrap_or_default();
    Message { topic: payload.topic.expect("the envelope names the topic"), key, payload: json }
}

fn envelope(topic: Topic, source: SourceId) -> Payload<'static> {
    Payload {
        version: Some(VERSION),
        topic: Some(topic),
        source: Some(source.to_compact_string()),
        ..Payload::default()
    }
}

fn about_video(topic: Topic, observation: &Observation) -> Payload<'static> {
    Payload {
        video_id: Some(observation.fact.video.to_text()),
        observed_at: Some(observation.fact.at.to_compact_string()),
        expires_at: observation.expires_at.map(|time| time.to_compact_string()),
        ..envelope(topic, observation.fact.source)
    }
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
