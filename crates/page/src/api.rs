//! What the page's scripts fetch. Rows come as JSON, or with `download` as a CSV file.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use clap::Parser;
use serde_json::json;
use tubeflow_database::Database;
use tubeflow_events::{Error, Result, Stop};
use tubeflow_monitoring::health;
use tubeflow_pattern::Pattern;
use tubeflow_queries::{Criteria, Finder};
use tubeflow_reader::{Column, Reader};

use super::dashboards::{self, DASHBOARDS};
use super::readers::Readers;
use super::title_model::TitleModel;

const ROWS: u64 = 200;
const DOWNLOADED_ROWS: u64 = 100_000;
const PATTERN_TIMEOUT: Duration = Duration::from_secs(20);

type Values = HashMap<String, String>;
type Shared = State<(Arc<Readers>, TitleModel)>;

pub fn routes(database: &Database) -> Router {
    Router::new()
        .route("/dashboards", get(async || Json(&*DASHBOARDS)))
        .route("/dashboards/{uid}/{name}", get(panel))
        .route("/status", get(status))
        .route("/search", get(search))
        .route("/pattern", get(pattern))
        .route("/category", get(category))
        .with_state((Readers::new(database), TitleModel::default()))
}

#[derive(Default)]
struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<Option<String>>>,
    notes: Vec<String>,
}

impl Table {
    async fn read(reader: &mut Reader) -> Result<Self> {
        let mut table = Self { columns: reader.columns(), ..Self::default() };
        reader.read(|cells| table.add(cells.iter().copied())).await.map(|()| table)
    }

    fn add<'a>(&mut self, cells: impl Iterator<Item = Option<&'a str>>) -> bool {
        self.rows.push(cells.map(|cell| cell.map(str::to_owned)).collect());
        (self.rows.len() as u64) < DOWNLOADED_ROWS
    }
}

/// A user's mistake is an answer like any other, and comes with status 200 for the page to show.
fn respond(table: Result<Table>, values: &Values) -> Response {
    match table {
        Err(error) => {
            let status = if error.is_wrong_usage() { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE };
            (status, Json(json!({"error": error.to_string()}))).into_response()
        }
        Ok(table) if values.contains_key("download") => {
            let headers =
                [(header::CONTENT_TYPE, "text/csv; charset=utf-8"), (header::CONTENT_DISPOSITION, "attachment")];
            (headers, tubeflow_output::csv_text(table.columns, &table.rows)).into_response()
        }
        Ok(Table { columns, rows, notes }) => {
            let columns: Vec<_> = columns
                .iter()
                .map(|column| json!({"name": column.name, "kind": format!("{:?}", column.kind)}))
                .collect();
            Json(json!({"columns": columns, "rows": rows, "notes": notes})).into_response()
        }
    }
}

fn limit(values: &Values) -> Option<u64> {
    Some(if values.contains_key("download") { DOWNLOADED_ROWS } else { ROWS })
}

async fn statement(readers: Arc<Readers>, sql: &str, values: &Values) -> Result<Table> {
    let (sql, arguments) = dashboards::with_parameters(sql, values);
    readers
        .with(async move |reader| {
            reader.prepare_statement(&sql, arguments).await?;
            Table::read(reader).await
        })
        .await
}

async fn panel(
    State((readers, _)): Shared,
    Path((uid, name)): Path<(String, String)>,
    Query(values): Query<Values>,
) -> Response {
    let Some(sql) = dashboards::sql(&uid, &name) else { return StatusCode::NOT_FOUND.into_response() };
    respond(statement(readers, sql, &values).await, &values)
}

async fn status(State((readers, _)): Shared) -> Response {
    let table = statement(readers, tubeflow_sql::PAGE_STATUS, &Values::new()).await;
    respond(table.map(|table| Table { notes: health::troubles(), ..table }), &Values::new())
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Form {
    #[command(flatten)]
    criteria: Criteria,
}

/// The form's fields are the flags of `tubeflow search`.
async fn search(State((readers, _)): Shared, Query(values): Query<Values>) -> Response {
    let fields = ["category", "channel", "video-format", "length", "views", "size", "rating", "published", "sort"];
    let flags = fields
        .iter()
        .filter_map(|name| Some(format!("--{name}={}", values.get(*name).filter(|value| !value.is_empty())?)));
    let arguments =
        flags.chain(["--".to_owned()]).chain(values.get("text").cloned()).map(|argument| argument.replace('\0', ""));
    let (form, limit) = (Form::try_parse_from(arguments), limit(&values));
    let table = readers.with(async move |reader| {
        let form = form.map_err(|error| {
            Error::new(error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ")).in_usage()
        })?;
        form.criteria.prepare(reader, limit)?;
        Table::read(reader).await
    });
    respond(table.await, &values)
}

async fn pattern(State((readers, _)): Shared, Query(values): Query<Values>) -> Response {
    /// Stops the search when the browser has stopped waiting for it.
    struct StopOnDrop(Stop);

    impl Drop for StopOnDrop {
        fn drop(&mut self) {
            self.0.request();
        }
    }
    let (stop, given, limit) = (Stop::default(), values.clone(), limit(&values));
    let _cancel = StopOnDrop(stop.clone());
    let table = readers.with(async move |reader| {
        let pattern = Pattern::parse(given.get("pattern").map_or("", String::as_str)).map_err(Error::in_usage)?;
        let finder = Finder::new(reader, pattern, given.get("where").map(String::as_str)).map_err(Error::in_usage)?;
        let mut table = Table { columns: finder.columns.clone(), ..Table::default() };
        let outcome =
            finder.run(limit, PATTERN_TIMEOUT, &stop, |names| table.add(names.iter().copied().map(Some))).await;
        table.notes.extend(outcome.err().map(|error| error.message().to_owned()));
        Ok(table)
    });
    respond(table.await, &values)
}

async fn category(State((readers, model)): Shared, Query(values): Query<Values>) -> Response {
    let answer = match model.get(&readers.database) {
        None => json!({"training": true}),
        Some(Err(error)) => json!({"error": error.to_string()}),
        Some(Ok(model)) => {
            let (category, probability) = model.predict(values.get("title").map_or("", String::as_str));
            json!({"category": category, "probability": probability})
        }
    };
    Json(answer).into_response()
}
