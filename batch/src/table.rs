//! The rows that a table should hold, and how stored rows differ from them.

use std::collections::BTreeMap;
use std::fmt;

use compact_str::CompactString;
use ordered_float::OrderedFloat;
use tubeflow_events::{Cells, Time, Value};

/// PageRank is promised within 1% after scaling, which divides one such number by another.
const RANK_TOLERANCE: f64 = 0.005;
const REAL_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cell {
    Null,
    Integer(i128),
    Real(OrderedFloat<f64>),
    Text(CompactString),
    Time(Time),
    /// Expects an integer close to this, as the dataflow rounds on its way.
    Rank(OrderedFloat<f64>),
}

impl Cell {
    pub fn all_of(cells: &impl Cells) -> Vec<Self> {
        let mut values = Vec::new();
        cells.cells(&mut values);
        values.into_iter().map(Self::from).collect()
    }

    fn accepts(&self, stored: &Self) -> bool {
        let is_close = |a: f64, b: f64, tolerance: f64| (a - b).abs() <= tolerance * a.abs();
        match (self, stored) {
            (Self::Rank(exact), Self::Integer(stored)) => is_close(exact.0, *stored as f64, RANK_TOLERANCE),
            (Self::Real(exact), Self::Real(stored)) => is_close(exact.0, stored.0, REAL_TOLERANCE),
            _ => self == stored,
        }
    }
}

impl From<Value<'_>> for Cell {
    fn from(value: Value) -> Self {
        match value {
            Value::Null => Self::Null,
            Value::Integer(number) => Self::Integer(number),
            Value::Real(number) => Self::Real(number.into()),
            Value::Text(text) => Self::Text(text.into()),
            Value::Time(time) => Self::Time(time),
        }
    }
}

struct Expected {
    values: Vec<Cell>,
    is_required: bool,
}

#[derive(Default)]
pub struct Table {
    rows: BTreeMap<Vec<Cell>, Expected>,
    /// Of the rows that are not required, exactly so many must be there.
    optional_rows: usize,
}

impl Table {
    pub(crate) fn of<K: Cells, V: Cells>(rows: impl IntoIterator<Item = (K, V)>) -> Self {
        let mut table = Self::default();
        rows.into_iter().for_each(|(key, values)| table.insert(&key, Cell::all_of(&values), true));
        table
    }

    pub(crate) fn insert(&mut self, key: &impl Cells, values: Vec<Cell>, is_required: bool) {
        self.rows.insert(Cell::all_of(key), Expected { values, is_required });
    }

    pub(crate) fn expect_optional(&mut self, rows: usize) {
        self.optional_rows = rows;
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Ticks off a stored row, whose key has `key_cells` cells, and tells how it is wrong.
    pub fn check(&mut self, row: &[Cell], key_cells: usize) -> Option<String> {
        let (key, stored) = row.split_at(key_cells);
        let Some(expected) = self.rows.remove(key) else {
            return Some(format!("{} should not be there, and has {}", Row(key), Row(stored)));
        };
        if !expected.is_required && self.optional_rows.checked_sub(1).map(|left| self.optional_rows = left).is_none() {
            return Some(format!("{} is one row too many", Row(key)));
        }
        let is_right =
            stored.len() == expected.values.len() && expected.values.iter().zip(stored).all(|(a, b)| a.accepts(b));
        (!is_right).then(|| format!("{} has {}, and should have {}", Row(key), Row(stored), Row(&expected.values)))
    }

    /// Tells which rows no call of `check` has shown.
    pub fn missing(self) -> impl Iterator<Item = String> {
        let required = self.rows.into_iter().filter(|(_, expected)| expected.is_required);
        required
            .map(|(key, expected)| format!("{} is missing, and should have {}", Row(&key), Row(&expected.values)))
            .chain(
                (self.optional_rows > 0)
                    .then(|| format!("{} rows at the end of the ranking are missing", self.optional_rows)),
            )
    }
}

struct Row<'a>(&'a [Cell]);

impl fmt::Display for Row<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = self.0.iter().map(|cell| match cell {
            Cell::Null => "NULL".to_owned(),
            Cell::Integer(number) => number.to_string(),
            Cell::Real(number) => number.to_string(),
            Cell::Rank(number) => format!("about {number:.0}"),
            Cell::Text(text) => format!("{text:?}"),
            Cell::Time(time) => time.to_string(),
        });
        write!(f, "({})", cells.collect::<Vec<_>>().join(", "))
    }
}
