use super::payload::{Payload, time};
use super::{Topic, VERSION};
use crate::{
    Count, Counts, Fact, Links, Observation, Rating, Reading, Region, Reject, SourceId, SourceProgress, Time, VideoId,
    clean_text,
};

#[derive(Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "nearly every message is an observation")]
pub enum Decoded {
    Observation(Observation),
    Source(SourceProgress),
    Reject(Reject),
}

/// Reads one message, or gives the reason to reject it.
pub fn decode(bytes: &[u8], now: Time) -> Result<Decoded, String> {
    let payload: Payload = serde_json::from_slice(bytes).map_err(|error| format!("not a tubeflow message: {error}"))?;
    let version = required(payload.version, "version")?;
    if version != VERSION {
        return Err(format!("unknown format version: {version}"));
    }
    let label = required(payload.source.as_deref(), "source")?;
    let source = SourceId::from_label(label);
    let name = || clean_text(payload.name.as_deref().unwrap_or(label)).unwrap_or_default();
    match required(payload.topic, "topic")? {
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
            let observation = observation(topic, &payload, source)?;
            observation.check(now)?;
            Ok(Decoded::Observation(observation))
        }
    }
}

fn observation(topic: Topic, payload: &Payload, source: SourceId) -> Result<Observation, String> {
    let id = required(payload.video_id.as_deref(), "video_id")?;
    let video = VideoId::parse(id).ok_or_else(|| format!("bad video id: {id}"))?;
    let at = required(time(&payload.observed_at, "observed_at")?, "observed_at")?;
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
    let region = payload.region.as_deref().map_or(Ok(Region::UNKNOWN), str::parse);
    Ok(Reading {
        region: region.map_err(|cause| format!("bad region: {cause}"))?,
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

fn required<T>(value: Option<T>, field: &str) -> Result<T, String> {
    value.ok_or_else(|| format!("not a tubeflow message: no {field}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Batch;
    use crate::wire::encode;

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
