//! Reads the facts and the results as one commit left them, while a pipeline goes on.

use sqlx::PgConnection;
use tubeflow_events::{Error, Explain, Fact, Result};

use crate::Database;
use crate::facts::Facts;

pub struct Snapshot {
    database: Database,
    connection: PgConnection,
}

impl Snapshot {
    pub async fn take(database: &Database) -> Result<Self> {
        let mut snapshot = Self { database: database.clone(), connection: database.connect_read_only().await? };
        let begun = sqlx::raw_sql("begin isolation level repeatable read").execute(&mut snapshot.connection).await;
        snapshot.explain(begun)?;
        Ok(snapshot)
    }

    pub async fn facts(&mut self) -> Result<Vec<Fact>> {
        let mut all = Vec::new();
        let gather = async |facts: Vec<Fact>| {
            all.extend(facts);
            true
        };
        let read = Facts::read(&mut self.connection, gather).await;
        self.explain(read).map(|_| all)
    }

    fn explain<T>(&self, outcome: sqlx::Result<T>) -> Result<T> {
        outcome.explain(|| {
            Error::new(format!("cannot read {}", self.database)).hint("load it with `tubeflow replay` first")
        })
    }
}
