//! Streams that repeat another source.
//!
//! A file is known by its content before it is read, so a repeated one is skipped. A stream's content is known only at
//! its end. Until then it is a source like any other, with facts of its own. If it then turns out to be a repeat, the
//! facts that its *original* has too are deleted, and piping the same input in again has added nothing.

use std::collections::{HashMap, HashSet};

use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::{Form, Session};
use tubeflow_events::{Portion, Result, SourceId, SourceProgress};

use crate::known::{Digest, Known};
use crate::tables::{TABLES, Table};

/// The first release fingerprinted the rows of all streams as if they had this source.
const ANY_STREAM: SourceId = SourceId(1);
/// A repeat's rows are read in portions of about this many records, each of which scans the table.
const RECORDS_AT_ONCE: usize = 250_000;

pub struct Streams {
    /// The streams that the first release stored.
    sharing_fingerprints: HashSet<SourceId>,
    /// The original of each repeat.
    originals: HashMap<SourceId, SourceId>,
    /// The portions of the repeats that this epoch has found, whose facts are still stored.
    to_drop: Vec<(SourceId, &'static Table, Portion)>,
}

impl Streams {
    pub async fn load(session: &mut Session) -> Result<Self> {
        let sharing = "select id from facts.sources where shares_fingerprints";
        let sharing = session.query(async |connection| sqlx::query_scalar(sharing).fetch_all(connection).await).await?;
        let pairs = "select id, original from facts.sources where original is not null";
        let pairs = session.query(async |connection| sqlx::query_as(pairs).fetch_all(connection).await).await?;
        let originals = pairs.into_iter().map(|(repeat, original)| (SourceId(repeat), SourceId(original))).collect();
        Ok(Self { sharing_fingerprints: sharing.into_iter().map(SourceId).collect(), originals, to_drop: Vec::new() })
    }

    /// Looks for the original of each stream that has ended. The sources must have been stored.
    pub async fn find_repeats(&mut self, session: &mut Session, sources: &[SourceProgress]) -> Result<()> {
        for stream in sources.iter().filter(|source| source.same_as.is_some()) {
            if self.originals.contains_key(&stream.id) {
                continue;
            }
            session.write(Form::Prepared, tubeflow_sql::FIND_ORIGINAL, &stream.id.0.to_be_bytes()).await?;
            let original = session.query(async |connection| {
                let found = sqlx::query_scalar("select original from facts.sources where id = $1").bind(stream.id.0);
                found.fetch_optional(connection).await
            });
            if let Some(Some(original)) = original.await? {
                self.originals.insert(stream.id, SourceId(original));
                // Another publisher may claim any number of records.
                let of = (stream.accepted as usize / RECORDS_AT_ONCE + 1).min(1000);
                for table in TABLES.iter() {
                    self.to_drop.extend((0..of).map(|index| (stream.id, table, Portion { index, of })));
                }
            }
        }
        Ok(())
    }

    pub fn has_more_to_drop(&self) -> bool {
        !self.to_drop.is_empty()
    }

    pub fn next_to_drop(&mut self) -> Option<(SourceId, &'static Table, Portion)> {
        self.to_drop.pop()
    }

    /// What identifies this content as a row of `source`.
    pub fn fingerprint(&self, table: &Table, source: SourceId, content: &CopyBuffer) -> Digest {
        let is_shared = source.is_provisional() && self.sharing_fingerprints.contains(&source);
        table.recipe.fingerprint(if is_shared { ANY_STREAM } else { source }, content)
    }

    /// Whether `source` is a repeat whose original has this row. Kafka may deliver the original's rows late or never.
    pub fn original_has(&self, table: &Table, source: SourceId, content: &CopyBuffer, known: &Known) -> bool {
        self.originals.get(&source).is_some_and(|&original| known.contains(self.fingerprint(table, original, content)))
    }
}
