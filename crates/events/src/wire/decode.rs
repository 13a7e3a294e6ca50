use super::payload::{Payload, time};
use super::{Topic, VERSION, side_facts};
use crate::internal::{Load, LoadId, SourcePath};
use crate::source::sixteen_hex_digits;
use crate::{
    Count, Counts, Fact, Links, Observation, Parcel, Rating, Reading, Region, Reject, SourceContent, SourceId,
    SourceProgress, Time, VideoId, clean_text,
};

#[derive(Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "nearly every message is an observation")]
pub enum Decoded {
    Observation(Observation),
    Source(SourceProgress),
    Reject(Reject),
}

/// Reads one message of a `Topic`, or gives the reason to reject it.
pub fn decode(bytes: &[u8], now: Time) -> Result<Decoded, String> {
    part_of_batch(&parse(bytes)?, now)
}

/// Adds one message of any topic to a parcel, or gives the reason to reject it.
pub fn decode_into(parcel: &mut Parcel, bytes: &[u8], now: Time) -> Result<(), String> {
    let payload = parse(bytes)?;
    if let Some(fact) = side_facts::decode(&payload, now)? {
        note_label(parcel, &payload, fact.source());
        parcel.side_facts.push(fact);
        parcel.accepted += 1;
        return Ok(());
    }
    match part_of_batch(&payload, now)? {
        Decoded::Observation(observation) => {
            note_label(parcel, &payload, observation.fact.source);
            parcel.batch.observations.push(observation);
            parcel.accepted += 1;
        }
        Decoded::Source(source) => {
            let digest = payload.content.and_then(|digest| u64::from_str_radix(&digest, 16).ok());
            parcel.contents.extend(digest.map(|digest| SourceContent { source: source.id, digest: digest as i64 }));
            let path = payload.source_path.as_deref().filter(|path| !path.contains('\0'));
            parcel.paths.extend(path.map(|path| SourcePath { source: source.id, path: path.to_owned() }));
            parcel.loads.extend(payload.load_id.as_deref().and_then(sixteen_hex_digits).map(|id| Load {
                id: LoadId(id),
                source: source.id,
                is_partial: payload.is_partial,
                has_messages: false,
            }));
            parcel.batch.sources.push(source);
        }
        Decoded::Reject(reject) => parcel.batch.rejects.push(reject),
    }
    Ok(())
}

fn note_label(parcel: &mut Parcel, payload: &Payload, source: SourceId) {
    let label = payload.source.as_deref().filter(|label| sixteen_hex_digits(label).is_none());
    if let Some(label) = label.and_then(clean_text) {
        parcel.labels.entry(source).or_insert_with(|| label.into_owned());
    }
}

fn parse(bytes: &[u8]) -> Result<Payload<'static>, String> {
    let payload: Payload = serde_json::from_slice(bytes).map_err(|error| format!("not a tubeflow message: {error}"))?;
    match required(payload.version, "version")? {
        VERSION => Ok(payload),
        version => Err(format!("unknown format version: {version}")),
    }
}

fn part_of_batch(payload: &Payload, now: Time) -> Result<Decoded, String> {
    let label = required(payload.source.as_deref(), "source")?;
    let source = SourceId::from_label(label);
    let topic = required(payload.topic.as_deref(), "topic")?;
    let name = || clean_text(payload.name.as_deref().unwrap_or(label)).unwrap_or_default();
    match Topic::named(topic).ok_or_else(|| format!("not a tubeflow message: there is no topic {topic}"))? {
        Topic::Sources => Ok(Decoded::Source(SourceProgress {
            id: source,
            name: name().into_owned(),
            accepted: required(payload.accepted, "accepted")?.max(0),
            same_as: payload.same_as.as_deref().map(SourceId::from_label),
            // The topics have no order among them, so this message does not show that the others have arrived.
            is_complete: false,
            is_loading: payload.loading.unwrap_or(false),
        })),
        Topic::Rejects => Ok(Decoded::Reject(Reject::new(
            source,
            &name(),
            required(payload.line, "line")?,
            required(payload.reason.as_deref(), "reason")?,
            payload.record.as_deref().unwrap_or_default(),
        ))),
        topic => {
            let observation = observation(topic, payload, source)?;
            observation.check(now)?;
            Ok(Decoded::Observation(observation))
        }
    }
}

fn observation(topic: Topic, payload: &Payload, source: SourceId) -> Result<Observation, String> {
    let (video, at) = video_and_time(payload)?;
    let mut observation = Observation::new(Fact::new(video, at, source));
    observation.expires_at = time(&payload.expires_at, "expires_at")?;
    match topic {
        Topic::Videos => {
            observation.fact.profile = payload.profile()?;
            observation.set_text(payload.title.as_deref(), payload.description.as_deref());
        }
        Topic::Statistics => observation.fact.reading = Some(reading(payload)?),
        _ => {
            let related = required(payload.related.as_ref(), "related")?;
            observation.fact.related = Some(Links::new(video, related.iter().filter_map(VideoId::parse).collect()));
        }
    }
    Ok(observation)
}

