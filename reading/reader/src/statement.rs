use sqlx::{AssertSqlSafe, Column as _, Connection, Executor, SqlSafeStr, Statement, TypeInfo};
use tubeflow_events::Result;

use super::{Column, Reader, as_texts, failed};

impl Reader {
    /// For a statement that gives rows, such as a dashboard's. Each of its parameters is a text.
    pub async fn prepare_statement(&mut self, statement: &str, arguments: Vec<String>) -> Result<()> {
        self.prepare_as_written(&self.schemas.translate(statement), arguments).await
    }

    /// As `prepare_statement`, where `analytics` stays the whole. A view without its schema is that of the chosen study.
    #[doc(hidden)]
    pub async fn prepare_as_written(&mut self, statement: &str, arguments: Vec<String>) -> Result<()> {
        self.begin().await?;
        let prepared = self.connection.prepare(AssertSqlSafe(statement).into_sql_str()).await.map_err(failed)?;
        let column =
            |column: &sqlx::postgres::PgColumn| Column::new(column.name(), &column.type_info().name().to_lowercase());
        self.columns = prepared.columns().iter().map(column).collect();
        self.connection.clear_cached_statements().await.map_err(failed)?;
        self.end().await?;
        // Its columns are named by their places, since two may have one name.
        let place = |(place, column): (usize, &Column)| Column { name: format!("c{place}"), kind: column.kind };
        let by_place: Vec<_> = self.columns.iter().enumerate().map(place).collect();
        let names: Vec<_> = by_place.iter().map(|column| column.name.as_str()).collect();
        self.statement = format!("select {} from ({statement}\n) v ({})", as_texts(&by_place), names.join(", "));
        for argument in arguments {
            self.bind(argument);
        }
        Ok(())
    }

    /// Makes the prepared statement give only the number of its rows.
    #[doc(hidden)]
    pub fn count_instead(&mut self) {
        self.statement = format!("select count(*)::text from ({}) counted", self.statement);
        self.columns = vec![Column::new("count", "int8")];
    }

    /// The columns of `history.sql`, for the last `days` of the data or for all.
    pub fn prepare_history(&mut self, days: Option<i32>) {
        self.set_statement(tubeflow_sql::HISTORY);
        self.bind(days);
    }
}
