use super::payload::{Payload, required};
use super::{VERSION, facts, wrappers};
use crate::internal::{Batch, Load, LoadId, SourcePath, StudySource};
use crate::source::sixteen_hex_digits;
use crate::{Reject, SourceContent, SourceId, SourceProgress, Time, clean_text};

/// Adds one message of any topic to a batch, or gives the reason to reject it.
pub fn decode(batch: &mut Batch, bytes: &[u8], now: Time) -> Result<(), String> {
    let parse =
        |bytes: &[u8]| serde_json::from_slice(bytes).map_err(|error| format!("not a tubeflow message: {error}"));
    let bytes = wrappers::without_registry_header(bytes)?;
    let mut payload: Payload = parse(bytes)?;
    if payload.version.is_none()
        && let Some(inner) = wrappers::inside_connect_envelope(bytes)
    {
        payload = parse(inner.as_bytes())?;
    }
    let version = required(payload.version, "version")?;
    if version != VERSION {
        return Err(format!("unknown format version: {version}"));
    }
    let label = required(payload.source.as_deref(), "source")?;
    let source = SourceId::from_label(label);
    let name = || clean_text(payload.name.as_deref().unwrap_or(label)).unwrap_or_default();
    match required(payload.topic.as_deref(), "topic")? {
        "sources" => {
            let study = payload.study.as_deref().map(str::parse).transpose();
            let study = study.map_err(|cause| format!("bad study: {cause}"))?;
            if study.is_none() || payload.accepted.is_some() {
                add_source(batch, source, name().into_owned(), &payload)?;
            }
            batch.studies.extend(study.map(|study| StudySource { study, source }));
        }
        "rejects" => {
            let (line, reason) = (required(payload.line, "line")?, required(payload.reason.as_deref(), "reason")?);
            let record = payload.record.as_deref().unwrap_or_default();
            batch.rejects.push(Reject::new(source, &name(), line, reason, record));
        }
        topic => {
            batch.facts.push(facts::decode(topic, source, &payload, now)?);
            batch.accepted += 1;
            if let Some(label) = clean_text(label).filter(|_| sixteen_hex_digits(label).is_none()) {
                batch.labels.entry(source).or_insert_with(|| label.into_owned());
            }
        }
    }
    Ok(())
}

