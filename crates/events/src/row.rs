use compact_str::CompactString;
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};

use crate::{Cells, Time, Value};

/// A [`Value`] that owns its text, and has an order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Cell {
    Null,
    Integer(i128),
    Real(OrderedFloat<f64>),
    Text(CompactString),
    Time(Time),
}

/// A row of any shape, for the results that are computed in batch.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Row(pub Vec<Cell>);

impl Row {
    pub fn of(cells: &impl Cells) -> Self {
        let mut values = Vec::new();
        cells.cells(&mut values);
        Self(values.into_iter().map(Cell::from).collect())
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
            Value::Video(video) => Self::Text(video.to_text()),
        }
    }
}

impl Cells for Row {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        row.extend(self.0.iter().map(|cell| match cell {
            Cell::Null => Value::Null,
            Cell::Integer(number) => Value::Integer(*number),
            Cell::Real(number) => Value::Real(number.0),
            Cell::Text(text) => Value::Text(text),
            Cell::Time(time) => Value::Time(*time),
        }));
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Null => f.write_str("NULL"),
            Self::Integer(number) => write!(f, "{number}"),
            Self::Real(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Time(time) => write!(f, "{time}"),
        }
    }
}
