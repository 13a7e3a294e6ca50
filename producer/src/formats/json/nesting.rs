//! Finds the records inside an object that is no record itself, such as one that has a member for each video.

use std::borrow::Cow;

use serde_json::{Value, json};

use super::record::{Surroundings, for_each_value};
use super::{data_frames, parse, wrappers};
use crate::formats::names::{HISTORIES, PlainName};
use crate::formats::{ColumnChoice, Field, countries};
use crate::text::{JsonObjects, Piece, Spelled, ids};

const DEEPEST: usize = 4;
/// So many of a file's first keys show whether it is keyed by id.
const SAMPLED_KEYS: usize = 20;

type Records<'a> = Vec<(Cow<'a, Value>, Surroundings)>;

/// Whether a file's outermost object has a member for each video, day or region, going by its start.
pub fn is_keyed(head: &[u8]) -> bool {
    let (mut objects, mut members) = (JsonObjects::new(head, true), Vec::new());
    while members.len() < SAMPLED_KEYS
        && let Ok(Some(Piece::Object(member))) = objects.next()
    {
        let Ok(member) = parse(member.bytes) else { continue };
        // A record or a wrapper starts with a plain value, such as its kind.
        if members.is_empty()
            && member
                .as_object()
                .into_iter()
                .flatten()
                .any(|(key, value)| value.is_string() && ids::video_id(key).is_none())
        {
            return false;
        }
        members.push(member);
    }
    let members = || members.iter().filter_map(Value::as_object).flatten();
    are_videos(members())
        || members().next().is_some() && members().all(|(key, value)| key_field(key).is_some() && value.is_array())
}

/// `None` if the object is a record itself, or has none inside.
pub fn records_inside<'a>(
    object: &'a Value,
    is_keyed: bool,
    around: &Surroundings,
    choices: &[ColumnChoice],
) -> Option<Records<'a>> {
    let mut search = Search { choices, records: Vec::new(), others: Vec::new() };
    if is_keyed && object.as_object()?.keys().all(|key| key_field(key).is_none()) {
        search.members(object, around);
    } else if object.get("kind").is_none() {
        match search.id_of(object) {
            Some(id) => search.history(object, id, around),
            None => search.inside(object, around, 1),
        }
    }
    (!search.records.is_empty()).then(|| [search.records, search.others].concat())
}

/// The objects in all the lists of `object`, which may be anything. A pair of ids is an edge.
pub fn further_records<'a>(
    object: &'a Value,
    around: &Surroundings,
) -> impl Iterator<Item = (Cow<'a, Value>, Surroundings)> {
    let members = object.as_object().into_iter().flatten();
    members.flat_map(move |(key, list)| items_of(list).map(move |item| (item, around.in_list(key, Some(Field::Id)))))
}

fn items_of(list: &Value) -> impl Iterator<Item = Cow<'_, Value>> {
    let is_id = |value: &Value| value.as_str().is_some_and(ids::is_likely_id);
    list.as_array().into_iter().flatten().filter_map(move |item| match item {
        Value::Object(_) => Some(Cow::Borrowed(item)),
        _ if is_id(&item[0]) && is_id(&item[1]) => Some(Cow::Owned(json!({"source": item[0], "target": item[1]}))),
        _ => None,
    })
}

/// The field that a key is a value of, as in `{"US": [...]}` or `{"2024-06-03": [...]}`.
fn key_field(key: &str) -> Option<Field> {
    let is_date = || key.len() >= 8 && Spelled::parse(key).is_some();
    if countries::with_code(key).is_some() { Some(Field::Region) } else { is_date().then_some(Field::Observed) }
}

fn with_key(around: &Surroundings, key: &str) -> Surroundings {
    let mut around = around.clone();
    key_field(key).inspect(|&field| around.add(field, &format!("({} as a key)", field.name()), key));
    around
}

/// Whether most members have a video's id as their key, and an object or a list as their value.
fn are_videos<'a>(members: impl Iterator<Item = (&'a String, &'a Value)>) -> bool {
    let is_video = |(key, value): (&String, &Value)| ids::is_likely_id(key) && (value.is_object() || value.is_array());
    members.map(|member| if is_video(member) { 1 } else { -1 }).sum::<i64>() > 0
}

struct Search<'a, 'c> {
    choices: &'c [ColumnChoice],
    records: Records<'a>,
    /// Those of lists without a video's id, which count only beside a list that has some.
    others: Records<'a>,
}

