//! Reconciles a result table with the first epoch after a start, which gives all of its rows.
//!
//! Nearly always the table holds just those rows. A checksum of each side shows that without a write.

use futures_util::TryStreamExt;
use sqlx::PgConnection;
use tubeflow_events::{Changes, Result};
use xxhash_rust::xxh3::xxh3_128;

use crate::catalog::Attribute;
use crate::copy::{CopyBuffer, HEADER, TRAILER};
use crate::session::{Form, Session};

#[derive(Default)]
pub struct Rebuild {
    rows: Vec<Changes>,
    /// Sums of a digest of each row, so the order of the rows does not matter.
    checksum: u128,
    stored_checksum: Option<u128>,
}

impl Rebuild {
    pub async fn add(
        &mut self,
        session: &mut Session,
        table: &str,
        columns: &[Attribute],
        changes: Changes,
    ) -> Result<()> {
        self.stored_checksum(session, table).await?;
        let mut row = CopyBuffer::default();
        changes.for_each(|_, cells| {
            row.0.clear();
            row.row(cells, columns);
            self.checksum = self.checksum.wrapping_add(xxh3_128(&row.0));
        });
        self.rows.push(changes);
        Ok(())
    }

    /// `reconcile` makes the table equal to a temporary one of its name.
    pub async fn finish(
        mut self,
        session: &mut Session,
        table: &str,
        columns: &[Attribute],
        reconcile: &str,
    ) -> Result<()> {
        if self.stored_checksum(session, table).await? == self.checksum {
            return Ok(());
        }
        session.write(Form::Script, &format!("create temporary table {table} (like results.{table})"), &[]).await?;
        for changes in self.rows {
            let mut rows = CopyBuffer::default();
            changes.for_each(|_, cells| rows.row(cells, columns));
            rows.send(session, &format!("copy pg_temp.{table} from stdin (format binary)")).await?;
        }
        session.write(Form::Script, reconcile, &[]).await
    }

    async fn stored_checksum(&mut self, session: &mut Session, table: &str) -> Result<u128> {
        let checksum = match self.stored_checksum {
            Some(known) => known,
            None => session.read(async |connection| checksum(connection, table).await).await?,
        };
        Ok(*self.stored_checksum.insert(checksum))
    }
}

/// Postgres sends each row as a message of its own.
async fn checksum(connection: &mut PgConnection, table: &str) -> sqlx::Result<u128> {
    let mut messages = connection.copy_out_raw(&format!("copy results.{table} to stdout (format binary)")).await?;
    let mut sum = 0u128;
    while let Some(message) = messages.try_next().await? {
        let row = message.strip_prefix(HEADER).unwrap_or(&message);
        sum = if row == TRAILER { sum } else { sum.wrapping_add(xxh3_128(row)) };
    }
    Ok(sum)
}
