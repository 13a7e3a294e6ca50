//! Stores and deletes side facts, and keeps their changes until the dataflow takes them.

use std::collections::BTreeMap;

use futures_util::TryStreamExt;
use sqlx::PgConnection;
use tubeflow_database::copy::{CopyBuffer, row_in};
use tubeflow_database::{Form, Session};
use tubeflow_events::{Result, SideFact, SourceId, Time};
use xxhash_rust::xxh3::xxh3_128;

use crate::columns::Column;
use crate::known::{Digest, Known};
use crate::side_rows::{self, TABLES, Table};

#[derive(Default)]
pub struct SideFacts {
    known: Known,
    /// Each fact that has come, with 1, or gone, with -1.
    pub changes: Vec<(SideFact, isize)>,
}

/// All side facts that are stored.
pub async fn read_side_facts(connection: &mut PgConnection) -> sqlx::Result<Vec<SideFact>> {
    let mut facts = Vec::new();
    for table in TABLES {
        facts.extend(select(connection, table, "true").await?.into_iter().map(|(_, fact)| fact));
    }
    Ok(facts)
}

impl SideFacts {
    pub async fn load(session: &mut Session) -> Result<Self> {
        let mut stored = Self::default();
        for table in TABLES {
            for (fingerprint, fact) in session.query(async |connection| select(connection, table, "true").await).await?
            {
                stored.known.insert(fingerprint);
                stored.changes.push((fact, 1));
            }
        }
        Ok(stored)
    }

    /// Stores those that are not stored yet, and returns the source of each of them.
    pub async fn add(&mut self, session: &mut Session, facts: &[SideFact]) -> Result<Vec<SourceId>> {
        let mut sources = Vec::new();
        let (mut rows, mut content) = (BTreeMap::<_, CopyBuffer>::new(), CopyBuffer::default());
        for fact in facts {
            content.0.clear();
            let (name, width) = side_rows::encode(fact, &mut content);
            let fingerprint = xxh3_128(&content.0).to_be_bytes();
            if self.known.insert(fingerprint) {
                let rows = rows.entry(name).or_default();
                rows.start_row(width);
                fingerprint.write(rows);
                rows.0.extend_from_slice(&content.0);
                self.changes.push((fact.clone(), 1));
                sources.push(fact.source());
            }
        }
        for (name, mut rows) in rows {
            rows.send(session, &format!("copy facts.{name} from stdin (format binary)")).await?;
        }
        Ok(sources)
    }

    pub async fn expire(&mut self, session: &mut Session, cutoff: Time) -> Result<()> {
        self.delete(session, |_| format!("expires_at <= to_timestamp({})", cutoff.0)).await
    }

    /// Deletes the facts of a repeated stream that its original has too.
    pub async fn drop_repeat(&mut self, session: &mut Session, repeat: SourceId, original: SourceId) -> Result<()> {
        let condition = |Table { name, .. }: &Table| {
            let statement = format!("to_jsonb({name}) - array['fingerprint', 'source_id', 'expires_at']");
            let of_original = format!("select {statement} from facts.{name} where source_id = {}", original.0);
            format!("source_id = {} and ({statement}) in ({of_original})", repeat.0)
        };
        self.delete(session, condition).await
    }

    async fn delete(&mut self, session: &mut Session, condition: impl Fn(&Table) -> String) -> Result<()> {
        for table in TABLES {
            let condition = condition(table);
            for (fingerprint, fact) in
                session.query(async |connection| select(connection, table, &condition).await).await?
            {
                self.known.remove(fingerprint);
                self.changes.push((fact, -1));
            }
            session.write(Form::Script, &format!("delete from facts.{} where {condition}", table.name), &[]).await?;
        }
        Ok(())
    }
}

/// `condition` must hold no text that came from outside.
async fn select(
    connection: &mut PgConnection,
    table: &Table,
    condition: &str,
) -> sqlx::Result<Vec<(Digest, SideFact)>> {
    let statement = format!("copy (select * from facts.{} where {condition}) to stdout (format binary)", table.name);
    let messages = connection.copy_out_raw(&statement).await?;
    let decode = |message: &[u8]| row_in(message).map(|row| table.decode(row)).transpose();
    messages.try_filter_map(|message| std::future::ready(decode(&message))).try_collect().await
}
