//! JSON records: the API's resources, yt-dlp's metadata, flat dumps, and tubeflow's own messages.

mod data_frames;
mod nesting;
mod record;
mod wrappers;

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::ops::ControlFlow;

use serde_json::Value;

use super::{Catalog, ColumnChoice, Content, Record};
use crate::text::{JsonObject, JsonObjects, Piece};
pub use nesting::is_keyed;
pub use record::{Surroundings, content};
use wrappers::Wrapped;

/// An object's value, or why it has none.
type Parse = Result<Value, Cow<'static, str>>;

pub(super) fn read(
    text: impl BufRead,
    is_keyed: bool,
    catalog: &mut Catalog,
    mut visit: impl FnMut(Record) -> ControlFlow<()>,
) -> io::Result<()> {
    for_each_object(text, is_keyed, catalog.choices, |object, around| {
        visit_object(object, &parse_object(object), around, is_keyed, catalog, &mut visit)
    })
}

/// The objects of a small document. Parsing is most of the work of reading JSON, and this does it once for all passes.
pub struct Parsed {
    is_keyed: bool,
    /// Each with its line and its bytes.
    objects: Vec<(i64, Vec<u8>, Parse, Surroundings)>,
}

impl Parsed {
    pub fn of(text: &[u8], is_keyed: bool, choices: &[ColumnChoice]) -> io::Result<Self> {
        let mut objects = Vec::new();
        for_each_object(text, is_keyed, choices, |object, around| {
            objects.push((object.line, object.bytes.to_vec(), parse_object(object), around.clone()));
            ControlFlow::Continue(())
        })?;
        Ok(Self { is_keyed, objects })
    }

    pub fn read(&self, catalog: &mut Catalog, mut visit: impl FnMut(Record) -> ControlFlow<()>) {
        let _ = self.objects.iter().try_for_each(|(line, bytes, parse, around)| {
            let object = JsonObject { line: *line, bytes, fault: None };
            visit_object(&object, parse, around, self.is_keyed, catalog, &mut visit)
        });
    }
}

fn for_each_object(
    text: impl BufRead,
    is_keyed: bool,
    choices: &[ColumnChoice],
    mut visit: impl FnMut(&JsonObject, &Surroundings) -> ControlFlow<()>,
) -> io::Result<()> {
    let (mut objects, mut wrapped) = (JsonObjects::new(text, is_keyed), Wrapped::new(choices));
    while let Some(piece) = objects.next()? {
        let flow = match piece {
            Piece::Object(object) if !wrapped.is_open() => visit(&object, &Surroundings::default()),
            piece => wrapped.add(piece, &mut visit)?,
        };
        if flow.is_break() {
            break;
        }
    }
    Ok(())
}

/// As `read`, but it need not wait for a wrapper's end.
pub(super) fn sample(
    head: &[u8],
    is_keyed: bool,
    catalog: &mut Catalog,
    mut visit: impl FnMut(Record) -> ControlFlow<()>,
) -> io::Result<()> {
    let mut objects = JsonObjects::new(head, is_keyed);
    while let Some(piece) = objects.next()? {
        if let Piece::Object(object) = piece
            && visit_object(&object, &parse_object(&object), &Surroundings::default(), is_keyed, catalog, &mut visit)
                .is_break()
        {
            break;
        }
    }
    Ok(())
}

fn visit_object(
    object: &JsonObject,
    parse: &Parse,
    around: &Surroundings,
    is_keyed: bool,
    catalog: &mut Catalog,
    visit: &mut impl FnMut(Record) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (line, raw) = (object.line, || String::from_utf8_lossy(object.bytes).into_owned());
    match parse {
        Err(fault) => visit(Record { line, raw: &raw, content: Content::Fault(fault.clone()) }),
        // Kafka Connect may have put it in an envelope.
        Ok(value) if is_message(value) || value.get("schema").is_some() && is_message(&value["payload"]) => {
            visit(Record { line, raw: &raw, content: Content::Message(object.bytes) })
        }
        Ok(value) => {
            let inside = nesting::records_inside(value, is_keyed, around, catalog.choices);
            let mut visit_value = |value: &Value, around: &Surroundings| match content(value, around, catalog) {
                Some(content) => visit(Record { line, raw: &raw, content }),
                None => ControlFlow::Continue(()),
            };
            match inside {
                None => visit_value(value, around),
                Some(records) => records.iter().try_for_each(|(value, around)| visit_value(value, around)),
            }
        }
    }
}

fn is_message(value: &Value) -> bool {
    value.get("version").is_some() && value.get("topic").is_some()
}

fn parse_object(object: &JsonObject) -> Parse {
    match object.fault {
        Some(fault) => Err(fault.into()),
        None => parse(object.bytes).map_err(|error| format!("not valid JSON: {error}").into()),
    }
}

/// Python writes a missing number as `NaN`, which is not JSON.
fn parse(bytes: &[u8]) -> serde_json::Result<Value> {
    serde_json::from_slice(bytes).or_else(|error| {
        let mended = str::from_utf8(bytes).map(|text| text.replace("\": NaN", "\": null").replace("\":NaN", "\":null"));
        mended.ok().and_then(|text| serde_json::from_str(&text).ok()).ok_or(error)
    })
}
