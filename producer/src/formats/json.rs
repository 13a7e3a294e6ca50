//! JSON records: videos as the API gives them, flat dumps, and tubeflow's own messages.

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::ops::ControlFlow;

use serde_json::Value;
use tubeflow_events::{Time, wire};

use super::{Content, Field, Fields, Record};
use crate::text::JsonObjects;

/// The parts of an API resource whose keys are fields.
const PARTS: [&str; 3] = ["snippet", "contentDetails", "statistics"];

pub(super) fn read(text: impl BufRead, mut visit: impl FnMut(Record) -> ControlFlow<()>) -> io::Result<()> {
    let mut objects = JsonObjects::new(text);
    while let Some(object) = objects.next()? {
        let parsed = match object.fault {
            Some(fault) => Err(fault.into()),
            None => parse(object.bytes).map_err(|error| format!("not valid JSON: {error}").into()),
        };
        let content = match &parsed {
            Err(fault) => Content::Fault(Cow::clone(fault)),
            Ok(value) if value.get("version").is_some() && value.get("topic").is_some() => {
                wire::decode(object.bytes, Time::now())
                    .map_or_else(|fault| Content::Fault(fault.into()), Content::Message)
            }
            Ok(value) => fields(value).map_or_else(|fault| Content::Fault(fault.into()), Content::Fields),
        };
        let raw = || String::from_utf8_lossy(object.bytes).into_owned();
        if visit(Record { line: object.line, raw: &raw, content }).is_break() {
            break;
        }
    }
    Ok(())
}

/// Python writes a missing number as `NaN`, which is not JSON.
fn parse(bytes: &[u8]) -> serde_json::Result<Value> {
    serde_json::from_slice(bytes).or_else(|error| {
        let mended = str::from_utf8(bytes).map(|text| text.replace("\": NaN", "\": null").replace("\":NaN", "\":null"));
        mended.ok().and_then(|text| serde_json::from_str(&text).ok()).ok_or(error)
    })
}

/// The fields of an API resource or of a flat object.
pub fn fields(object: &Value) -> Result<Fields<'_>, String> {
    let kind = object["kind"].as_str().filter(|kind| kind.starts_with("youtube#"));
    if let Some(other) = kind.filter(|kind| *kind != "youtube#video") {
        return Err(format!("not a video: {other}"));
    }
    let parts = PARTS.iter().filter_map(|part| object[part].as_object());
    let is_resource = parts.clone().next().is_some();
    let pairs = object.as_object().into_iter().chain(parts).flatten().filter(|(_, value)| !value.is_null());
    let mut named: Vec<_> = pairs.filter_map(|(key, value)| Some((Field::named(key)?, value))).collect();
    // The preferred name is set last.
    named.sort_by_key(|&((_, preference), _)| std::cmp::Reverse(preference));

    let mut fields = Fields::default();
    fields.on_chart = is_resource || ["trending_date", "snapshot_date"].iter().any(|key| object.get(key).is_some());
    for (name @ (field, _), value) in named {
        match (field, value) {
            (Field::Tags, Value::Array(tags)) => fields.tags = tags.iter().filter_map(Value::as_str).collect(),
            (Field::Tags, Value::String(tags)) => {
                fields.tags = tags.split(if Some(name) == Field::named("video_tags") { ',' } else { '|' }).collect();
            }
            (_, Value::String(text)) => fields.set(field, text.trim()),
            (_, Value::Number(_) | Value::Bool(_)) => fields.set(field, value.to_string()),
            _ => {}
        }
    }
    Ok(fields)
}
