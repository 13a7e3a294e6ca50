//! Reconciles a result table with the first epoch after a start, which gives all of its rows.
//!
//! Nearly always the table holds just those rows. A checksum of each side shows that without a write.

use futures_util::TryStreamExt;
use sqlx::PgConnection;
use tubeflow_events::{Changes, Error, Explain, Result};
use xxhash_rust::xxh3::xxh3_128;

use crate::catalog::Attribute;
use crate::copy::{CopyBuffer, row_in};
use crate::session::{Form, Session};
use crate::spool::{Kept, Spool};

pub struct Rebuild {
    spool: Spool,
    rows: Vec<Kept>,
    /// The sum of a digest of each stored row, less that of each new one. The order of the rows does not matter.
    difference: u128,
}

impl Rebuild {
    pub async fn start(session: &mut Session, table: &str) -> Result<Self> {
        let difference = session.read(async |connection| checksum(connection, table).await).await?;
        Ok(Self { spool: Spool::default(), rows: Vec::new(), difference })
    }

    pub fn add(&mut self, columns: &[Attribute], changes: &Changes) {
        let mut rows = CopyBuffer::default();
        changes.for_each(|_, cells| {
            let start = rows.0.len();
            rows.row(cells, columns);
            self.difference = self.difference.wrapping_sub(xxh3_128(&rows.0[start..]));
        });
        self.rows.push(self.spool.keep(&rows.0));
    }

    /// `reconcile` makes the table equal to a temporary one of its name.
    pub async fn finish(self, session: &mut Session, table: &str, reconcile: &str) -> Result<()> {
        if self.difference == 0 {
            return Ok(());
        }
        session.write(Form::Script, &format!("create temporary table {table} (like results.{table})"), &[]).await?;
        for mut rows in self.rows {
            let lost = || Error::new(format!("cannot read the new rows of {table} back")).hint("set another TMPDIR");
            let rows = self.spool.read(&mut rows).explain(lost)?;
            session.write(Form::Copy, &format!("copy pg_temp.{table} from stdin (format binary)"), &rows).await?;
        }
        session.write(Form::Script, reconcile, &[]).await
    }
}

async fn checksum(connection: &mut PgConnection, table: &str) -> sqlx::Result<u128> {
    let mut messages = connection.copy_out_raw(&format!("copy results.{table} to stdout (format binary)")).await?;
    let mut sum = 0u128;
    while let Some(message) = messages.try_next().await? {
        sum = sum.wrapping_add(row_in(&message).map_or(0, xxh3_128));
    }
    Ok(sum)
}
