//! Streams that repeat another source.
//!
//! A file is known by its content before it is read, so a repeated one is skipped. A stream's content is known only at
//! its end. Until then it is a source like any other, with facts of its own. If it then turns out to be a repeat, the
//! facts that its *original* has too are deleted, and piping the same input in again has added nothing.

use std::collections::HashMap;

use sqlx::PgConnection;
use tubeflow_database::{Form, Session};
use tubeflow_events::{Result, Source, SourceId};

use crate::known::Known;
use crate::row::Content;

/// The first release fingerprinted the rows of all streams as if they had this source.
const ANY_STREAM: SourceId = SourceId(1);

pub struct Repeats {
    /// The original of each repeat.
    originals: HashMap<SourceId, SourceId>,
    /// The repeats that this epoch has found, and whose facts are still stored.
    found: Vec<SourceId>,
}

impl Repeats {
    pub async fn load(session: &mut Session) -> Result<Self> {
        Ok(Self { originals: session.query(async |connection| originals(connection).await).await?, found: Vec::new() })
    }

    /// Looks for the original of each stream that has ended. The sources must have been stored.
    pub async fn find(&mut self, session: &mut Session, sources: &[Source]) -> Result<()> {
        for stream in sources.iter().filter(|source| source.same_as.is_some()) {
            session.write(Form::Prepared, tubeflow_sql::FIND_ORIGINAL, &stream.id.0.to_be_bytes()).await?;
            let originals = session.query(async |connection| originals(connection).await).await?;
            self.found.extend(originals.keys().filter(|repeat| !self.originals.contains_key(repeat)));
            self.originals = originals;
        }
        Ok(())
    }

    pub fn next_found(&mut self) -> Option<SourceId> {
        self.found.pop()
    }

    /// Whether `source` is a repeat whose original has this row. Kafka may deliver the original's rows late or never.
    pub fn original_has(&self, source: SourceId, content: &Content, known: &Known) -> bool {
        let has = |source| known.contains(content.fingerprint(source));
        self.originals.get(&source).is_some_and(|&original| has(original) || has(ANY_STREAM))
    }
}

async fn originals(connection: &mut PgConnection) -> sqlx::Result<HashMap<SourceId, SourceId>> {
    let pairs =
        sqlx::query_as("select id, original from facts.sources where original is not null").fetch_all(connection);
    Ok(pairs.await?.into_iter().map(|(repeat, original)| (SourceId(repeat), SourceId(original))).collect())
}