fn add_source(batch: &mut Batch, source: SourceId, name: String, payload: &Payload) -> Result<(), String> {
    batch.sources.push(SourceProgress {
        id: source,
        name,
        accepted: required(payload.accepted, "accepted")?.max(0),
        same_as: payload.same_as.as_deref().map(SourceId::from_label),
        // The topics have no order among them, so this message does not show that the others have arrived.
        is_complete: false,
        is_loading: payload.loading.unwrap_or(false),
    });
    let digest = payload.content.as_ref().and_then(|digest| u64::from_str_radix(digest, 16).ok());
    batch.contents.extend(digest.map(|digest| SourceContent { source, digest: digest as i64 }));
    let path = payload.source_path.as_deref().filter(|path| !path.contains('\0'));
    batch.paths.extend(path.map(|path| SourcePath { source, path: path.to_owned() }));
    let id = payload.load_id.as_deref().and_then(sixteen_hex_digits).map(LoadId);
    batch.loads.extend(id.map(|id| Load { id, source, is_partial: payload.is_partial, has_messages: false }));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::messages::encode;

    const NOW: Time = Time(1_800_000_000);

    /// Version 1 as `docs/topics.md` shows it. Topics written by any release must go on decoding.
    const MESSAGES: [&str; 5] = [
        r#"{"version":1,"topic":"videos","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","expires_at":"2024-07-03T00:00:00Z","title":"T","description":"D","tags":["a","b"],"category":"Music","channel":"C","channel_id":"UC1","published_at":"2024-06-01T10:00:00Z","length_seconds":61,"size_bytes":9000}"#,
        r#"{"version":1,"topic":"statistics","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","region":"US","on_chart":true,"views":9,"likes":0,"dislikes":1,"comments":2,"rating":4.34,"ratings":3}"#,
        r#"{"version":1,"topic":"links","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","related":[]}"#,
        r#"{"version":1,"topic":"sources","source":"00000000000000a3","name":"stdin","accepted":7,"same_as":"00000000000000a2"}"#,
        r#"{"version":1,"topic":"rejects","source":"00000000000000a2","name":"a.txt","line":4,"reason":"bad video id: x","record":"x"}"#,
    ];

    fn decoded(message: &str) -> Result<Batch, String> {
        let mut batch = Batch::default();
        decode(&mut batch, message.as_bytes(), NOW).map(|()| batch)
    }

    #[test]
    fn each_message_is_written_as_it_was_read() {
        let bare = r#"{"version":1,"topic":"videos","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z"}"#;
        let position = r#"{"version":1,"topic":"chart_positions","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","category":"All","region":"US","rank":7}"#;
        let source = r#"{"version":1,"topic":"sources","source":"00000000000000a2","name":"a.csv","accepted":7,"content":"f0000000000000b1","source_path":"/in/a.csv","load_id":"00000000000000c1","is_partial":true}"#;
        let language = r#"{"version":1,"topic":"languages","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","language":"pt"}"#;
        let format = r#"{"version":1,"topic":"formats","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z","format":"short"}"#;
        let absence = r#"{"version":1,"topic":"absences","source":"00000000000000a2","video_id":"aaaaaaaaaaa","observed_at":"2024-06-03T00:00:00Z"}"#;
        let rounded = &MESSAGES[1].replace(r#""views":9,"#, r#""views":9000,"views_rounded_to":100,"#);
        let times = r#""rough_published_at":"2023-06-03T00:00:00Z","starts_at":"2024-06-01T12:00:00Z","length"#;
        let stream = &MESSAGES[0].replace(r#""length"#, times);
        let channel = r#"{"version":1,"topic":"channels","source":"00000000000000a2","observed_at":"2024-06-03T00:00:00Z","expires_at":"2024-07-03T00:00:00Z","channel":"C","channel_id":"UC1","views":9,"subscribers":0,"videos":2}"#;
        let of_study = &source.replace("true}", r#"true,"study":"spring"}"#);
        let only_study = r#"{"version":1,"topic":"sources","source":"00000000000000a2","study":"spring"}"#;
        let later = [bare, position, language, format, absence, channel, source, rounded, stream, of_study, only_study];
        for message in MESSAGES.into_iter().chain(later) {
            let batch = decoded(message).unwrap();
            let written: Vec<_> = encode(&batch).map(|m| String::from_utf8(m.payload).unwrap()).collect();
            assert_eq!(written, [message]);
        }
        assert!(decoded(&only_study.replace("spring", "a;b")).unwrap_err().starts_with("bad study: "));
        let unranked = position.replace(":7", ":0");
        assert_eq!(decoded(&unranked).unwrap_err(), "bad rank: 0");
        let unnamed = channel.replace(r#""channel":"C","channel_id":"UC1","#, "");
        assert_eq!(decoded(&unnamed).unwrap_err(), "no channel id or name");
    }

    #[test]
    fn a_message_is_taken_out_of_a_registrys_or_connects_wrapping() {
        let (message, as_text) = (MESSAGES[1], serde_json::to_string(MESSAGES[1]).unwrap());
        for wrapped in [
            format!("\0\0\0\0\x07{message}"),
            format!(r#"{{"schema":{{"type":"struct","version":2}},"payload":{message}}}"#),
            format!(r#"{{"schema":{{"type":"string"}},"payload":{as_text}}}"#),
        ] {
            assert_eq!(decoded(&wrapped).unwrap().facts, decoded(message).unwrap().facts);
        }
        assert!(decoded("\0\0\0\0\x07\x02\x14statistics").unwrap_err().contains("schema registry as Avro"));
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
            let given = decoded(&MESSAGES[1].replace(good, bad)).unwrap_err();
            assert!(given.starts_with(reason), "{given}");
        }
    }
}
