//! Recognises a format from the start of the text.

mod delimited;
mod structured;

use super::{ColumnChoice, Format, Origin};

pub enum Detected {
    Format(Format),
    /// A known companion of the data, which holds none.
    Companion,
    /// Data that tubeflow has no use for.
    Unused(&'static str),
    /// A table of videos, and the columns that may tell them apart.
    WithoutIds {
        header: String,
        id_from: String,
    },
    Empty,
    Unknown,
}

pub fn detect(head: &[u8], origin: Origin, choices: &[ColumnChoice]) -> Detected {
    let start = head.trim_ascii_start();
    if start.is_empty() {
        return Detected::Empty;
    }
    let structured = (!origin.is_table()).then(|| structured::detect(start, choices));
    structured.flatten().unwrap_or_else(|| delimited::detect(head, origin, choices))
}
