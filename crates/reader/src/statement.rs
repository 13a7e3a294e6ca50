use sqlx::{AssertSqlSafe, Column as _, Executor, SqlSafeStr, Statement, TypeInfo};
use tubeflow_events::{Error, Explain, Result};

use super::{Column, Reader, as_texts};

impl Reader {
    /// For a statement of our own, such as a dashboard's. Each of its parameters is a text.
    pub async fn prepare_statement(&mut self, statement: &str, arguments: Vec<String>) -> Result<()> {
        let prepared = self.connection.prepare(AssertSqlSafe(statement).into_sql_str()).await;
        let prepared = prepared.explain(|| Error::new("the database could not answer"))?;
        let column =
            |column: &sqlx::postgres::PgColumn| Column::new(column.name(), &column.type_info().name().to_lowercase());
        self.columns = prepared.columns().iter().map(column).collect();
        self.statement = format!("select {} from ({statement}) v", as_texts(&self.columns));
        for argument in arguments {
            self.bind(argument);
        }
        Ok(())
    }

    /// The columns of `history.sql`, for the last `days` of the data or for all.
    pub fn prepare_history(&mut self, days: Option<i32>) {
        self.statement = tubeflow_sql::HISTORY.to_owned();
        self.bind(days);
    }
}