fn reading(payload: &Payload) -> Result<Reading, String> {
    Ok(Reading {
        region: region(payload)?,
        on_chart: payload.on_chart.unwrap_or(false),
        counts: Counts {
            views: required(payload.views.and_then(Count::new), "views")?,
            likes: payload.likes.and_then(Count::new),
            comments: payload.comments.and_then(Count::new),
            dislikes: payload.dislikes.and_then(Count::new),
            rating: payload.rating.and_then(Rating::new),
            ratings: payload.ratings.and_then(Count::new),
        },
    })
}

pub fn video_and_time(payload: &Payload) -> Result<(VideoId, Time), String> {
    let id = required(payload.video_id.as_deref(), "video_id")?;
    let video = VideoId::parse(id).ok_or_else(|| format!("bad video id: {id}"))?;
    Ok((video, required(time(&payload.observed_at, "observed_at")?, "observed_at")?))
}

pub fn region(payload: &Payload) -> Result<Region, String> {
    let region = payload.region.as_deref().map_or(Ok(Region::UNKNOWN), str::parse);
    region.map_err(|cause| format!("bad region: {cause}"))
}

pub fn required<T>(value: Option<T>, field: &str) -> Result<T, String> {
    value.ok_or_else(|| format!("not a tubeflow message: no {field}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Batch;
    use crate::wire::{encode, encode_parcel};

    const NOW: Time = Time(1_800_000_000);

    /// Version 1 as `docs/topics.md` shows it. Topics written by any release must go on decoding.
    const MESSAGES: [&str; 5] = [
        r#"{"version":1,"topic":"videos","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","expires_at":"2024-07-03T00:00:00Z","title":"T","description":"D","tags":["a","b"],"category":"Music","channel":"C","channel_id":"UC1","published_at":"2024-06-01T10:00:00Z","length_seconds":61,"size_bytes":9000}"#,
        r#"{"version":1,"topic":"statistics","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","region":"US","on_chart":true,"views":9,"likes":0,"dislikes":1,"comments":2,"rating":4.34,"ratings":3}"#,
        r#"{"version":1,"topic":"links","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","related":[]}"#,
        r#"{"version":1,"topic":"sources","source":"00000000000000a3","name":"stdin","accepted":7,"same_as":"00000000000000a2"}"#,
        r#"{"version":1,"topic":"rejects","source":"00000000000000a2","name":"a.txt","line":4,"reason":"bad video id: x","record":"x"}"#,
    ];

    #[test]
    fn each_message_is_written_as_it_was_read() {
        for message in MESSAGES {
            let mut batch = Batch::default();
            match decode(message.as_bytes(), NOW).unwrap() {
                Decoded::Observation(observation) => batch.observations.push(observation),
                Decoded::Source(source) => batch.sources.push(source),
                Decoded::Reject(reject) => batch.rejects.push(reject),
            }
            let written: Vec<_> = encode(&batch).map(|m| String::from_utf8(m.payload).unwrap()).collect();
            assert_eq!(written, [message]);
        }
    }

    #[test]
    fn a_parcel_also_carries_side_facts_and_the_content_of_a_source() {
        let position = r#"{"version":1,"topic":"chart_positions","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","category":"All","region":"US","rank":7}"#;
        let source = r#"{"version":1,"topic":"sources","source":"00000000000000a2","name":"a.csv","accepted":7,"content":"f0000000000000b1","source_path":"/in/a.csv","load_id":"00000000000000c1","is_partial":true}"#;
        let language = r#"{"version":1,"topic":"languages","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","language":"pt"}"#;
        let format = r#"{"version":1,"topic":"formats","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","format":"short"}"#;
        let absence = r#"{"version":1,"topic":"absences","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z"}"#;
        let channel = r#"{"version":1,"topic":"channels","source":"00000000000000a2","observed_at":"2024-06-03T00:00:00Z","expires_at":"2024-07-03T00:00:00Z","channel":"C","channel_id":"UC1","views":9,"subscribers":0,"videos":2}"#;
        for message in MESSAGES.into_iter().chain([position, language, format, absence, channel, source]) {
            let mut parcel = Parcel::default();
            decode_into(&mut parcel, message.as_bytes(), NOW).unwrap();
            let written: Vec<_> = encode_parcel(&parcel).map(|m| String::from_utf8(m.payload).unwrap()).collect();
            assert_eq!(written, [message]);
        }
        let unranked = position.replace(":7", ":0");
        assert_eq!(decode_into(&mut Parcel::default(), unranked.as_bytes(), NOW).unwrap_err(), "bad rank: 0");
        let unnamed = channel.replace(r#""channel":"C","channel_id":"UC1","#, "");
        assert_eq!(decode_into(&mut Parcel::default(), unnamed.as_bytes(), NOW).unwrap_err(), "no channel id or name");
    }

    #[test]
    fn a_faulty_message_is_rejected_with_its_fault() {
        for (good, bad, reason) in [
            ("\"version\":1", "\"version\":2", "unknown format version: 2"),
            ("aaaaaaaaaaa", "a", "bad video id: a"),
            ("\"views\":9,", "", "not a tubeflow message: no views"),
            ("2024-06-03T", "2124-06-03T", "time is more than two days ahead"),
            ("\"US\"", "\"USA\"", "bad region"),
            ("{", "", "not a tubeflow message"),
        ] {
            let given = decode(MESSAGES[1].replace(good, bad).as_bytes(), NOW).unwrap_err();
            assert!(given.starts_with(reason), "{given}");
        }
    }
}
