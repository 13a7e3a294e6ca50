//! Turns a Parquet file into JSON Lines, with its lists, structs and times. A row's number is its line.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use parquet::basic::ConvertedType;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::{Field, Row};
use parquet::schema::types::{Type, TypePtr};
use serde_json::Value;
use tubeflow_events::{Day, Time};

use crate::text::clock_text;

pub fn write_json_lines(file: File, out: impl Write) -> io::Result<()> {
    let (reader, mut out) = (SerializedFileReader::new(file)?, BufWriter::new(out));
    let schema = reader.metadata().file_metadata().schema();
    // The library cannot read an interval. Under a name that means nothing, its column is reported as unused.
    let is_interval = |column: &TypePtr| column.get_basic_info().converted_type() == ConvertedType::INTERVAL;
    let (intervals, readable): (Vec<_>, _) = schema.get_fields().iter().cloned().partition(is_interval);
    for row in reader.get_row_iter(Some(Type::group_type_builder(schema.name()).with_fields(readable).build()?))? {
        let mut object = object(&row?);
        intervals.iter().for_each(|column| object[format!("{} (an interval)", column.name())] = Value::Null);
        serde_json::to_writer(&mut out, &object)?;
        out.write_all(b"\n")?;
    }
    out.flush()
}

fn object(row: &Row) -> Value {
    row.get_column_iter().map(|(name, field)| (name.as_str(), value(field))).collect()
}

/// A time in nanoseconds arrives as a plain number, which is recognised later by its size.
fn value(field: &Field) -> Value {
    match *field {
        Field::Null => Value::Null,
        Field::Bool(flag) => flag.into(),
        Field::Float(number) => number.into(),
        Field::Double(number) => number.into(),
        Field::Str(ref text) => text.as_str().into(),
        Field::Bytes(ref bytes) => str::from_utf8(bytes.data()).ok().into(),
        Field::Date(days) => Day(days).start().to_string().into(),
        Field::TimestampMillis(millis) => Time(millis.div_euclid(1_000)).to_string().into(),
        Field::TimestampMicros(micros) => Time(micros.div_euclid(1_000_000)).to_string().into(),
        Field::TimeMillis(millis) => clock_text((millis / 1_000).into()).into(),
        Field::TimeMicros(micros) => clock_text(micros / 1_000_000).into(),
        Field::Group(ref row) => object(row),
        Field::ListInternal(ref list) => list.elements().iter().map(value).collect(),
        Field::MapInternal(ref map) => map
            .entries()
            .iter()
            .filter_map(|(key, item)| Some((value(key).as_str()?.to_owned(), value(item))))
            .collect(),
        // The other kinds of number.
        _ => field.to_string().trim_end_matches('.').parse::<serde_json::Number>().ok().into(),
    }
}
