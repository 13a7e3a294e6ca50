//! Finds the records inside an object that is no record itself, such as one that has a member for each video.

use std::borrow::Cow;

use serde_json::{Value, json};
use tubeflow_events::VideoId;

use super::record::{Surroundings, for_each_value};
use super::{parse, wrappers};
use crate::formats::names::PlainName;
use crate::formats::{ColumnChoice, Field, countries};
use crate::text::{JsonObjects, Piece, ids};

const DEEPEST: usize = 4;
/// So many of a file's first keys show whether it is keyed by id.
const SAMPLED_KEYS: usize = 20;

type Records<'a> = Vec<(Cow<'a, Value>, Surroundings)>;

/// Whether a file's outermost object has a member for each video, going by its start.
pub fn is_keyed_by_id(head: &[u8]) -> bool {
    let (mut objects, mut members) = (JsonObjects::new(head, true), Vec::new());
    while members.len() < SAMPLED_KEYS
        && let Ok(Some(Piece::Object(member))) = objects.next()
    {
        members.extend(parse(member.bytes).ok());
    }
    are_videos(members.iter().filter_map(Value::as_object).flatten())
}

/// `None` if the object is a record itself, or has none inside.
pub fn records_inside<'a>(
    object: &'a Value,
    is_keyed: bool,
    around: &Surroundings,
    choices: &[ColumnChoice],
) -> Option<Records<'a>> {
    let mut search = Search { choices, records: Vec::new() };
    if is_keyed {
        search.members(object, around);
    } else if object.get("kind").is_none() && !search.is_record(object) {
        search.inside(object, around, 1);
    }
    (!search.records.is_empty()).then_some(search.records)
}

/// Whether most members have a video's id as their key, and an object or a list as their value.
fn are_videos<'a>(members: impl Iterator<Item = (&'a String, &'a Value)>) -> bool {
    let is_video = |(key, value): (&String, &Value)| {
        ids::video_id(key).is_some() && !ids::is_word(key) && (value.is_object() || value.is_array())
    };
    members.map(|member| if is_video(member) { 1 } else { -1 }).sum::<i64>() > 0
}

struct Search<'a, 'c> {
    choices: &'c [ColumnChoice],
    records: Records<'a>,
}

impl<'a> Search<'a, '_> {
    fn is_record(&self, object: &Value) -> bool {
        let is_id = |value: &Value| value.as_str().and_then(ids::video_id).is_some();
        let mut has_id =
            ["id", "video_id", "videoId"].iter().any(|key| object[key].as_str().and_then(VideoId::parse).is_some());
        if !has_id {
            for_each_value(object, &mut |name, value| has_id = has_id || is_id(value) && self.names_id(name));
        }
        has_id
    }

    fn names_id(&self, name: &str) -> bool {
        let plain = PlainName::of(name);
        match self.choices.iter().rfind(|choice| choice.names(name)) {
            Some(choice) => choice.field == Some(Field::Id),
            None => {
                matches!(plain.meaning(), Some((Field::Id, _))) || plain.is_among("idvideoid resourceidvideoid source")
            }
        }
    }

    fn inside(&mut self, object: &'a Value, around: &Surroundings, depth: usize) {
        let Some(members) = object.as_object().filter(|_| depth <= DEEPEST) else { return };
        if are_videos(members.iter()) {
            return self.members(object, around);
        }
        if let Some(rows) = self.transposed(object) {
            return self.records.extend(rows.into_iter().map(|row| (Cow::Owned(row), around.clone())));
        }
        let around = wrappers::inherit(object, around, self.choices);
        for (key, value) in members {
            let mut around = around.clone();
            if countries::with_code(key).is_some() {
                around.add(Field::Region, "(the key of its list)", key);
            }
            let objects = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            // One record shows that its neighbours are meant as records too, so those with a bad id are rejected.
            let are_records = objects.iter().any(|object| self.is_record(object));
            for object in objects {
                if are_records {
                    self.records.push((Cow::Borrowed(object), around.clone()));
                } else {
                    self.inside(object, &around, depth + 1);
                }
            }
        }
    }

    /// A member's value is the video's record, a list of its records, or a list of the videos that it links to.
    fn members(&mut self, object: &'a Value, around: &Surroundings) {
        for (id, value) in object.as_object().into_iter().flatten() {
            let mut around = around.clone();
            around.add(Field::Id, "(its key)", id);
            match value {
                Value::Array(records) if records.first().is_some_and(Value::is_object) => {
                    self.records.extend(records.iter().map(|record| (Cow::Borrowed(record), around.clone())));
                }
                Value::Array(_) => self.records.push((Cow::Owned(json!({"related": value})), around)),
                _ => self.records.push((Cow::Borrowed(value), around)),
            }
        }
    }

    /// The rows of a table that has a member for each column, as pandas writes one unless it is told otherwise.
    fn transposed(&self, table: &Value) -> Option<Vec<Value>> {
        let columns = table.as_object()?;
        let is_id = |value: &Value| value.as_str().and_then(ids::video_id).is_some();
        let row = |cell: &dyn Fn(&Value) -> Value| {
            columns.iter().map(|(name, column)| (name.clone(), cell(column))).collect()
        };
        columns.iter().filter(|(name, _)| self.names_id(name)).find_map(|(_, column)| match column {
            Value::Array(ids) if ids.iter().any(is_id) => {
                Some((0..ids.len()).map(|index| row(&|column| column[index].clone())).collect())
            }
            Value::Object(ids) if ids.values().any(is_id) && columns.values().all(Value::is_object) => {
                Some(ids.keys().map(|index| row(&|column| column[index].clone())).collect())
            }
            _ => None,
        })
    }
}
