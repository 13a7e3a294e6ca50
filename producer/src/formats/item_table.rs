//! A table of the API's items as `pandas.DataFrame(items)` saves it, with each part printed whole into one cell.

use std::io::{self, BufRead};
use std::ops::ControlFlow;

use serde_json::Value;

use super::json::{self, Surroundings};
use super::{Catalog, Content, Record};
use crate::text::{Rows, printed_object};

const PARTS: [&str; 3] = ["snippet", "statistics", "contentDetails"];

/// The names of its columns.
#[derive(Clone, Debug)]
pub struct ItemTable(Vec<String>);

impl ItemTable {
    pub fn of(names: &[String], first_row: &[String]) -> Option<Self> {
        let is_part = |(name, cell): (&String, &String)| {
            PARTS.iter().any(|part| part.eq_ignore_ascii_case(name)) && cell.starts_with('{')
        };
        names.iter().zip(first_row).any(is_part).then(|| Self(names.to_vec()))
    }

    /// Each row below the line `after` is read as the JSON object that it came from.
    pub fn read(
        &self,
        mut rows: Rows<impl BufRead>,
        after: i64,
        catalog: &mut Catalog,
        mut visit: impl FnMut(Record) -> ControlFlow<()>,
    ) -> io::Result<()> {
        let around = Surroundings::default();
        while let Some(row) = rows.next()? {
            if row.line <= after || row.is_blank() || row.cells.as_ref().is_ok_and(|cells| *cells == self.0) {
                continue;
            }
            let item = row.cells.as_ref().map_err(|&fault| fault.to_owned()).and_then(|cells| self.item(cells));
            let content = match &item {
                Ok(item) => json::content(item, &around, catalog),
                Err(fault) => Some(Content::Fault(fault.clone().into())),
            };
            if let Some(content) = content
                && visit(Record { line: row.line, raw: &|| row.raw().into_owned(), content }).is_break()
            {
                break;
            }
        }
        Ok(())
    }

    fn item(&self, cells: &[&str]) -> Result<Value, String> {
        if cells.len() != self.0.len() {
            return Err(format!("wrong number of fields: {}, not {}", cells.len(), self.0.len()));
        }
        let member = |(name, cell): (&String, &&str)| match cell.starts_with('{') {
            true => printed_object(cell)
                .map(|object| (name.clone(), object))
                .ok_or_else(|| format!("not a whole dictionary: {name}")),
            false => Ok((name.clone(), (*cell).into())),
        };
        self.0.iter().zip(cells).map(member).collect()
    }
}
