use compact_str::{CompactString, ToCompactString, format_compact};

use super::payload::Payload;
use super::{VERSION, facts};
use crate::internal::{Batch, StudySource};
use crate::{Reject, SourceId, SourceProgress};

/// Most messages fit, and then their buffer never grows.
const USUAL_BYTES: usize = 512;

pub struct Message {
    /// Without the prefix.
    pub topic: &'static str,
    pub key: CompactString,
    pub payload: Vec<u8>,
}

impl Message {
    /// Takes the payload by reference, since it is large and slow to move.
    pub(super) fn new(topic: &'static str, source: SourceId, payload: &mut Payload) -> Self {
        (payload.version, payload.topic) = (Some(VERSION), Some(topic.into()));
        payload.source = Some(source.to_compact_string());
        let mut json = Vec::with_capacity(USUAL_BYTES);
        serde_json::to_writer(&mut json, payload).expect("a payload is plain data");
        let keys = [&payload.video_id, &payload.channel_id, &payload.channel, &payload.source];
        Self { topic, key: keys.into_iter().flatten().next().cloned().unwrap_or_default(), payload: json }
    }
}

/// The messages that carry a batch.
pub fn encode(batch: &Batch) -> impl Iterator<Item = Message> {
    let sources = batch.sources.iter().map(|source| of_source(source, batch));
    let unreported = batch.studies.iter().filter(|of| batch.sources.iter().all(|source| source.id != of.source));
    let sources = sources.chain(unreported.map(of_study_source));
    batch.facts.iter().flat_map(facts::encode).chain(batch.rejects.iter().map(of_reject)).chain(sources)
}

/// For a source that is known only from the messages that name it.
fn of_study_source(StudySource { study, source }: &StudySource) -> Message {
    Message::new("sources", *source, &mut Payload { study: Some(study.as_str().into()), ..Payload::default() })
}

fn of_reject(reject: &Reject) -> Message {
    let mut payload = Payload {
        name: Some(reject.source_name.as_str().into()),
        line: Some(reject.line),
        reason: Some(reject.reason.as_str().into()),
        record: Some(reject.record.as_str().into()),
        ..Payload::default()
    };
    Message::new("rejects", reject.source, &mut payload)
}

fn of_source(source: &SourceProgress, batch: &Batch) -> Message {
    let content = batch.contents.iter().find(|content| content.source == source.id);
    let path = batch.paths.iter().find(|path| path.source == source.id);
    let load = batch.loads.iter().find(|load| load.source == source.id);
    let mut payload = Payload {
        name: Some(source.name.as_str().into()),
        accepted: Some(source.accepted),
        same_as: source.same_as.map(|id| id.to_compact_string()),
        content: content.map(|content| format_compact!("{:016x}", content.digest)),
        loading: source.is_loading.then_some(true),
        source_path: path.map(|path| path.path.as_str().into()),
        load_id: load.map(|load| format_compact!("{:016x}", load.id.0)),
        is_partial: load.and_then(|load| load.is_partial),
        study: batch.studies.iter().find(|of| of.source == source.id).map(|of| of.study.as_str().into()),
        ..Payload::default()
    };
    Message::new("sources", source.id, &mut payload)
}
