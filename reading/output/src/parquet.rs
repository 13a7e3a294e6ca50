use std::io::{self, Write};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type};
use parquet::errors::Result;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::parser::parse_message_type;
use tubeflow_events::Time;
use tubeflow_reader::{Column, Kind};

use super::{Out, Printer};

/// A row group is written when its cells hold this many bytes. An export must work where little memory is left.
const GROUP_BYTES: usize = 8 << 20;

pub struct Parquet {
    writer: SerializedFileWriter<Out>,
    kinds: Vec<Kind>,
    group: Vec<Vec<Option<String>>>,
    bytes: usize,
}

impl Parquet {
    pub fn new(out: Out, columns: &[Column]) -> Result<Self> {
        let fields = columns.iter().map(|Column { name, kind }| {
            let name = name.replace(|c: char| !c.is_alphanumeric(), "_");
            match kind {
                Kind::Integer => format!("optional int64 {name};"),
                Kind::Decimal => format!("optional double {name};"),
                Kind::Boolean => format!("optional boolean {name};"),
                Kind::Time => format!("optional int64 {name} (TIMESTAMP(MICROS, true));"),
                Kind::Date => format!("optional int32 {name} (DATE);"),
                Kind::Text | Kind::VideoId => format!("optional binary {name} (STRING);"),
                Kind::List => format!(
                    "optional group {name} (LIST) {{ repeated group list {{ required binary element (STRING); }} }}"
                ),
            }
        });
        let schema = parse_message_type(&format!("message tubeflow {{ {} }}", fields.collect::<String>()))?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        let writer = SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?;
        Ok(Self {
            writer,
            kinds: columns.iter().map(|column| column.kind).collect(),
            group: vec![Vec::new(); columns.len()],
            bytes: 0,
        })
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.writer.next_row_group()?;
        for (kind, cells) in self.kinds.iter().zip(&mut self.group) {
            let Some(mut column) = group.next_column()? else { break };
            let (out, cells) = (&mut column, std::mem::take(cells));
            match kind {
                Kind::Integer => write::<Int64Type>(out, &cells, |text| text.parse().ok()),
                Kind::Decimal => write::<DoubleType>(out, &cells, |text| text.parse().ok()),
                Kind::Boolean => write::<BoolType>(out, &cells, |text| text.parse().ok()),
                Kind::Time => {
                    write::<Int64Type>(out, &cells, |text| text.parse().ok().map(|time: Time| time.0 * 1_000_000))
                }
                Kind::Date => write::<Int32Type>(out, &cells, |text| {
                    format!("{text}T00:00:00Z").parse().ok().map(|time: Time| time.day().0)
                }),
                Kind::Text | Kind::VideoId => write::<ByteArrayType>(out, &cells, |text| Some(text.into())),
                Kind::List => write_lists(out, &cells),
            }?;
            column.close()?;
        }
        self.bytes = 0;
        group.close().map(drop)
    }
}

impl Printer for Parquet {
    fn row(&mut self, cells: &[Option<&str>]) -> io::Result<()> {
        for (column, cell) in self.group.iter_mut().zip(cells) {
            self.bytes += size_of::<String>() + cell.map_or(0, str::len);
            column.push(cell.map(str::to_owned));
        }
        if self.bytes >= GROUP_BYTES { Ok(self.write_group()?) } else { Ok(()) }
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if self.bytes > 0 {
            self.write_group()?;
        }
        self.writer.into_inner()?.flush()
    }
}

fn write<T: DataType>(
    column: &mut SerializedColumnWriter,
    cells: &[Option<String>],
    parse: impl Fn(&str) -> Option<T::T>,
) -> Result<()> {
    let values: Vec<_> = cells.iter().map(|cell| parse(cell.as_ref()?)).collect();
    let defined: Vec<i16> = values.iter().map(|value| value.is_some().into()).collect();
    column.typed::<T>().write_batch(&Vec::from_iter(values.into_iter().flatten()), Some(&defined), None).map(drop)
}

/// A definition level of 0 is no list, 1 an empty one and 2 an element. A repetition level of 1 continues a list.
fn write_lists(column: &mut SerializedColumnWriter, cells: &[Option<String>]) -> Result<()> {
    let (mut values, mut defined, mut repeated) = (Vec::new(), Vec::new(), Vec::new());
    for cell in cells {
        let items: Vec<String> = cell.as_ref().and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        for index in 0..items.len().max(1) {
            defined.push(i16::from(cell.is_some()) + i16::from(!items.is_empty()));
            repeated.push(i16::from(index > 0));
        }
        values.extend(items.into_iter().map(|item| ByteArray::from(item.into_bytes())));
    }
    column.typed::<ByteArrayType>().write_batch(&values, Some(&defined), Some(&repeated)).map(drop)
}
