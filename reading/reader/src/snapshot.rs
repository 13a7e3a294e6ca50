//! Reads the facts and the results as one commit left them, while a pipeline goes on.

use futures_util::TryStreamExt;
use sqlx::postgres::PgRow;
use sqlx::{AssertSqlSafe, Column, PgConnection, Row, TypeInfo};
use tubeflow_database::Database;
use tubeflow_database::catalog::{self, Attribute, quote};
use tubeflow_database::copy::time_from_micros;
use tubeflow_database::internal::{Schemas, has_current_views};
use tubeflow_events::internal::Fact;
use tubeflow_events::{Cell, Error, Explain, Portion, Result, Settings, Time};

use crate::{begin_reading, stored_settings, study};

pub struct Snapshot {
    database: Database,
    connection: PgConnection,
}

impl Snapshot {
    pub async fn take(database: &Database) -> Result<Self> {
        let mut snapshot = Self { database: database.clone(), connection: database.connect_plain().await? };
        let begun = begin_reading(&mut snapshot.connection, "begin isolation level repeatable read read only").await;
        snapshot.explain(begun)?;
        snapshot.choose(database.schemas()).await.map(|()| snapshot)
    }

    /// From now on it reads this study, or the whole, as the same commit left it.
    #[doc(hidden)]
    pub async fn choose(&mut self, schemas: &Schemas) -> Result<()> {
        self.database = self.database.within(schemas.clone());
        self.query(async |connection| study::require(connection, schemas).await).await?
    }

    /// Hands a portion of the stored facts to `feed`.
    #[doc(hidden)]
    pub async fn read_facts(&mut self, portion: Portion, feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>) -> Result<()> {
        let schemas = self.database.schemas().clone();
        self.query(async |connection| tubeflow_ingest::internal::read_facts(connection, &schemas, portion, feed).await)
            .await?
    }

    #[doc(hidden)]
    pub async fn all_facts(&mut self) -> Result<Vec<Fact>> {
        let mut all = Vec::new();
        let gather = async |facts| {
            all.extend(facts);
            Ok(())
        };
        self.read_facts(Portion::WHOLE, gather).await.map(|()| all)
    }

    pub async fn query<T>(&mut self, work: impl AsyncFnOnce(&mut PgConnection) -> sqlx::Result<T>) -> Result<T> {
        let outcome = work(&mut self.connection).await;
        self.explain(outcome)
    }

    /// Whether an earlier release made the database, and no writer of this one has finished upgrading it.
    pub async fn is_outdated(&mut self) -> Result<bool> {
        let applied = sqlx::query_scalar("select count(*) from tubeflow.migrations");
        let applied: i64 = self.query(async |connection| applied.fetch_one(connection).await).await?;
        Ok(applied < tubeflow_sql::migrator().iter().count() as i64
            || !self.query(has_current_views).await?
            || self.is_upgrading().await?)
    }

    /// Whether the schema has been migrated, and the results are yet to be rebuilt for it.
    pub async fn is_upgrading(&mut self) -> Result<bool> {
        self.has_status("is_upgrading").await
    }

    /// Whether the results still count facts that have been forgotten.
    #[doc(hidden)]
    pub async fn is_stale(&mut self) -> Result<bool> {
        self.has_status("is_stale").await
    }

    /// An earlier release's view lacks some of the columns.
    async fn has_status(&mut self, column: &str) -> Result<bool> {
        let flag =
            sqlx::query_scalar("select to_jsonb(s) @> jsonb_build_object($1::text, true) from analytics.status s")
                .bind(column);
        self.query(async |connection| flag.persistent(false).fetch_one(connection).await).await
    }

    /// What the stored results were computed with, unless that is missing or damaged.
    pub async fn settings(&mut self) -> Result<Option<Settings>> {
        self.query(stored_settings).await
    }

    /// The sum of the stored PageRanks, by which the views scale them. `None` without any link.
    pub async fn sum_of_ranks(&mut self) -> Result<Option<i64>> {
        let sum = sqlx::query_scalar(self.translated("select raw_ranks from results.influence_scale"));
        self.query(async |connection| sum.fetch_optional(connection).await).await
    }

