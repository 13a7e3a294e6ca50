//! The input formats. Each turns its records into the same `Fields`, which one interpreter reads.

mod atom;
mod catalog;
pub mod categories;
mod channels;
mod choice;
mod columns;
pub mod countries;
mod crawl;
mod detect;
mod fields;
mod interpret;
mod item_table;
pub mod json;
mod languages;
mod layouts;
mod names;
mod networks;
mod parts;
mod plan;
mod quirks;
mod recognition;
mod signs;
mod table;
mod translations;
mod video_formats;

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::ops::ControlFlow;

pub use catalog::Catalog;
pub use choice::{ColumnChoice, column_flag, shell_word};
pub use columns::{Column, Columns};
pub use detect::{Detected, detect};
pub use fields::{Field, Fields};
pub use interpret::{Context, Orders, links};
use item_table::ItemTable;
pub use layouts::{Chart, Counting};
use networks::{Gdf, LinkLine};
pub use plan::Plan;
pub use quirks::Quirk;
use table::{Header, Table};

use crate::text::{Dialect, Row, Rows, pieces};

/// Where a document's text comes from. A workbook's sheet and a database's table are turned into CSV, and
/// Parquet into JSON Lines.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Text,
    Sheet,
    Sqlite,
    Parquet,
}

impl Origin {
    pub fn is_table(self) -> bool {
        matches!(self, Self::Sheet | Self::Sqlite)
    }
}

/// In those with `after`, the rows up to that line are a title or the header.
#[derive(Clone, Debug)]
pub enum Format {
    Crawl(Dialect, crawl::Shape),
    Table { dialect: Dialect, header: Header, after: i64 },
    Items { dialect: Dialect, table: ItemTable, after: i64 },
    LinkLines { dialect: Dialect, after: i64 },
    Gdf(Dialect),
    Json { is_keyed: bool },
    Atom,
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
    Message(&'a [u8]),
    /// One of these things, which are no videos.
    PassedOver(&'static str),
    Fault(Cow<'static, str>),
}

impl Format {
    /// Whether no record can have a date or a region of its own.
    pub fn is_crawl(&self) -> bool {
        matches!(self, Self::Crawl(..))
    }

    /// What this format holds, beside its records, that tubeflow has no use for.
    pub fn passes_over(&self) -> Option<&'static str> {
        matches!(self, Self::Crawl(_, crawl::Shape::Sizes { has_bit_rates: true, .. })).then_some("bit rates")
    }

    /// What its records are, where no columns tell.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Crawl(_, crawl::Shape::Videos) => layouts::CRAWL.name,
            Self::Crawl(_, crawl::Shape::Updates) => "a crawl's later counts",
            Self::Crawl(_, crawl::Shape::Sizes { .. }) => "a crawl's lengths and sizes",
            Self::LinkLines { .. } => layouts::ADJACENCY_LIST.name,
            _ => "records",
        }
    }

    pub fn name(&self, origin: Origin) -> &'static str {
        match (origin, self) {
            (Origin::Sheet, _) => "xlsx",
            (Origin::Sqlite, _) => "SQLite",
            (Origin::Parquet, _) => "Parquet",
            (_, Self::Json { .. }) => "JSON",
            (_, Self::Atom) => "Atom",
            (_, Self::Gdf(_)) => "GDF",
            (_, Self::LinkLines { .. }) => "lines of ids",
            (_, Self::Crawl(dialect, _) | Self::Table { dialect, .. } | Self::Items { dialect, .. }) => {
                match dialect.delimiter {
                    b'\t' => "tab-separated",
                    b';' => "CSV with semicolons",
                    b'|' => "CSV with bars",
                    _ => "CSV",
                }
            }
        }
    }

    /// Reads the start of a document, for a look at its first records. They lack what a JSON wrapper says of them.
    pub fn sample(&self, head: &[u8], choices: &[ColumnChoice], visit: impl FnMut(Record) -> ControlFlow<()>) {
        let catalog = &mut Catalog::new(choices);
        // Reading from memory cannot fail.
        let _ = match self {
            Self::Json { is_keyed } => json::sample(head, *is_keyed, catalog, visit),
            _ => self.read(head, false, catalog, visit),
        };
    }

    /// Notes the columns that it meets in `catalog`.
    pub fn read(
        &self,
        text: impl BufRead,
        may_read_ahead: bool,
        catalog: &mut Catalog,
        visit: impl FnMut(Record) -> ControlFlow<()>,
    ) -> io::Result<()> {
        match self {
            Self::Json { is_keyed } => json::read(text, *is_keyed, catalog, visit),
            Self::Atom => atom::read(text, catalog, visit),
            Self::Crawl(dialect, shape) => {
                Rows::new(text, *dialect).for_each(records(0, |cells| shape.content(cells), visit))
            }
            Self::LinkLines { dialect, after } => {
                let visit = records(*after, |cells| LinkLine::of(cells).map(LinkLine::content), visit);
                Rows::new(text, *dialect).for_each(visit)
            }
            Self::Items { dialect, table, after } => table.read(Rows::new(text, *dialect), *after, catalog, visit),
            Self::Gdf(dialect) => {
                let mut gdf = Gdf { catalog, set: None };
                Rows::new(text, *dialect).for_each(records(0, |cells| gdf.content(cells), visit))
            }
            Self::Table { dialect, header, after } => {
                let mut table = Table::new(header, dialect.numbers_rows, catalog);
                let is_row = table.row_start();
                let visit = records(*after, |cells| table.content(cells), visit);
                if may_read_ahead {
                    pieces::for_each_row(text, *dialect, is_row, visit)
                } else {
                    Rows::new(text, *dialect).starting_with(is_row).for_each(visit)
                }
            }
        }
    }
}

/// Visits the record of each row below the line `after`. `content` gives `None` for a row that is no record, such as a
/// repeated header.
fn records(
    after: i64,
    mut content: impl for<'a> FnMut(&'a [&'a str]) -> Option<Content<'a>>,
    mut visit: impl FnMut(Record) -> ControlFlow<()>,
) -> impl FnMut(Row) -> ControlFlow<()> {
    move |row| {
        let content = match &row {
            row if row.line <= after || row.is_blank() => None,
            Row { cells: Ok(cells), .. } => content(cells),
            Row { cells: Err(fault), .. } => Some(Content::Fault((*fault).into())),
        };
        let Some(content) = content else { return ControlFlow::Continue(()) };
        visit(Record { line: row.line, raw: &|| row.raw().into_owned(), content })
    }
}
