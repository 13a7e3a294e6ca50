//! Reads the facts and the results as one commit left them, while a pipeline goes on.

use futures_util::TryStreamExt;
use sqlx::{AssertSqlSafe, PgConnection, Row};
use tubeflow_database::Database;
use tubeflow_database::catalog::{self, Attribute, quote};
use tubeflow_events::{Cell, Error, Explain, Fact, Portion, Result, Settings, SideFact, Time};

use crate::{begin_reading, stored_settings};

pub struct Snapshot {
    database: Database,
    connection: PgConnection,
}

impl Snapshot {
    pub async fn take(database: &Database) -> Result<Self> {
        let mut snapshot = Self { database: database.clone(), connection: database.connect_plain().await? };
        let begun = begin_reading(&mut snapshot.connection, "begin isolation level repeatable read read only").await;
        snapshot.explain(begun)?;
        Ok(snapshot)
    }

    pub async fn feed(&mut self, portion: Portion, feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>) -> Result<()> {
        let fed = tubeflow_ingest::read_facts(&mut self.connection, portion, feed).await;
        self.explain(fed)?
    }

    pub async fn facts(&mut self) -> Result<Vec<Fact>> {
        let mut all = Vec::new();
        let gather = async |facts| {
            all.extend(facts);
            Ok(())
        };
        self.feed(Portion::WHOLE, gather).await.map(|()| all)
    }

    pub async fn side_facts(&mut self) -> Result<Vec<SideFact>> {
        self.query(tubeflow_ingest::read_side_facts).await
    }

    pub async fn query<T>(&mut self, work: impl AsyncFnOnce(&mut PgConnection) -> sqlx::Result<T>) -> Result<T> {
        let outcome = work(&mut self.connection).await;
        self.explain(outcome)
    }

    /// Whether an earlier release made the database, and no writer of this one has finished upgrading it.
    pub async fn is_outdated(&mut self) -> Result<bool> {
        let applied =
            sqlx::query_scalar("select count(*) from tubeflow.migrations").fetch_one(&mut self.connection).await;
        let applied: i64 = self.explain(applied)?;
        Ok(applied < tubeflow_sql::migrator().iter().count() as i64 || self.is_upgrading().await?)
    }

    /// Whether the schema has been migrated, and the results are yet to be rebuilt for it.
    pub async fn is_upgrading(&mut self) -> Result<bool> {
        // An earlier release's view has no such column.
        let flag = sqlx::query_scalar("select to_jsonb(s) @> '{\"is_upgrading\": true}' from analytics.status s");
        let flag = flag.persistent(false).fetch_one(&mut self.connection).await;
        self.explain(flag)
    }

    /// What the stored results were computed with, unless that is missing or damaged.
    pub async fn settings(&mut self) -> Result<Option<Settings>> {
        let settings = stored_settings(&mut self.connection).await;
        self.explain(settings)
    }

    /// The sum of the stored PageRanks, by which the views scale them. `None` without any link.
    pub async fn sum_of_ranks(&mut self) -> Result<Option<i64>> {
        let sum = sqlx::query_scalar("select raw_ranks from results.influence_scale");
        let sum = sum.fetch_optional(&mut self.connection).await;
        self.explain(sum)
    }

    /// Shows `visit` each row of each result table, with the table's name and the number of cells in its key.
    pub async fn results(&mut self, mut visit: impl FnMut(&str, &[Cell], usize)) -> Result<()> {
        let read = async {
            for (table, columns) in catalog::relations(&mut self.connection, "results").await? {
                let key_cells = columns.iter().filter(|column| column.is_key).count();
                let cells: Vec<_> = columns.iter().map(as_text).collect();
                let statement = format!("select {} from results.{}", cells.join(", "), quote(&table));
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

    fn explain<T>(&self, outcome: sqlx::Result<T>) -> Result<T> {
        outcome
            .explain(|| Error::new(format!("cannot read {}", self.database)).hint("run `tubeflow replay` on it first"))
    }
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
