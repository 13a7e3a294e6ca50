//! The rows that a table should hold, and how stored rows differ from them.

use std::collections::BTreeMap;
use std::fmt;

use tubeflow_events::{Cell, Cells, Row, VideoId};

use crate::pagerank::Rank;

const REAL_TOLERANCE: f64 = 1e-9;

/// What a cell should hold. The dataflow rounds PageRank on its way, so what follows from that may lie in a range.
#[derive(Clone)]
pub(crate) enum Wanted {
    Exactly(Cell),
    Between(i128, i128),
    Rank(Rank),
    OneOf(Vec<VideoId>),
}

impl Wanted {
    pub fn all(cells: &impl Cells) -> Vec<Self> {
        Row::of(cells).0.into_iter().map(Self::Exactly).collect()
    }

    fn accepts(&self, stored: &Cell) -> bool {
        match (self, stored) {
            (Self::Exactly(Cell::Real(exact)), Cell::Real(stored)) => {
                (exact.0 - stored.0).abs() <= REAL_TOLERANCE * exact.0.abs()
            }
            (Self::Exactly(cell), _) => cell == stored,
            (Self::Between(least, most), Cell::Integer(stored)) => (least..=most).contains(&stored),
            (Self::Rank(rank), Cell::Integer(stored)) => (rank.least..=rank.most).contains(&(*stored as f64)),
            (Self::OneOf(videos), Cell::Text(stored)) => videos.iter().any(|video| video.to_text() == stored),
            _ => false,
        }
    }
}

struct Expected {
    values: Vec<Wanted>,
    is_required: bool,
}

#[derive(Default)]
pub struct Table {
    rows: BTreeMap<Vec<Cell>, Expected>,
    /// Of the rows that are not required, exactly this many must be there.
    optional_rows: Option<usize>,
}

impl Table {
    pub(crate) fn of<K: Cells, V: Cells>(rows: impl IntoIterator<Item = (K, V)>) -> Self {
        let mut table = Self::default();
        rows.into_iter().for_each(|(key, values)| table.insert(&key, Wanted::all(&values), true));
        table
    }

    pub(crate) fn insert(&mut self, key: &impl Cells, values: Vec<Wanted>, is_required: bool) {
        self.rows.insert(Row::of(key).0, Expected { values, is_required });
    }

    pub(crate) fn require_optional_rows(&mut self, rows: usize) {
        self.optional_rows = Some(rows);
    }

    /// The ranks that its rows should hold.
    pub(crate) fn ranks(&mut self) -> impl Iterator<Item = &mut Rank> {
        let cells = self.rows.values_mut().flat_map(|row| &mut row.values);
        cells.filter_map(|wanted| if let Wanted::Rank(rank) = wanted { Some(rank) } else { None })
    }

    /// Ticks off a stored row, whose key has `key_cells` cells, and tells how it is wrong.
    pub fn check(&mut self, row: &[Cell], key_cells: usize) -> Option<String> {
        let (key, stored) = row.split_at(key_cells);
        let Some(Expected { values, is_required }) = self.rows.remove(key) else {
            return Some(format!("{} should not be there, and has {}", List(key), List(stored)));
        };
        match &mut self.optional_rows {
            Some(0) if !is_required => return Some(format!("{} is one row too many", List(key))),
            Some(left) if !is_required => *left -= 1,
            _ => {}
        }
        let is_right =
            stored.len() == values.len() && values.iter().zip(stored).all(|(wanted, cell)| wanted.accepts(cell));
        (!is_right).then(|| format!("{} has {}, and should have {}", List(key), List(stored), List(&values)))
    }

    /// Tells which rows no call of `check` has shown.
    pub fn missing(self) -> impl Iterator<Item = String> {
        let required = self.rows.into_iter().filter(|(_, expected)| expected.is_required);
        let optional = self.optional_rows.filter(|&rows| rows > 0);
        required
            .map(|(key, expected)| format!("{} is missing, and should have {}", List(&key), List(&expected.values)))
            .chain(optional.map(|rows| format!("{rows} rows at the end of the ranking are missing")))
    }
}

struct List<'a, T>(&'a [T]);

impl<T: fmt::Display> fmt::Display for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", self.0.iter().map(T::to_string).collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(cell) => cell.fmt(f),
            Self::Between(least, most) => write!(f, "{least} to {most}"),
            Self::Rank(rank) => write!(f, "{:.0} to {:.0}", rank.least, rank.most),
            Self::OneOf(videos) => write!(f, "one of {}", List(&videos[..videos.len().min(5)])),
        }
    }
}
