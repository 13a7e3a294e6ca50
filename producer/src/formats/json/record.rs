//! One JSON object as a record. A nested key is a column with a dotted name, as pandas would make it.

use std::borrow::Cow;

use serde_json::Value;

use crate::formats::columns::{Cell, Column};
use crate::formats::fields::InReply;
use crate::formats::recognition::{self, Example};
use crate::formats::{Catalog, Content, Field};
use crate::text::{BULKY_KEYS, ids, number_text};

/// No known name has more parts.
const DEEPEST_KEY: usize = 3;
/// Records that differ in these keys are of different kinds, and each kind has a layout of its own.
const KIND_KEYS: [&str; 4] = ["kind", "_type", "ie_key", "extractor_key"];

/// What the objects around a record say about it.
#[derive(Clone, Default)]
pub struct Surroundings {
    /// Each counts where the record lacks that field. The texts are a name for reports, and the value.
    pub stand_ins: Vec<(Field, String, String)>,
    pub reply: Option<InReply>,
    pub list: Option<List>,
}

/// One of several lists in an object. Each has columns of its own.
#[derive(Clone)]
pub struct List {
    pub name: String,
    /// Where nothing shows that it is meant to be read, a record without this field is left unused, and not rejected.
    pub needs: Option<Field>,
}

impl Surroundings {
    pub fn in_list(&self, name: &str, needs: Option<Field>) -> Self {
        Self { list: Some(List { name: name.to_owned(), needs }), ..self.clone() }
    }

    /// The nearer a value stands to the record, the later it is added, and the latest counts.
    pub fn add(&mut self, field: Field, name: &str, value: &str) {
        self.stand_ins.retain(|(other, ..)| *other != field);
        self.stand_ins.push((field, name.to_owned(), value.to_owned()));
    }
}

pub fn content<'a>(object: &'a Value, around: &'a Surroundings, catalog: &mut Catalog) -> Option<Content<'a>> {
    let is_resource = ["snippet", "contentDetails", "statistics"].iter().any(|part| object[part].is_object());
    let kinds = KIND_KEYS.iter().map(|key| &object[key]).chain([&object["id"]["kind"]]);
    let mut kind: String = kinds.flat_map(|kind| [kind.as_str().unwrap_or_default(), " "]).collect();
    // A network's edges have no key for their kind.
    kind.extend(object.get("target").map(|_| "edge"));
    kind.extend(around.list.as_ref().map(|list| list.name.as_str()));
    let set = catalog.find(&kind, |choices| {
        let mut own = Vec::new();
        for_each_value(object, &mut |name, value| own.push(Example::of_one(name, &text(value).unwrap_or_default())));
        let inherited = around.stand_ins.iter().map(|(field, _, value)| Example::of_one(field.name(), value));
        recognition::columns(&own, &Vec::from_iter(inherited), true, choices)
    });
    let (columns, mut cells) = (&mut catalog.sets[set], Vec::with_capacity(32));
    for_each_value(object, &mut |name, value| {
        let is_read = |column: &Column| column.field().is_some() || column.is_in_id;
        let place = columns.place_of(name).filter(|&place| is_read(&columns.list[place]));
        cells.extend(place.and_then(|place| Some((place, cell(value)?))));
    });
    for (field, name, value) in &around.stand_ins {
        cells.extend(columns.place_of_stand_in(name, *field).map(|place| (place, Cell::Text(value.into()))));
    }
    let mut content = columns.content(cells.into_iter())?;
    if let Content::Fields(fields) = &mut content {
        fields.reply = around.reply.filter(|_| is_resource);
        let lacks = |field| if field == Field::Id { !fields.has_subject() } else { fields.value(field).is_none() };
        if let Some(list) = around.list.as_ref().filter(|list| list.needs.is_some_and(lacks)) {
            catalog.note_unused_list(&list.name);
            return None;
        }
    }
    Some(content)
}

/// Shows `visit` each value of an object, with its dotted name.
pub fn for_each_value<'a>(object: &'a Value, visit: &mut dyn FnMut(&str, &'a Value)) {
    fn descend<'a>(object: &'a Value, path: &mut String, depth: usize, visit: &mut dyn FnMut(&str, &'a Value)) {
        let start = path.len();
        for (key, value) in object.as_object().into_iter().flatten() {
            path.push_str(key);
            match value {
                Value::Object(inner)
                    if depth < DEEPEST_KEY && !inner.is_empty() && !BULKY_KEYS.contains(&key.as_str()) =>
                {
                    path.push('.');
                    descend(value, path, depth + 1, visit);
                }
                _ => visit(path, value),
            }
            path.truncate(start);
        }
    }
    descend(object, &mut String::new(), 1, visit);
}

pub fn text(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(text.trim().into()),
        Value::Number(_) | Value::Bool(_) => Some(number_text(value).into()),
        _ => None,
    }
}

fn cell(value: &Value) -> Option<Cell<'_>> {
    match value {
        Value::Array(items) => Some(Cell::List(items.iter().filter_map(item_text).collect())),
        _ => text(value).map(Cell::Text),
    }
}

/// A list of recommendations may have an object for each, of which the id counts.
fn item_text(item: &Value) -> Option<&str> {
    let id = |key: &&str| item[key].as_str().filter(|id| ids::video_id(id).is_some());
    item.as_str().or_else(|| ["video_id", "videoId", "id", "url"].iter().find_map(id))
}
