use std::borrow::Cow;
use std::io;

use tubeflow_events::{VideoId, printable};
use tubeflow_reader::{Column, Kind};

use super::Printer;

pub struct Csv<W: io::Write> {
    writer: csv::Writer<W>,
    columns: Vec<Column>,
    raw: bool,
    on_terminal: bool,
}

impl<W: io::Write> Csv<W> {
    pub fn new(out: W, columns: Vec<Column>, raw: bool, on_terminal: bool) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(columns.iter().map(|column| &column.name))?;
        Ok(Self { writer, columns, raw, on_terminal })
    }
}

impl<W: io::Write> Printer for Csv<W> {
    fn row(&mut self, cells: &[Option<&str>]) -> io::Result<()> {
        let fields = cells.iter().zip(&self.columns).map(|(cell, column)| {
            let text = cell.unwrap_or_default();
            let is_guarded = !self.raw && is_formula(text, column);
            let text = if self.on_terminal { printable(text) } else { text.into() };
            if is_guarded { Cow::Owned(format!("'{text}")) } else { text }
        });
        // Converting with `?` would hide a broken pipe among other errors.
        self.writer.write_record(fields.collect::<Vec<_>>().iter().map(|field| field.as_bytes())).map_err(|error| {
            match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.flush()
    }
}

/// An id may start with `-`, and stays exact.
fn is_formula(text: &str, column: &Column) -> bool {
    column.kind == Kind::Text
        && text.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !(column.name.ends_with("_id") && text.bytes().all(VideoId::allows))
}