impl<'a> Search<'a, '_> {
    fn id_of<'v>(&self, object: &'v Value) -> Option<&'v str> {
        let as_id = |value: &'v Value| value.as_str().filter(|id| ids::video_id(id).is_some());
        let mut id = ["id", "video_id", "videoId"].iter().find_map(|key| as_id(&object[key]));
        if id.is_none() {
            for_each_value(object, &mut |name, value| id = id.or_else(|| as_id(value).filter(|_| self.names_id(name))));
        }
        id
    }

    /// A tracker may keep a video's readings in a list inside its record.
    fn history(&mut self, record: &'a Value, id: &str, around: &Surroundings) {
        let is_reading = |item: &Value| {
            let fields: Vec<_> = item
                .as_object()
                .into_iter()
                .flatten()
                .filter_map(|(name, _)| Some(PlainName::of(name).meaning()?.0))
                .collect();
            let is_dated = [Field::Observed, Field::Date, Field::Timestamp].iter().any(|date| fields.contains(date));
            is_dated && fields.contains(&Field::Views) && !fields.contains(&Field::Id)
        };
        let members = record.as_object().into_iter().flatten();
        let lists = members.filter_map(|(key, value)| Some((key, value.as_array().filter(|list| !list.is_empty())?)));
        let by_key = || lists.clone().find(|(key, _)| PlainName::of(key).is_among(HISTORIES));
        let Some((key, readings)) = lists.clone().find(|(_, list)| is_reading(&list[0])).or_else(by_key) else {
            return;
        };
        let mut inside =
            if is_reading(&readings[0]) { around.clone() } else { around.in_list(key, Some(Field::Views)) };
        inside.add(Field::Id, "(video_id of its record)", id);
        let reading = |item: &'a Value| match item.as_array().map(Vec::as_slice) {
            Some([time, views]) => Cow::Owned(json!({"observed_at": time, "views": views})),
            _ => Cow::Borrowed(item),
        };
        self.records.push((Cow::Borrowed(record), around.clone()));
        self.records.extend(readings.iter().map(|item| (reading(item), inside.clone())));
    }

    fn names_id(&self, name: &str) -> bool {
        let plain = PlainName::of(name);
        match ColumnChoice::for_column(self.choices, name) {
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
        if let Some(rows) = data_frames::rows(object, |name| self.names_id(name)) {
            return self.records.extend(rows.into_iter().map(|row| (Cow::Owned(row), around.clone())));
        }
        let around = wrappers::inherit(object, around, self.choices);
        for (key, value) in members {
            let around = if key_field(key).is_some() { with_key(&around, key) } else { around.in_list(key, None) };
            let found_before = self.records.len();
            let objects = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            // One record shows that its neighbours are meant as records too, so those with a bad id are rejected.
            let are_records = objects.iter().any(|object| self.id_of(object).is_some());
            for object in objects {
                if are_records {
                    self.records.push((Cow::Borrowed(object), around.clone()));
                } else {
                    self.inside(object, &around, depth + 1);
                }
            }
            if self.records.len() == found_before {
                self.others.extend(items_of(value).map(|item| (item, around.in_list(key, Some(Field::Id)))));
            }
        }
    }

    /// A member's value is the video's record, its records in a list or by day, or a list of the videos that it links to.
    fn members(&mut self, object: &'a Value, around: &Surroundings) {
        for (id, value) in object.as_object().into_iter().flatten() {
            let mut around = around.clone();
            around.add(Field::Id, "(video_id as a key)", id);
            match value {
                Value::Array(records) if records.first().is_some_and(Value::is_object) => {
                    self.records.extend(records.iter().map(|record| (Cow::Borrowed(record), around.clone())));
                }
                Value::Object(days)
                    if !days.is_empty()
                        && days.iter().all(|(day, reading)| key_field(day).is_some() && reading.is_object()) =>
                {
                    self.records
                        .extend(days.iter().map(|(day, reading)| (Cow::Borrowed(reading), with_key(&around, day))));
                }
                Value::Array(list)
                    if list.is_empty()
                        || list.iter().filter_map(Value::as_str).any(|id| ids::video_id(id).is_some()) =>
                {
                    self.records.push((Cow::Owned(json!({"related": value})), around))
                }
                _ => self.records.push((Cow::Borrowed(value), around)),
            }
        }
    }
}
