//! Turns a Parquet file into JSON Lines, with its lists, structs and times. A row's number is its line.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use parquet::basic::ConvertedType;
use parquet::column::reader::ColumnReader;
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use parquet::record::{Field, Row};
use parquet::schema::types::{Type, TypePtr};
use serde_json::Value;
use tubeflow_events::{Day, Time};

use super::arrow_schema;
use crate::text::clock_text;

pub fn write_json_lines(file: File, out: impl Write) -> io::Result<()> {
    let (reader, mut out) = (SerializedFileReader::new(file)?, BufWriter::new(out));
    let metadata = reader.metadata().file_metadata();
    let arrow = metadata.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "ARROW:schema");
    let durations = arrow.and_then(|entry| arrow_schema::durations(entry.value.as_ref()?)).unwrap_or_default();
    // The library's rows cannot hold an interval.
    let is_readable = |column: &&TypePtr| column.get_basic_info().converted_type() != ConvertedType::INTERVAL;
    let readable = metadata.schema().get_fields().iter().filter(is_readable).cloned().collect();
    let readable = Type::group_type_builder(metadata.schema().name()).with_fields(readable).build()?;
    for group in 0..reader.num_row_groups() {
        let group = reader.get_row_group(group)?;
        let mut intervals = intervals(&*group)?;
        for row in group.get_row_iter(Some(readable.clone()))? {
            let mut object = object(&row?);
            for (name, per_second) in &durations {
                object[name] = length(object[name].as_i64().map(|units| units / per_second));
            }
            for (name, seconds) in &mut intervals {
                object[&*name] = length(seconds.next().flatten());
            }
            serde_json::to_writer(&mut out, &object)?;
            out.write_all(b"\n")?;
        }
    }
    out.flush()
}

/// As a clock shows it, which leaves no doubt about the unit.
fn length(seconds: Option<i64>) -> Value {
    seconds.filter(|seconds| *seconds >= 0).map(clock_text).into()
}

type Seconds = std::vec::IntoIter<Option<i64>>;

/// Each column of intervals, as DuckDB writes them, with its seconds in each row.
fn intervals(group: &dyn RowGroupReader) -> io::Result<Vec<(String, Seconds)>> {
    let mut intervals = Vec::new();
    for (place, column) in group.metadata().schema_descr().columns().iter().enumerate() {
        if column.converted_type() != ConvertedType::INTERVAL || column.path().parts().len() > 1 {
            continue;
        }
        let ColumnReader::FixedLenByteArrayColumnReader(mut reader) = group.get_column_reader(place)? else { continue };
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        reader.read_records(usize::MAX, Some(&mut levels), None, &mut values)?;
        // A column that cannot be null has no levels.
        levels.resize(levels.len().max(values.len()), 1);
        let mut values = values.iter().map(|value| match value.data().as_chunks().0 {
            &[[0, 0, 0, 0], days, millis] => {
                Some(i64::from(u32::from_le_bytes(days)) * Time::DAY + i64::from(u32::from_le_bytes(millis)) / 1_000)
            }
            _ => None,
        });
        let seconds: Vec<_> = levels.iter().map(|&level| if level > 0 { values.next()? } else { None }).collect();
        intervals.push((column.name().to_owned(), seconds.into_iter()));
    }
    Ok(intervals)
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
