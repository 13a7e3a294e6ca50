//! The routes that the page's scripts fetch.

use std::sync::Arc;

use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use serde_json::json;
use tubeflow_database::Database;
use tubeflow_database::internal::Schemas;
use tubeflow_events::Result;
use tubeflow_monitoring::health;
use tubeflow_reader::Reader;

use crate::answer::{Extent, Table, Values, respond, study_in};
use crate::dashboards::{self, DASHBOARDS};
use crate::forms;
use crate::readers::Readers;
use crate::title_model::TitleModel;

#[derive(Clone)]
struct Shared {
    readers: Arc<Readers>,
    /// A pattern may take long, and must not keep the panels waiting.
    pattern_readers: Arc<Readers>,
    model: TitleModel,
}

pub fn routes(database: &Database) -> Router {
    let [readers, pattern_readers] = [4, 2].map(|connections| Readers::new(database, connections));
    Router::new()
        .route("/dashboards", get(async || Json(&*DASHBOARDS)))
        .route("/dashboards/{uid}/{name}", get(panel))
        .route("/status", get(status))
        .route("/search", get(search))
        .route("/pattern", get(pattern))
        .route("/category", get(category))
        .with_state(Shared { readers, pattern_readers, model: TitleModel::default() })
}

async fn statement(readers: Arc<Readers>, sql: &str, values: &Values) -> Result<Table> {
    let (sql, studies) = dashboards::with_schemas(sql, values)?;
    let (sql, limit) = dashboards::without_limit(&sql);
    let extent = Extent::asked_for(values, limit);
    let (sql, arguments) = dashboards::with_parameters(&format!("{sql}\nlimit {}", extent.rows_to_fetch()), values);
    let table = readers.with(Schemas::WHOLE, async move |reader| {
        for study in &studies {
            reader.choose(study).await?;
        }
        reader.prepare_as_written(&sql, arguments).await?;
        Table::read(reader).await
    });
    table.await?.within(extent)
}

async fn panel(
    State(shared): State<Shared>,
    Path((uid, name)): Path<(String, String)>,
    Query(values): Query<Values>,
) -> Response {
    let Some(sql) = dashboards::sql(&uid, &name) else { return StatusCode::NOT_FOUND.into_response() };
    respond(statement(shared.readers, sql, &values).await, &values)
}

async fn status(State(shared): State<Shared>, Query(values): Query<Values>) -> Response {
    let read = async |reader: &mut Reader| {
        reader.prepare_statement(tubeflow_sql::PAGE_STATUS, Vec::new()).await?;
        Table::read(reader).await
    };
    let table = async { shared.readers.with(study_in(&values, "study")?, read).await };
    respond(table.await.map(|table| Table { notes: health::troubles(), ..table }), &Values::new())
}

async fn search(State(shared): State<Shared>, Query(values): Query<Values>) -> Response {
    respond(forms::search(shared.readers, &values).await, &values)
}

async fn pattern(State(shared): State<Shared>, Query(values): Query<Values>) -> Response {
    respond(forms::pattern(shared.pattern_readers, &values).await, &values)
}

async fn category(State(shared): State<Shared>, Query(values): Query<Values>) -> Response {
    let model = match study_in(&values, "study") {
        Ok(study) => shared.model.get(&shared.readers.database.within(study)),
        Err(error) => Some(Err(error)),
    };
    let answer = match model {
        None => json!({"training": true}),
        Some(Err(error)) => json!({"error": error.to_string()}),
        Some(Ok(model)) => {
            let (category, probability) = model.predict(values.get("title").map_or("", String::as_str));
            json!({"category": category, "probability": probability})
        }
    };
    Json(answer).into_response()
}
