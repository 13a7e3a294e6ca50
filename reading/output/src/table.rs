use std::io::{self, Write};

use tubeflow_events::printable;
use tubeflow_reader::{Column, Kind};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Out, Printer};

/// Columns are as wide as these first rows need. Later rows are not held back.
const MEASURED_ROWS: usize = 1000;
const WIDEST: usize = 50;

pub struct Table {
    out: Out,
    columns: Vec<Column>,
    /// On a terminal, long text is cut and decimals are rounded.
    abridges: bool,
    waiting: Vec<Vec<String>>,
    widths: Option<Vec<usize>>,
}

impl Table {
    pub fn new(out: Out, columns: Vec<Column>, abridges: bool) -> Self {
        let header = columns.iter().map(|column| printable(&column.name).into_owned()).collect();
        Self { out, columns, abridges, waiting: vec![header], widths: None }
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        let widths = self.widths.get_or_insert_with(|| {
            let width =
                |column: usize| self.waiting.iter().map(|row| row[column].width().min(WIDEST)).max().unwrap_or(0);
            let widths: Vec<_> = (0..self.columns.len()).map(width).collect();
            self.waiting.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
            widths
        });
        for row in self.waiting.drain(..) {
            let cells = row.iter().zip(&*widths).zip(&self.columns).map(|((cell, width), column)| {
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                if column.kind.is_number() { padding + cell } else { format!("{cell}{padding}") }
            });
            writeln!(self.out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}

impl Printer for Table {
    fn row(&mut self, cells: &[Option<&str>]) -> io::Result<()> {
        let shown = cells.iter().zip(&self.columns).map(|(cell, column)| {
            let text = printable(cell.unwrap_or_default());
            // The sentence of an alert is no use without its end.
            let is_sentence = ["summary", "problem"].contains(&column.name.as_str());
            if self.abridges && !is_sentence { abridged(&text, column.kind) } else { text.into_owned() }
        });
        self.waiting.push(shown.collect());
        if self.widths.is_some() || self.waiting.len() > MEASURED_ROWS { self.write_waiting() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_waiting()?;
        self.out.flush()
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.flush()
    }
}

fn abridged(text: &str, kind: Kind) -> String {
    if let (Kind::Decimal, true, Ok(number)) = (kind, text.contains('.'), text.parse::<f64>()) {
        return match number.abs() {
            ..0.001 => format!("{number:.2e}"),
            ..1.0 => format!("{number:.4}"),
            _ => format!("{number:.2}"),
        };
    }
    if text.width() <= WIDEST {
        return text.to_owned();
    }
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or(0);
        width < WIDEST
    };
    text.chars().take_while(fits).chain(['…']).collect()
}
