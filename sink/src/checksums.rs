//! The sum of a digest of each stored row of a result table. The order of the rows does not matter.
//!
//! A second connection takes them while the facts are read back. That only saves time: if it fails or is
//! too slow, the writer's own connection takes the checksums that are missing.

use std::collections::HashMap;
use std::sync::mpsc::{Receiver, channel};

use futures_util::TryStreamExt;
use sqlx::PgConnection;
use tokio::task::JoinSet;
use tubeflow_database::copy::row_in;
use tubeflow_database::{Database, Session};
use tubeflow_events::Result;
use xxhash_rust::xxh3::xxh3_128;

pub const OF_NO_ROWS: u128 = 0;

pub struct Checksums {
    helper: JoinSet<sqlx::Result<()>>,
    arriving: Receiver<(String, u128)>,
    known: HashMap<String, u128>,
}

impl Checksums {
    /// The caller holds the writer's lock, so the tables stay as they are. Their names are quoted, and have the schema.
    pub fn start(database: &Database, tables: Vec<String>) -> Self {
        let (database, mut helper, (sender, arriving)) = (database.clone(), JoinSet::new(), channel());
        helper.spawn(async move {
            let mut connection = database.try_connect().await?;
            for table in tables {
                let sum = checksum(&mut connection, &table).await?;
                drop(sender.send((table, sum)));
            }
            sqlx::Connection::close(connection).await
        });
        Self { helper, arriving, known: HashMap::new() }
    }

    pub async fn of(&mut self, session: &mut Session, table: &str) -> Result<u128> {
        self.helper.abort_all();
        self.known.extend(self.arriving.try_iter());
        match self.known.get(table) {
            Some(&sum) => Ok(sum),
            None => session.query(async |connection| checksum(connection, table).await).await,
        }
    }
}

/// Takes a row in the binary format of `COPY`.
pub fn add(sum: u128, row: &[u8]) -> u128 {
    sum.wrapping_add(xxh3_128(row))
}

async fn checksum(connection: &mut PgConnection, table: &str) -> sqlx::Result<u128> {
    let statement = format!("copy {table} to stdout (format binary)");
    let (mut messages, mut sum) = (connection.copy_out_raw(&statement).await?, OF_NO_ROWS);
    while let Some(message) = messages.try_next().await? {
        sum = row_in(&message).map_or(sum, |row| add(sum, row));
    }
    Ok(sum)
}
