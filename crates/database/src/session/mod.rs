//! The writer's transactions, which outlast a broken connection.
//!
//! The lock goes with the connection that writes, so a writer that has lost it cannot commit. On a
//! new connection it takes the lock again, asks what became of its last commit, and makes the open
//! transaction again from the journal. If another writer has been there meanwhile, it gives up.

mod backend;
mod journal;

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::time::{Duration, Instant};

use serde::Serialize;
use sqlx::{Connection, PgConnection};
use tubeflow_events::{Error, Explain, Result};

use backend::{Backend, may_pass};
use journal::Journal;
pub use journal::{Form, execute};

use crate::Database;
use crate::notification::NOTIFY;

const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// After a stop was requested, the database has so long to come back.
const LAST_CHANCE: Duration = Duration::from_secs(10);
/// The server takes a moment to notice that a killed writer is gone.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);

/// Hears of the writer's troubles.
pub trait Watcher {
    /// Why it waits, or `None` when it goes on. Called again before each attempt.
    fn waiting(&self, reason: Option<&str>);

    fn is_stopping(&self) -> bool;
}

pub struct Session {
    database: Database,
    watcher: Box<dyn Watcher>,
    connection: PgConnection,
    backend: Backend,
    journal: Journal,
    /// Each commit stores a random token. This is the one of the last commit that is known to have happened.
    token: i64,
    /// The token of a commit that was sent and has not been answered.
    unconfirmed: Option<i64>,
}

impl Session {
    /// Takes the lock, and brings the schema up to date.
    pub async fn open(database: &Database, watcher: Box<dyn Watcher>) -> Result<Self> {
        Self::try_open(database, watcher).await?.ok_or_else(|| Self::refusal(database))
    }

    /// For a database that has another writer.
    #[doc(hidden)]
    pub fn refusal(database: &Database) -> Error {
        Error::new(format!("another pipeline is writing to {database}")).hint(
            "wait for it to end; on a data folder, `replay` and `poll --once` without --serve hand their input to it",
        )
    }

    /// As `open`, but `None` if the database has another writer.
    #[doc(hidden)]
    pub async fn try_open(database: &Database, watcher: Box<dyn Watcher>) -> Result<Option<Self>> {
        let mut connection = database.connect().await?;
        let failed = || Error::new(format!("cannot prepare {database}"));
        let deadline = Instant::now() + LOCK_PATIENCE;
        while !take_lock(&mut connection).await.explain(failed)? {
            if Instant::now() > deadline {
                return Ok(None);
            }
            tokio::time::sleep(LOCK_PATIENCE / 20).await;
        }
        database.migrate(&mut connection).await?;
        let (backend, token) =
            (Backend::of(&mut connection).await.explain(failed)?, token(&mut connection).await.explain(failed)?);
        Ok(Some(Self {
            database: database.clone(),
            watcher,
            connection,
            backend,
            journal: Journal::default(),
            token,
            unconfirmed: None,
        }))
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    /// Runs `work` until it succeeds. It sees the open transaction, and what it writes is not journalled.
    pub async fn query<T>(&mut self, mut work: impl AsyncFnMut(&mut PgConnection) -> sqlx::Result<T>) -> Result<T> {
        loop {
            self.catch_up().await?;
            match self.backend.watch(&self.database, &*self.watcher, work(&mut self.connection)).await {
                Ok(value) => return Ok(value),
                Err(cause) => self.recover(cause).await?,
            }
        }
    }

    /// Adds a statement to the open transaction, opening one if need be. It has run when the next `catch_up` returns.
    pub async fn write(&mut self, form: Form, statement: &str, data: &[u8]) -> Result<()> {
        if self.journal.is_empty() {
            self.journal.push(Form::Script, "begin", &[]);
        }
        self.journal.push(form, statement, data);
        if self.journal.is_urgent() { self.catch_up().await } else { Ok(()) }
    }

    pub async fn catch_up(&mut self) -> Result<()> {
        match self.run_journal().await {
            Ok(()) => Ok(()),
            Err(cause) => self.recover(cause).await,
        }
    }

    /// Adds a statement that takes `rows` as JSON, unless there are none.
    pub async fn write_rows(&mut self, form: Form, statement: &str, rows: &[impl Serialize]) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        self.write(form, statement, &serde_json::to_vec(rows).expect("rows are plain data")).await
    }