    /// Shows `visit` each row of each result table, with the table's name and the number of cells in its key.
    pub async fn results(&mut self, mut visit: impl FnMut(&str, &[Cell], usize)) -> Result<()> {
        let schema = self.database.schemas().like("results");
        let read = async {
            for (table, columns) in catalog::relations(&mut self.connection, &schema).await? {
                let key_cells = columns.iter().filter(|column| column.is_key).count();
                let cells: Vec<_> = columns.iter().map(as_text).collect();
                let statement = format!("select {} from {schema}.{}", cells.join(", "), quote(&table));
                let mut rows = sqlx::query(AssertSqlSafe(statement)).fetch(&mut self.connection);
                while let Some(row) = rows.try_next().await? {
                    let cells = columns
                        .iter()
                        .enumerate()
                        .map(|(index, column)| Ok(cell(row.try_get_unchecked(index)?, column)));
                    visit(&table, &cells.collect::<sqlx::Result<Vec<_>>>()?, key_cells);
                }
            }
            Ok(())
        };
        let read = read.await;
        self.explain(read)
    }

    /// Shows `visit` each row of a query.
    #[doc(hidden)]
    pub async fn rows(&mut self, statement: &'static str, mut visit: impl FnMut(&[Cell])) -> Result<()> {
        let statement = self.translated(statement);
        self.query(async |connection| {
            // Compiling its plan would take longer than the query gains by it.
            sqlx::raw_sql("set local jit = off").execute(&mut *connection).await?;
            let mut rows = sqlx::query(statement).persistent(false).fetch(connection);
            while let Some(row) = rows.try_next().await? {
                visit(&(0..row.len()).map(|index| typed_cell(&row, index)).collect::<sqlx::Result<Vec<_>>>()?);
            }
            Ok(())
        })
        .await
    }

    fn translated(&self, statement: &str) -> AssertSqlSafe<String> {
        AssertSqlSafe(self.database.schemas().translate(statement))
    }

    fn explain<T>(&self, outcome: sqlx::Result<T>) -> Result<T> {
        outcome
            .explain(|| Error::new(format!("cannot read {}", self.database)).hint("run `tubeflow replay` on it first"))
    }
}

fn typed_cell(row: &PgRow, index: usize) -> sqlx::Result<Cell> {
    let cell = match row.column(index).type_info().name() {
        "INT4" => row.try_get::<Option<i32>, _>(index)?.map(|number| Cell::Integer(number.into())),
        "INT8" => row.try_get::<Option<i64>, _>(index)?.map(|number| Cell::Integer(number.into())),
        "FLOAT8" => row.try_get::<Option<f64>, _>(index)?.map(|number| Cell::Real(number.into())),
        "TIMESTAMPTZ" => row.try_get_unchecked::<Option<i64>, _>(index)?.map(time_from_micros).map(Cell::Time),
        _ => row.try_get::<Option<&str>, _>(index)?.map(|text| Cell::Text(text.into())),
    };
    Ok(cell.unwrap_or(Cell::Null))
}

fn as_text(column: &Attribute) -> String {
    match column.type_name.as_str() {
        "timestamptz" | "date" => format!("trim_scale(extract(epoch from {})::numeric)::text", column.quoted()),
        _ => format!("{}::text", column.quoted()),
    }
}

/// A value that its type should never hold stays text, and so differs from what is expected.
fn cell(text: Option<&str>, column: &Attribute) -> Cell {
    let Some(text) = text else { return Cell::Null };
    let typed = match column.type_name.as_str() {
        "int4" | "int8" | "numeric" => text.parse().ok().map(Cell::Integer),
        "float8" => text.parse().ok().map(Cell::Real),
        "timestamptz" | "date" => text.parse().ok().map(|second| Cell::Time(Time(second))),
        _ => None,
    };
    typed.unwrap_or_else(|| Cell::Text(text.into()))
}
