//! The binary format of `COPY`, which Postgres reads much faster than text.

use tubeflow_events::{CellKind, Result, Time, Value};

use crate::catalog::Attribute;
use crate::session::{Form, Session};

pub const HEADER: &[u8] = b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0";
const TRAILER: &[u8] = b"\xff\xff";
/// Postgres counts time from the year 2000.
const POSTGRES_EPOCH: Time = Time(946_684_800);
const TEXT_OID: u32 = 25;

/// Rows on their way to one table.
#[derive(Default)]
pub struct CopyBuffer(pub Vec<u8>);

impl CopyBuffer {
    pub fn start_row(&mut self, columns: usize) {
        self.0.extend((columns as i16).to_be_bytes());
    }

    #[inline]
    pub fn field(&mut self, bytes: Option<impl AsRef<[u8]>>) {
        let bytes = bytes.as_ref().map(AsRef::as_ref);
        self.0.extend_from_slice(&bytes.map_or(-1, |bytes| bytes.len() as i32).to_be_bytes());
        self.0.extend_from_slice(bytes.unwrap_or_default());
    }

    /// For a buffer that holds fields alone, and no start of a row.
    #[doc(hidden)]
    pub fn fields(&self) -> impl Iterator<Item = Option<&[u8]>> {
        fields_in(&self.0)
    }

    pub fn time(&mut self, time: Option<Time>) {
        self.field(time.map(|time| (time.seconds_since(POSTGRES_EPOCH) * 1_000_000).to_be_bytes()));
    }

    pub fn text_array<'a>(&mut self, items: Option<impl Iterator<Item = &'a str>>) {
        self.field(items.map(|items| {
            let items: Vec<_> = items.collect();
            let mut array = Self(array_header(TEXT_OID, items.len() as u32));
            items.into_iter().for_each(|item| array.field(Some(item)));
            array.0
        }));
    }

    pub fn row(&mut self, cells: &[Value], columns: &[Attribute]) {
        assert_eq!(cells.len(), columns.len(), "a row's cells are not its table's columns");
        self.start_row(cells.len());
        cells.iter().zip(columns).for_each(|(cell, column)| self.value(*cell, &column.type_name));
    }

    /// Writes a cell as the type that its column has.
    pub fn value(&mut self, value: Value, type_name: &str) {
        match (value, type_name) {
            (Value::Null, _) => self.field(None::<&[u8]>),
            (Value::Text(text), "text") => self.field(Some(text)),
            (Value::Video(video), "text") => self.field(Some(video.to_ascii())),
            (Value::Integer(number), "int8") => self.field(Some(narrow::<i64>(number).to_be_bytes())),
            (Value::Integer(number), "int4") => self.field(Some(narrow::<i32>(number).to_be_bytes())),
            (Value::Integer(number), "numeric") => self.field(Some(numeric(number))),
            (Value::Real(number), "float8") => self.field(Some(number.to_be_bytes())),
            (Value::Time(time), "timestamptz") => self.time(Some(time)),
            (Value::Time(time), "date") => self.field(Some((time.day().0 - POSTGRES_EPOCH.day().0).to_be_bytes())),
            _ => panic!("a column of type {type_name} cannot hold {value:?}"),
        }
    }

    /// Runs a `COPY` statement with the rows so far, if there are any, and forgets them.
    pub async fn send(&mut self, session: &mut Session, statement: &str) -> Result<()> {
        if !self.0.is_empty() {
            session.write(Form::Copy, statement, &self.0).await?;
            self.0.clear();
        }
        Ok(())
    }
}

/// Whether `CopyBuffer::value` can write this kind of cell to a column of this type.
pub fn column_holds(type_name: &str, kind: CellKind) -> bool {
    match kind {
        CellKind::Integer => matches!(type_name, "int4" | "int8" | "numeric"),
        CellKind::Real => type_name == "float8",
        CellKind::Text => type_name == "text",
        CellKind::Time => matches!(type_name, "timestamptz" | "date"),
    }
}

fn narrow<T: TryFrom<i128>>(number: i128) -> T {
    T::try_from(number).unwrap_or_else(|_| panic!("{number} is too large for its column, which should be numeric"))
}

/// One dimension, no NULLs, the type, the length and the first index. The elements follow as fields.
pub fn array_header(element_oid: u32, length: u32) -> Vec<u8> {
    [1, 0, element_oid, length, 1].map(u32::to_be_bytes).concat()
}

/// `COPY TO` sends each row as a message of its own, and then one without a row.
pub fn row_in(message: &[u8]) -> Option<&[u8]> {
    Some(message.strip_prefix(HEADER).unwrap_or(message)).filter(|&row| row != TRAILER)
}

/// A row's fields, where `None` is NULL.
pub fn fields(row: &[u8]) -> impl Iterator<Item = Option<&[u8]>> {
    fields_in(row.get(size_of::<i16>()..).unwrap_or_default())
}

fn fields_in(mut rest: &[u8]) -> impl Iterator<Item = Option<&[u8]>> {
    std::iter::from_fn(move || {
        let length;
        (length, rest) = rest.split_first_chunk()?;
        Some(usize::try_from(i32::from_be_bytes(*length)).ok().and_then(|length| rest.split_off(..length)))
    })
}

/// Reads a `timestamptz` as it comes over the wire.
pub fn time_from_micros(micros: i64) -> Time {
    POSTGRES_EPOCH.plus(micros.div_euclid(1_000_000))
}

/// The count of digits in base 10,000, the weight of the first, the sign and the scale; then the digits.
///
/// Zeros at the end are left out, as Postgres does, so that a row's bytes come back as they were sent.
fn numeric(number: i128) -> Vec<u8> {
    let remainders =
        std::iter::successors(Some(number.unsigned_abs()), |rest| (*rest >= 10_000).then(|| rest / 10_000));
    let weight = remainders.clone().count() as u16 - 1;
    let digits: Vec<u16> = remainders.map(|rest| (rest % 10_000) as u16).skip_while(|&digit| digit == 0).collect();
    let header = [digits.len() as u16, weight, if number < 0 { 0x4000 } else { 0 }, 0];
    header.into_iter().chain(digits.into_iter().rev()).flat_map(u16::to_be_bytes).collect()
}