    pub async fn commit(&mut self) -> Result<()> {
        let token = RandomState::new().hash_one(self.token) as i64;
        let commit = format!(
            "update facts.commits \
            set token = {token}, epoch = epoch + 1, committed_at = clock_timestamp(), settled_with = null; \
            {NOTIFY}; commit"
        );
        self.unconfirmed = Some(token);
        self.write(Form::Script, &commit, &[]).await?;
        self.catch_up().await?;
        (self.token, self.unconfirmed, self.journal) = (token, None, Journal::default());
        Ok(())
    }

    /// Gives up the lock before returning, so that the next pipeline can start at once.
    pub async fn close(mut self) {
        // All is committed, so a failure here loses nothing.
        let unlock = execute(&mut self.connection, Form::Script, "select pg_advisory_unlock_all()", &[]);
        if let Ok(Ok(())) = tokio::time::timeout(LAST_CHANCE, unlock).await {
            let _ = self.connection.close().await;
        }
    }

    async fn run_journal(&mut self) -> sqlx::Result<()> {
        while self.backend.watch(&self.database, &*self.watcher, self.journal.run_next(&mut self.connection)).await? {}
        Ok(())
    }

    /// Returns when all that is in the journal has been done.
    async fn recover(&mut self, mut cause: sqlx::Error) -> Result<()> {
        let (mut pause, mut stopping_since) = (LONGEST_PAUSE / 32, None);
        loop {
            stopping_since = stopping_since.or(self.watcher.is_stopping().then(Instant::now));
            if !may_pass(&cause) || stopping_since.is_some_and(|since| since.elapsed() > LAST_CHANCE) {
                return Err(Error::new(format!("cannot go on with {}", self.database))
                    .because(cause)
                    .hint("all that was committed is safe; mend the cause and run the same command again"));
            }
            self.watcher.waiting(Some(&format!("{}: {cause}", self.database)));
            tokio::time::sleep(pause).await;
            pause = (pause * 2).min(LONGEST_PAUSE);
            match self.reconnect().await {
                Ok(()) => break,
                Err(next) => cause = next,
            }
        }
        self.watcher.waiting(None);
        Ok(())
    }

    async fn reconnect(&mut self) -> sqlx::Result<()> {
        let displaced =
            |how: &str| sqlx::Error::Configuration(format!("this pipeline lost its lock, and another {how}").into());
        let greeting = async {
            let mut connection = self.database.try_connect().await?;
            let was_there = self.backend.end(&mut connection).await?;
            if !take_lock(&mut connection).await? {
                return Err(if was_there {
                    io::Error::other("the broken connection is still open").into()
                } else {
                    displaced("holds it")
                });
            }
            Ok((Backend::of(&mut connection).await?, token(&mut connection).await?, connection))
        };
        let timed_out = |_| io::Error::new(io::ErrorKind::TimedOut, "the server does not answer");
        let stored;
        (self.backend, stored, self.connection) =
            tokio::time::timeout(LAST_CHANCE, greeting).await.map_err(timed_out)??;
        if Some(stored) == self.unconfirmed {
            Ok(())
        } else if stored == self.token {
            self.journal.rewind();
            self.run_journal().await
        } else {
            Err(displaced("has written, or the database was restored from a backup"))
        }
    }
}

async fn take_lock(connection: &mut PgConnection) -> sqlx::Result<bool> {
    execute(connection, Form::Script, tubeflow_sql::WRITER_SETTINGS, &[]).await?;
    sqlx::query_scalar(tubeflow_sql::TAKE_LOCK).fetch_one(connection).await
}

async fn token(connection: &mut PgConnection) -> sqlx::Result<i64> {
    sqlx::query_scalar("select token from facts.commits").fetch_one(connection).await
}
