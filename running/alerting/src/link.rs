//! A connection for work in the background, which is made when it is needed and again after it has broken.

use std::io;
use std::time::Duration;

use sqlx::PgConnection;
use tubeflow_database::Database;

/// A server that is silent for so long, beyond the time that the work may take, has gone.
pub const PATIENCE: Duration = Duration::from_secs(10);

pub struct Link {
    database: Database,
    connection: Option<PgConnection>,
}

impl Link {
    pub fn to(database: &Database) -> Self {
        Self { database: database.clone(), connection: None }
    }

    pub async fn connection(&mut self) -> sqlx::Result<&mut PgConnection> {
        let connection = match self.connection.take() {
            Some(connection) => connection,
            None => within(PATIENCE, self.database.try_connect()).await?,
        };
        Ok(self.connection.insert(connection))
    }

    /// Call it after a failure, which may have left a transaction open.
    pub fn reset(&mut self) {
        self.connection = None;
    }
}

pub async fn within<T>(limit: Duration, work: impl Future<Output = sqlx::Result<T>>) -> sqlx::Result<T> {
    let silence = |_| io::Error::new(io::ErrorKind::TimedOut, "the server does not answer");
    tokio::time::timeout(limit, work).await.map_err(silence)?
}
