//! The input formats. Each turns its records into the same `Fields`, which one interpreter reads.

mod categories;
pub mod countries;
mod crawl;
mod detect;
mod fields;
mod interpret;
pub mod json;
mod table;

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::ops::ControlFlow;

use tubeflow_events::wire::Decoded;

pub use detect::{Detected, detect};
pub use fields::{Field, Fields};
pub use interpret::{Context, Orders};

use crate::text::{Dialect, Row, Rows};

#[derive(Clone, Debug)]
pub enum Format {
    Crawl(Dialect, crawl::Layout),
    /// The rows up to the line `after` are a title and the header.
    Table {
        dialect: Dialect,
        columns: table::Columns,
        after: i64,
    },
    Json,
}

pub struct Record<'a> {
    pub line: i64,
    /// The record as it stands in the file.
    pub raw: &'a dyn Fn() -> String,
    pub content: Content<'a>,
}

#[expect(clippy::large_enum_variant, reason = "there is one record at a time, on the stack")]
pub enum Content<'a> {
    Fields(Fields<'a>),
    /// A message as the Kafka topics carry it.
    Message(Decoded),
    Fault(Cow<'static, str>),
}

impl Format {
    /// Whether no record can have a date or a region of its own.
    pub fn is_crawl(&self) -> bool {
        matches!(self, Self::Crawl(..))
    }

    /// What this format holds that tubeflow has no use for.
    pub fn passes_over(&self) -> Option<&'static str> {
        matches!(self, Self::Crawl(_, crawl::Layout::Sizes { has_bit_rates: true, .. })).then_some("bit rates")
    }

    pub fn read(&self, text: impl BufRead, visit: impl FnMut(Record) -> ControlFlow<()>) -> io::Result<()> {
        match self {
            Self::Json => json::read(text, visit),
            Self::Crawl(dialect, layout) => {
                read_rows(Rows::new(text, *dialect), 0, |cells| layout.content(cells), visit)
            }
            Self::Table { dialect, columns, after } => {
                let mut columns = columns.clone();
                let rows = Rows::new(text, *dialect).starting_with(columns.row_start());
                read_rows(rows, *after, |cells| columns.content(cells), visit)
            }
        }
    }
}

/// `content` gives `None` for a row that is no record, such as a repeated header.
fn read_rows(
    mut rows: Rows<impl BufRead>,
    after: i64,
    mut content: impl for<'a> FnMut(&'a [&'a str]) -> Option<Content<'a>>,
    mut visit: impl FnMut(Record) -> ControlFlow<()>,
) -> io::Result<()> {
    while let Some(row) = rows.next()? {
        let content = match &row {
            row if row.line <= after || row.is_blank() => None,
            Row { cells: Ok(cells), .. } => content(cells),
            Row { cells: Err(fault), .. } => Some(Content::Fault((*fault).into())),
        };
        if let Some(content) = content
            && visit(Record { line: row.line, raw: &|| row.raw().into_owned(), content }).is_break()
        {
            break;
        }
    }
    Ok(())
}
