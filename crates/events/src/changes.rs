//! Result rows on their way from the dataflow to the sink.

use serde::{Deserialize, Serialize};

use crate::{Cells, Row, TableShape, Value, packed};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Change {
    /// The key is new.
    Insert,
    /// The key has a new value.
    Update,
    /// The key is gone. The row holds its last value.
    Delete,
}

/// A row of any table as bytes. Rows with the same key sort next to each other.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PackedRow {
    /// The cells of the key, and then those of the value.
    bytes: Box<[u8]>,
    key_length: usize,
}

impl PackedRow {
    pub fn new(key: &dyn Cells, value: &dyn Cells) -> Self {
        let (mut bytes, mut cells) = (Vec::with_capacity(256), Vec::with_capacity(24));
        key.cells(&mut cells);
        cells.drain(..).for_each(|cell| packed::write(&mut bytes, &cell));
        let key_length = bytes.len();
        value.cells(&mut cells);
        cells.iter().for_each(|cell| packed::write(&mut bytes, cell));
        Self { bytes: bytes[..].into(), key_length }
    }

    pub fn key(&self) -> &[u8] {
        &self.bytes[..self.key_length]
    }
}

/// Some of what an epoch changes in one table, packed. An epoch changes a key at most once.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Changes {
    pub table: String,
    /// How many of a row's first cells are its key.
    pub key_cells: usize,
    pub rows: usize,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl Changes {
    /// For rows that are not packed yet.
    pub fn pack<K: Cells, V: Cells>(table: &str, rows: &[((K, V), Change)]) -> Self {
        let mut changes = Self { table: table.to_owned(), ..Self::default() };
        for ((key, value), change) in rows {
            changes.key_cells = Row::of(key).0.len();
            changes.push(&PackedRow::new(key, value), *change, changes.key_cells + Row::of(value).0.len());
        }
        changes
    }

    /// The rows must have this shape.
    pub fn of_packed<'a>(shape: &TableShape, rows: impl Iterator<Item = (&'a PackedRow, Change)>) -> Self {
        let mut changes = Self { table: shape.table.to_owned(), key_cells: shape.key.len(), ..Self::default() };
        rows.for_each(|(row, change)| changes.push(row, change, shape.key.len() + shape.value.len()));
        changes
    }

    fn push(&mut self, row: &PackedRow, change: Change, cells: usize) {
        packed::write(&mut self.bytes, &(change, cells));
        self.bytes.extend_from_slice(&row.bytes);
        self.rows += 1;
    }

    pub fn for_each(&self, mut visit: impl FnMut(Change, &[Value])) {
        let (mut bytes, mut cells) = (&self.bytes[..], Vec::new());
        for _ in 0..self.rows {
            let (change, length): (Change, usize) = packed::take(&mut bytes);
            cells.resize(length, Value::Null);
            cells.iter_mut().for_each(|cell| *cell = packed::take(&mut bytes));
            visit(change, &cells);
        }
    }
}
