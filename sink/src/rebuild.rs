//! Reconciles a result table with the first epoch after a start, which gives all of its rows.
//!
//! Nearly always the table holds just those rows. A checksum of each side shows that without a write.

use tubeflow_events::{Changes, Error, Explain, Result};

use crate::catalog::Attribute;
use crate::checksums;
use crate::copy::CopyBuffer;
use crate::session::{Form, Session};
use crate::spool::{Kept, Spool};

#[derive(Default)]
pub struct Rebuild {
    spool: Spool,
    rows: Vec<Kept>,
    checksum: u128,
}

impl Rebuild {
    pub fn add(&mut self, columns: &[Attribute], changes: &Changes) {
        let mut rows = CopyBuffer::default();
        changes.for_each(|_, cells| {
            let start = rows.0.len();
            rows.row(cells, columns);
            self.checksum = checksums::add(self.checksum, &rows.0[start..]);
        });
        self.rows.push(self.spool.keep(&rows.0));
    }

    /// `reconcile` makes the table equal to a temporary one of its name.
    pub async fn finish(self, session: &mut Session, table: &str, stored: u128, reconcile: &str) -> Result<()> {
        if self.checksum == stored {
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
