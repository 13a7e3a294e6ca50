//! Prints rows in the format that the user asked for.

mod csv;
mod json;
mod table;

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use tubeflow_events::{Error, Result};
use tubeflow_sink::{Column, Reader};

use crate::console;

/// The rows of a table on a terminal, unless `--limit` says otherwise.
const PAGE: u64 = 40;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// [default: by the name of --output, else table]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file instead of stdout
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// At most so many rows [default: all, but one page for a table on a terminal]
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    /// In CSV, put no ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    raw: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

trait Printer {
    fn row(&mut self, cells: &[Option<&str>]) -> io::Result<()>;

    fn finish(self: Box<Self>) -> io::Result<()>;
}

type Out = BufWriter<Box<dyn Write + Send>>;

impl Output {
    /// One more than a page, to know whether there are more.
    pub fn rows_to_fetch(&self) -> Option<u64> {
        self.limit.or(self.is_paged().then_some(PAGE + 1))
    }

    pub async fn print(&self, reader: Reader) -> Result<()> {
        let mut printer = self.printer(reader.columns()).map_err(|error| self.unwritable(&error))?;
        let (mut rows, mut written) = (0, Ok(()));
        let is_beyond_page = |rows| rows > PAGE && self.is_paged();
        let visit = |cells: &[Option<&str>]| {
            rows += 1;
            if !is_beyond_page(rows) {
                written = printer.row(cells);
            }
            written.is_ok()
        };
        reader.read(visit).await?;
        match written.and_then(|()| printer.finish()) {
            // Whoever reads our output, `head` perhaps, has had enough.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(self.unwritable(&error)),
            _ if is_beyond_page(rows) => console::say(&format!("these are the first {PAGE} rows; --limit shows more")),
            _ => {}
        }
        Ok(())
    }

    fn printer(&self, columns: Vec<Column>) -> io::Result<Box<dyn Printer>> {
        let out: Out = BufWriter::new(match &self.output {
            Some(path) => Box::new(File::create(path)?),
            None => Box::new(io::stdout()),
        });
        Ok(match self.format() {
            Format::Table => Box::new(table::Table::new(out, columns, self.is_on_terminal())),
            Format::Csv => Box::new(csv::Csv::new(out, columns, self.raw, self.is_on_terminal())?),
            Format::Json => Box::new(json::Json::new(out, columns)),
        })
    }

    fn format(&self) -> Format {
        let by_name = || Format::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_name).unwrap_or(Format::Table)
    }

    fn is_on_terminal(&self) -> bool {
        self.output.is_none() && io::stdout().is_terminal()
    }

    fn is_paged(&self) -> bool {
        self.limit.is_none() && self.format() == Format::Table && self.is_on_terminal()
    }

    fn unwritable(&self, cause: &io::Error) -> Error {
        let place = self.output.as_ref().map_or("stdout".into(), |path| path.display().to_string());
        Error::new(format!("cannot write to {place}")).because(cause).hint("check the path, and the room on its disk")
    }
}
