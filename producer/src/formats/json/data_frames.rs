//! A whole table in one JSON object, as pandas writes it unless it is asked for records.

use serde_json::{Map, Value};

use crate::text::ids::is_likely_id;

/// The table's rows, or `None` if the object is no table of videos. `names_id` knows the names of id columns.
pub fn rows(table: &Value, names_id: impl Fn(&str) -> bool) -> Option<Vec<Value>> {
    let rows = split(table).or_else(|| by_column(table.as_object()?))?;
    let has_id = |row: &Map<_, _>| {
        row.iter().any(|(name, value): (&String, &Value)| value.as_str().is_some_and(is_likely_id) && names_id(name))
    };
    rows.iter().any(has_id).then(|| rows.into_iter().map(Value::Object).collect())
}

/// The index of a row may be the video's id.
fn row(index: &Value, cells: impl Iterator<Item = (String, Value)>) -> Map<String, Value> {
    let id = index.as_str().filter(|index| is_likely_id(index)).map(|id| ("video_id".to_owned(), id.into()));
    id.into_iter().chain(cells).collect()
}

/// `{"columns": ["views"], "index": [0], "data": [[5]]}`
fn split(table: &Value) -> Option<Vec<Map<String, Value>>> {
    let names: Vec<_> = table["columns"].as_array()?.iter().map(Value::as_str).collect::<Option<_>>()?;
    let rows = table["data"].as_array()?.iter().enumerate().map(|(place, cells)| {
        row(
            &table["index"][place],
            names.iter().enumerate().map(|(column, name)| ((*name).to_owned(), cells[column].clone())),
        )
    });
    Some(rows.collect())
}

/// `{"views": {"0": 5}}` or `{"views": [5]}`. Every column has the same rows.
fn by_column(columns: &Map<String, Value>) -> Option<Vec<Map<String, Value>>> {
    let cells = |cell: &dyn Fn(&Value) -> Value| {
        columns.iter().map(|(name, column)| (name.clone(), cell(column))).collect::<Vec<_>>().into_iter()
    };
    match columns.values().next().filter(|_| columns.len() > 1)? {
        Value::Array(first)
            if columns.values().all(|column| column.as_array().is_some_and(|cells| cells.len() == first.len())) =>
        {
            Some((0..first.len()).map(|place| row(&Value::Null, cells(&|column| column[place].clone()))).collect())
        }
        Value::Object(first)
            if columns.values().all(|column| column.as_object().is_some_and(|cells| cells.keys().eq(first.keys())))
                && !first.values().all(Value::is_object) =>
        {
            Some(
                first.keys().map(|index| row(&index.as_str().into(), cells(&|column| column[index].clone()))).collect(),
            )
        }
        _ => None,
    }
}
