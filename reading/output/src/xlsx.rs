use std::io::{self, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};
use tubeflow_reader::{Column, Kind};

use super::{Out, Printer};

/// Further rows go on a further sheet.
const SHEET_ROWS: usize = 1_048_575;
const CELL_CHARACTERS: usize = 32_767;
/// A spreadsheet rounds a number with more digits, so it is written as text.
const EXACT_DIGITS: usize = 15;

/// Each row goes to a temporary file at once. Text is written as text, so none of it can be a formula.
pub struct Xlsx {
    out: Out,
    workbook: Workbook,
    columns: Vec<Column>,
    rows: usize,
    cut_cells: usize,
}

impl Xlsx {
    pub fn new(out: Out, columns: Vec<Column>) -> io::Result<Self> {
        let mut xlsx = Self { out, workbook: Workbook::new(), columns, rows: 0, cut_cells: 0 };
        xlsx.add_sheet().map_err(io::Error::other)?;
        Ok(xlsx)
    }

    fn add_sheet(&mut self) -> Result<(), XlsxError> {
        let sheet = self.workbook.add_worksheet_with_constant_memory()?.set_freeze_panes(1, 0)?;
        for (column, index) in self.columns.iter().zip(0..) {
            sheet.set_column_width(index, if column.kind.is_number() { 14 } else { 22 })?;
            sheet.write_string_with_format(0, index, &column.name, &Format::new().set_bold())?;
        }
        Ok(())
    }

    fn write(&mut self, cells: &[Option<&str>]) -> Result<(), XlsxError> {
        if self.rows > 0 && self.rows.is_multiple_of(SHEET_ROWS) {
            self.add_sheet()?;
        }
        let (sheet, row) =
            (self.workbook.worksheet_from_index(self.rows / SHEET_ROWS)?, (self.rows % SHEET_ROWS) as u32 + 1);
        self.rows += 1;
        for ((cell, column), index) in cells.iter().zip(&self.columns).zip(0..) {
            let Some(text) = cell else { continue };
            let is_exact = text.len() <= EXACT_DIGITS || text.contains(['.', 'e']);
            match (column.kind, text.parse::<f64>()) {
                (Kind::Integer | Kind::Decimal, Ok(number)) if is_exact => sheet.write_number(row, index, number)?,
                (Kind::Boolean, _) => sheet.write_boolean(row, index, *text == "true")?,
                (Kind::Time | Kind::Date, _) => {
                    let format = if column.kind == Kind::Date { "yyyy-mm-dd" } else { "yyyy-mm-dd hh:mm:ss" };
                    sheet.write_datetime_with_format(
                        row,
                        index,
                        ExcelDateTime::parse_from_str(text)?,
                        &Format::new().set_num_format(format),
                    )?
                }
                _ => {
                    let end = text.char_indices().nth(CELL_CHARACTERS).map_or(text.len(), |(end, _)| end);
                    self.cut_cells += usize::from(end < text.len());
                    sheet.write_string(row, index, &text[..end])?
                }
            };
        }
        Ok(())
    }
}

impl Printer for Xlsx {
    fn row(&mut self, cells: &[Option<&str>]) -> io::Result<()> {
        self.write(cells).map_err(io::Error::other)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if self.cut_cells > 0 {
            tracing::warn!("{} cells were cut to a spreadsheet's {CELL_CHARACTERS} characters", self.cut_cells);
        }
        self.workbook.save_to_writer(&mut self.out).map_err(io::Error::other)?;
        self.out.flush()
    }
}
