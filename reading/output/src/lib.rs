//! Prints rows in the format that the user asked for.

mod csv;
pub mod graph;
mod json;
mod parquet;
mod table;
mod xlsx;

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use tubeflow_events::{Error, Result};
use tubeflow_reader::{Column, Reader};

/// The rows of a table on a terminal, unless `--limit` says otherwise.
const PAGE: u64 = 40;

/// Where rows go, and in what form.
pub struct Output {
    /// Without one, the extension of `path` decides.
    pub format: Option<Format>,
    /// Without one, rows go to stdout.
    pub path: Option<PathBuf>,
    pub limit: Option<u64>,
    /// In CSV, put no `'` before text that a spreadsheet would run as a formula.
    pub raw: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
    Parquet,
    Xlsx,
}

trait Printer {
    fn row(&mut self, cells: &[Option<&str>]) -> io::Result<()>;

    /// Writes the rows so far, in a format that need not wait for its end.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()>;
}

type Out = BufWriter<Box<dyn Write + Send>>;

pub fn csv_text(columns: Vec<Column>, rows: &[Vec<Option<String>>]) -> Vec<u8> {
    let mut text = Vec::new();
    let written = csv::Csv::new(&mut text, columns, false, false).and_then(|mut csv| {
        rows.iter().try_for_each(|row| csv.row(&row.iter().map(Option::as_deref).collect::<Vec<_>>()))?;
        Box::new(csv).finish()
    });
    written.expect("memory takes any bytes");
    text
}

impl Output {
    /// One more than a page, to know whether there are more.
    pub fn rows_to_fetch(&self) -> Option<u64> {
        self.limit.or(self.is_paged().then_some(PAGE + 1))
    }

    pub async fn print(&self, mut reader: Reader) -> Result<()> {
        self.print_any(&mut reader).await.map(drop)
    }

    /// As `print`, and tells whether there was any row.
    pub async fn print_any(&self, reader: &mut Reader) -> Result<bool> {
        let (mut sheet, mut has_rows) = (self.open(reader.columns())?, self.limit == Some(0));
        let print = |cells: &[Option<&str>]| {
            has_rows = true;
            sheet.row(cells)
        };
        reader.read(print).await?;
        sheet.finish().map(|()| has_rows)
    }

    pub fn open(&self, columns: Vec<Column>) -> Result<Sheet<'_>> {
        if matches!(self.format(), Format::Parquet | Format::Xlsx) && self.is_on_terminal() {
            return Err(Error::new("this format is not for a terminal").hint("pass --output FILE"));
        }
        let printer = self.out().and_then(|out| self.printer(out, columns)).map_err(|error| self.unwritable(&error))?;
        Ok(Sheet { output: self, printer, rows: 0, is_paged: self.is_paged(), written: Ok(()) })
    }

    /// For rows that never end. JSON is then JSON Lines.
    #[doc(hidden)]
    pub fn open_endless(&self, columns: Vec<Column>) -> Result<Sheet<'_>> {
        let printer = match self.format() {
            Format::Parquet | Format::Xlsx => {
                return Err(Error::new("this format can be read only once it has ended")
                    .hint("pass --format csv or json")
                    .in_usage());
            }
            Format::Json => self.out().map(|out| Box::new(json::Json::lines(out, columns)) as _),
            Format::Table | Format::Csv => self.out().and_then(|out| self.printer(out, columns)),
        };
        let printer = printer.map_err(|error| self.unwritable(&error))?;
        Ok(Sheet { output: self, printer, rows: 0, is_paged: false, written: Ok(()) })
    }

    /// For output that is not rows.
    pub fn write_with(&self, write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
        self.conclude(self.out().and_then(|mut out| write(&mut out).and_then(|()| out.flush())))
    }

    fn out(&self) -> io::Result<Out> {
        Ok(BufWriter::new(match &self.path {
            Some(path) => Box::new(File::create(path)?),
            None => Box::new(io::stdout()),
        }))
    }

    fn printer(&self, out: Out, columns: Vec<Column>) -> io::Result<Box<dyn Printer>> {
        Ok(match self.format() {
            Format::Table => Box::new(table::Table::new(out, columns, self.is_on_terminal())),
            Format::Csv => Box::new(csv::Csv::new(out, columns, self.raw, self.is_on_terminal())?),
            Format::Json => Box::new(json::Json::new(out, columns)),
            Format::Parquet => Box::new(parquet::Parquet::new(out, &columns)?),
            Format::Xlsx => Box::new(xlsx::Xlsx::new(out, columns)?),
        })
    }

    /// A broken pipe is no failure: whoever reads our output, `head` perhaps, has had enough.
    fn conclude(&self, written: io::Result<()>) -> Result<()> {
        written
            .or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(self.unwritable(&error)) })
    }

    fn format(&self) -> Format {
        let by_name = || Format::from_str(self.path.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_name).unwrap_or(Format::Table)
    }

    fn is_on_terminal(&self) -> bool {
        self.path.is_none() && io::stdout().is_terminal()
    }

    fn is_paged(&self) -> bool {
        self.limit.is_none() && self.format() == Format::Table && self.is_on_terminal()
    }

    fn unwritable(&self, cause: &io::Error) -> Error {
        let place = self.path.as_ref().map_or("stdout".into(), |path| path.display().to_string());
        Error::new(format!("cannot write to {place}")).because(cause).hint("check the path, and the room on its disk")
    }
}

/// Rows on their way out.
pub struct Sheet<'a> {
    output: &'a Output,
    printer: Box<dyn Printer>,
    rows: u64,
    is_paged: bool,
    written: io::Result<()>,
}

impl Sheet<'_> {
    pub fn show_all(&mut self) {
        self.is_paged = false;
    }

    /// Tells whether there is any point in more.
    pub fn row(&mut self, cells: &[Option<&str>]) -> bool {
        if self.output.limit.is_some_and(|limit| self.rows >= limit) {
            return false;
        }
        self.rows += 1;
        if self.written.is_ok() && !self.is_beyond_page() {
            self.written = self.printer.row(cells);
        }
        self.written.is_ok()
    }

    /// Writes the rows so far, and tells whether there is any point in more.
    #[doc(hidden)]
    pub fn flush(&mut self) -> bool {
        if self.written.is_ok() {
            self.written = self.printer.flush();
        }
        self.written.is_ok()
    }

    pub fn finish(self) -> Result<()> {
        let has_more = self.is_beyond_page();
        self.output.conclude(self.written.and_then(|()| self.printer.finish()))?;
        if has_more {
            tracing::info!("these are the first {PAGE} rows; --limit shows more");
        }
        Ok(())
    }

    fn is_beyond_page(&self) -> bool {
        self.rows > PAGE && self.is_paged
    }
}
