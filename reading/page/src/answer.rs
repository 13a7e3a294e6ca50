//! Rows as the page's scripts get them: as JSON, or with `download` in the address as a CSV file.

use std::collections::HashMap;

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::json;
use tubeflow_database::internal::Schemas;
use tubeflow_events::internal::StudyName;
use tubeflow_events::{Error, Result};
use tubeflow_reader::{Column, Reader};

/// The query of an address.
pub type Values = HashMap<String, String>;

/// The study that a variable of the address names, or else the whole.
pub fn study_in(values: &Values, variable: &str) -> Result<Schemas> {
    let name = values.get(&format!("var-{variable}")).filter(|name| !name.is_empty());
    name.map_or(Ok(None), |name| StudyName::or_all(name)).map(Schemas).map_err(|cause| Error::new(cause).in_usage())
}

/// How many rows are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// The answer says if there are more.
    First(usize),
    /// For a download or for sorting. If that cannot be had, the answer is an error.
    Whole,
}

impl Extent {
    /// They are all held in memory.
    const MOST_ROWS: usize = 100_000;

    pub fn asked_for(values: &Values, shown: Option<usize>) -> Self {
        let is_whole = values.contains_key("download") || values.contains_key("whole");
        shown.filter(|_| !is_whole).map_or(Self::Whole, Self::First)
    }

    /// One row beyond those that are wanted tells whether there are more.
    pub fn rows_to_fetch(self) -> u64 {
        1 + if let Self::First(rows) = self { rows } else { Self::MOST_ROWS } as u64
    }
}

#[derive(Default)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Option<String>>>,
    pub notes: Vec<String>,
    pub is_cut: bool,
}

impl Table {
    pub async fn read(reader: &mut Reader) -> Result<Self> {
        let mut table = Self { columns: reader.columns(), ..Self::default() };
        reader.read(|cells| table.add(cells.iter().copied())).await.map(|()| table)
    }

    /// Returns true, to go on.
    pub fn add<'a>(&mut self, cells: impl Iterator<Item = Option<&'a str>>) -> bool {
        self.rows.push(cells.map(|cell| cell.map(str::to_owned)).collect());
        true
    }

    /// For rows that were fetched for this extent.
    pub fn within(mut self, extent: Extent) -> Result<Self> {
        self.is_cut = self.rows.len() as u64 == extent.rows_to_fetch();
        if self.is_cut && extent == Extent::Whole {
            let hint = "narrow it, or run the same on the command line, which has no limit";
            return Err(Error::new("there are more than 100,000 rows").hint(hint).in_usage());
        }
        self.rows.truncate(self.rows.len() - usize::from(self.is_cut));
        Ok(self)
    }
}

/// A user's mistake is an answer like any other, with status 200, for the page to show. A download has that status only
/// if it is whole.
pub fn respond(table: Result<Table>, values: &Values) -> Response {
    let is_download = values.contains_key("download");
    match table {
        Err(error) => {
            let status = match (error.is_wrong_usage(), is_download) {
                (false, _) => StatusCode::SERVICE_UNAVAILABLE,
                (true, true) => StatusCode::UNPROCESSABLE_ENTITY,
                (true, false) => StatusCode::OK,
            };
            (status, Json(json!({"error": error.to_string()}))).into_response()
        }
        Ok(table) if is_download => {
            let headers =
                [(header::CONTENT_TYPE, "text/csv; charset=utf-8"), (header::CONTENT_DISPOSITION, "attachment")];
            (headers, tubeflow_output::csv_text(table.columns, &table.rows)).into_response()
        }
        Ok(Table { columns, rows, notes, is_cut }) => {
            let columns: Vec<_> = columns
                .iter()
                .map(|column| json!({"name": column.name, "kind": format!("{:?}", column.kind)}))
                .collect();
            Json(json!({"columns": columns, "rows": rows, "notes": notes, "isCut": is_cut})).into_response()
        }
    }
}
