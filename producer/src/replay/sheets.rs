//! Turns the sheets of an xlsx workbook into CSV. Dates and numbers keep their meaning, whatever they are shown as.

use std::io::{self, Write};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Xlsx};
use tubeflow_events::{Time, VideoId};

use super::content::ReadSeek;
use crate::text::{clock_text, number_text};

/// A sheet's own limits.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;

pub struct Workbook<'a>(Xlsx<Box<dyn ReadSeek + 'a>>);

impl<'a> Workbook<'a> {
    pub fn open(bytes: Box<dyn ReadSeek + 'a>) -> io::Result<Self> {
        Xlsx::new(bytes).map(Self).map_err(io::Error::other)
    }

    /// Those that hold cells, and not a chart.
    pub fn sheet_names(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets.map(|sheet| sheet.name.clone()).collect()
    }

    /// Writes a record for each row, empty ones too. A row is at least as wide as any above it.
    pub fn write_csv(&mut self, sheet: &str, out: impl Write) -> io::Result<()> {
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(io::Error::other)?;
        let mut csv = csv::WriterBuilder::new().flexible(true).from_writer(out);
        let (mut row, mut row_number) = (Vec::new(), 0);
        while let Some(cell) = cells.next_cell_with_formula().map_err(io::Error::other)? {
            let ((number, column), text) = (cell.pos, text(&cell.value, cell.formula));
            if number < row_number || number >= MOST_ROWS || column >= MOST_COLUMNS {
                return Err(io::Error::other(format!("the sheet {sheet} has a cell out of place")));
            }
            if text.is_empty() {
                continue;
            }
            while row_number < number {
                csv.write_record(&row)?;
                row.iter_mut().for_each(String::clear);
                row_number += 1;
            }
            row.resize(row.len().max(column as usize + 1), String::new());
            row[column as usize] = text;
        }
        if !row.is_empty() {
            csv.write_record(&row)?;
        }
        csv.flush()
    }
}

fn text(cell: &DataRef, formula: Option<String>) -> String {
    match cell {
        // A formula that was never computed must not pass for an empty cell.
        DataRef::Empty if let Some(formula) = &formula => format!("={formula}"),
        // A spreadsheet takes an id that starts with `-` for a formula.
        DataRef::Error(_) if let Some(id) = formula.filter(|formula| VideoId::parse(formula).is_some()) => id,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number_text(number),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::DateTime(time) => time_text(time),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// A sheet holds both as a number of days. One below 1 is a time of day or a video's length.
fn time_text(time: &ExcelDateTime) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let (days, seconds) = (time.as_f64(), (time.as_f64() * Time::DAY as f64).round() as i64);
    if !(0.0..LAST_DAY).contains(&days) {
        return days.to_string();
    }
    if time.is_duration() || days < 1.0 {
        return clock_text(seconds);
    }
    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
}
