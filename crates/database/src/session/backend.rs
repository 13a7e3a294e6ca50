//! One connection of the writer, and telling a slow server from one that is gone.

use std::io;
use std::time::Duration;

use sqlx::PgConnection;
use tubeflow_sql as sql;

use super::Watcher;
use crate::Database;

const PROBE_EVERY: Duration = Duration::from_secs(3);
const PROBE_TIMEOUT: Duration = Duration::from_secs(6);
const TOO_MANY_CONNECTIONS: &str = "53300";

/// A server process: its id, and when it started.
#[derive(Clone)]
pub struct Backend(i32, String);

impl Backend {
    pub async fn of(connection: &mut PgConnection) -> sqlx::Result<Self> {
        let own = "select pid, backend_start::text from pg_stat_activity where pid = pg_backend_pid()";
        sqlx::query_as(own).fetch_one(connection).await.map(|(pid, start)| Self(pid, start))
    }

    /// Tells whether it was still there.
    pub async fn end(&self, from: &mut PgConnection) -> sqlx::Result<bool> {
        sqlx::query_scalar(sql::END_BACKEND).bind(self.0).bind(&self.1).fetch_one(from).await
    }

    /// Runs `work`, which may take any time, for as long as the server shows that it is at it.
    pub async fn watch<T>(
        &self,
        database: &Database,
        watcher: &dyn Watcher,
        work: impl Future<Output = sqlx::Result<T>>,
    ) -> sqlx::Result<T> {
        let mut was_blocked = false;
        let probing = async {
            let mut strikes = 0;
            while strikes < 2 {
                tokio::time::sleep(PROBE_EVERY).await;
                let (is_busy, is_blocked) =
                    tokio::time::timeout(PROBE_TIMEOUT, self.probe(database)).await.unwrap_or_default();
                strikes = if is_busy { 0 } else { strikes + 1 };
                if is_blocked && !std::mem::replace(&mut was_blocked, true) {
                    watcher.waiting(Some(&format!("another session holds a lock in {database}")));
                }
            }
        };
        let outcome = tokio::select! {
            biased;
            outcome = work => outcome,
            () = probing => Err(io::Error::new(io::ErrorKind::TimedOut, "the server does not answer").into()),
        };
        if was_blocked {
            watcher.waiting(None);
        }
        outcome
    }

    async fn probe(&self, database: &Database) -> (bool, bool) {
        let state = async {
            let mut connection = database.try_connect().await?;
            sqlx::query_as(sql::BACKEND_STATE).bind(self.0).bind(&self.1).fetch_one(&mut connection).await
        };
        state.await.unwrap_or_else(|error: sqlx::Error| (code(&error).as_deref() == Some(TOO_MANY_CONNECTIONS), false))
    }
}

fn code(error: &sqlx::Error) -> Option<String> {
    Some(error.as_database_error()?.code()?.into_owned())
}

/// Whether waiting may cure it: a lost connection, a restart, a full disk, a deadlock, a standby.
pub fn may_pass(error: &sqlx::Error) -> bool {
    match code(error) {
        Some(code) => {
            ["08", "40", "53", "57", "58", "55P03", "25006", "25P03"].iter().any(|start| code.starts_with(start))
        }
        None => matches!(error, sqlx::Error::Io(_) | sqlx::Error::Tls(_) | sqlx::Error::Protocol(_)),
    }
}
