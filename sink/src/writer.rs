//! The one writer of a database. All that it is given between two commits is one transaction.

use std::collections::BTreeMap;

use sqlx::migrate::MigrateError;
use sqlx::{Connection, PgConnection};
use tubeflow_events::{Batch, Error, Explain, Fact, Offset, Result, TableChanges, TextRules, Time};

use crate::facts::{Facts, Texts};
use crate::results::Table;
use crate::{Database, catalog, logs};

pub struct Writer {
    database: Database,
    /// Holds the advisory lock, so a writer that has lost the lock has lost its transaction too.
    connection: PgConnection,
    tables: BTreeMap<String, Table>,
    rules: TextRules,
    facts: Facts,
    offsets: Vec<Offset>,
    in_transaction: bool,
    is_reconciled: bool,
}

impl Writer {
    /// Takes the database's lock and brings its schema up to date.
    pub async fn open(database: &Database, rules: TextRules) -> Result<Self> {
        let mut connection = database.connect().await?;
        let failed = || Error::new(format!("cannot prepare {database}"));
        let locked: bool =
            sqlx::query_scalar(tubeflow_sql::TAKE_LOCK).fetch_one(&mut connection).await.explain(failed)?;
        if !locked {
            return Err(Error::new(format!("another pipeline is writing to {database}"))
                .hint("wait for it to end, or feed both inputs to one `process` through Kafka"));
        }
        let encoding: String =
            sqlx::query_scalar("show server_encoding").fetch_one(&mut connection).await.explain(failed)?;
        if encoding != "UTF8" {
            return Err(failed()
                .because(format!("its encoding is {encoding}, and titles come in every script"))
                .hint("make one with: createdb --encoding UTF8 --template template0 tubeflow"));
        }
        tubeflow_sql::migrator().run(&mut connection).await.map_err(|cause| {
            let hint = match cause {
                MigrateError::VersionMissing(_) => "a newer tubeflow has written to it; upgrade this one",
                _ => "tubeflow needs the right to create the schemas tubeflow, facts, results and analytics",
            };
            failed().because(cause).hint(hint)
        })?;
        let tables = catalog::relations(&mut connection, "results").await.explain(failed)?;
        Ok(Self {
            database: database.clone(),
            connection,
            tables: tables.into_iter().map(|(name, columns)| (name.clone(), Table::new(&name, columns))).collect(),
            rules,
            facts: Facts::default(),
            offsets: Vec::new(),
            in_transaction: false,
            is_reconciled: false,
        })
    }

    /// Hands every stored fact to `feed`. Call it once, before all else.
    pub async fn restore(&mut self, mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>) -> Result<()> {
        let mut fed = Ok(());
        let feed = async |facts| {
            fed = feed(facts).await;
            fed.is_ok()
        };
        let restored = async {
            self.begin().await?;
            Texts::refresh(&mut self.connection, self.rules).await?;
            Facts::read(&mut self.connection, feed).await
        };
        let restored = restored.await;
        self.facts = self.explain(restored)?;
        fed
    }

    pub async fn offsets(&mut self) -> Result<Vec<Offset>> {
        let offsets = logs::offsets(&mut self.connection).await;
        self.explain(offsets)
    }

    /// The number of stored observations.
    pub fn observations(&self) -> usize {
        self.facts.count()
    }

    pub fn next_expiry(&self) -> Option<Time> {
        self.facts.next_expiry()
    }

    /// Writes a batch, and returns the facts that were not stored before.
    pub async fn add(&mut self, batch: Batch) -> Result<Vec<Fact>> {
        for offset in batch.offsets {
            self.offsets.retain(|known| (&known.topic, known.partition) != (&offset.topic, offset.partition));
            self.offsets.push(offset);
        }
        let added = async {
            self.begin().await?;
            logs::add_sources(&mut self.connection, &batch.sources).await?;
            logs::add_rejects(&mut self.connection, &batch.rejects).await?;
            self.facts.add(&mut self.connection, batch.observations, self.rules).await
        };
        let added = added.await;
        self.explain(added)
    }

    /// Deletes the next chunk of observations that expire by `cutoff` and returns their facts, while there are any.
    pub async fn expire(&mut self, cutoff: Time) -> Result<Option<Vec<Fact>>> {
        if self.next_expiry().is_none_or(|next| next > cutoff) {
            return Ok(None);
        }
        let expired = async {
            self.begin().await?;
            self.facts.expire(&mut self.connection, cutoff).await
        };
        let expired = expired.await;
        self.explain(expired).map(Some)
    }

    /// Commits the epoch. The first changes are whole tables, and replace what an earlier run left.
    pub async fn commit(&mut self, changes: Vec<TableChanges>) -> Result<()> {
        let committed = self.write_and_commit(changes).await;
        self.explain(committed)
    }

    /// Gives up the lock before returning, so that the next pipeline can start at once.
    pub async fn close(mut self) -> Result<()> {
        let unlocked = sqlx::raw_sql("select pg_advisory_unlock_all()").execute(&mut self.connection).await;
        self.explain(unlocked)?;
        self.connection.close().await.explain(|| Error::new(format!("cannot disconnect from {}", self.database)))
    }

    async fn write_and_commit(&mut self, changes: Vec<TableChanges>) -> sqlx::Result<()> {
        self.begin().await?;
        for TableChanges { table, rows } in changes {
            let table =
                self.tables.get(table).ok_or_else(|| sqlx::Error::Protocol(format!("no table results.{table}")))?;
            if self.is_reconciled {
                table.apply(&mut self.connection, &*rows).await?;
            } else {
                table.reconcile(&mut self.connection, &*rows).await?;
            }
        }
        logs::save_offsets(&mut self.connection, &std::mem::take(&mut self.offsets)).await?;
        sqlx::raw_sql("commit").execute(&mut self.connection).await?;
        (self.in_transaction, self.is_reconciled) = (false, true);
        Ok(())
    }

    async fn begin(&mut self) -> sqlx::Result<()> {
        if !std::mem::replace(&mut self.in_transaction, true) {
            sqlx::raw_sql("begin").execute(&mut self.connection).await?;
        }
        Ok(())
    }

    fn explain<T>(&self, outcome: sqlx::Result<T>) -> Result<T> {
        outcome.explain(|| {
            Error::new(format!("cannot go on with {}", self.database))
                .hint("all that was committed is safe; mend the cause and run the same command again")
        })
    }
}
