//! The set of stored observations: what joins it, what expires, and reading it back.

mod decode;
mod encode;
mod texts;

use foldhash::HashSet;
use futures_util::TryStreamExt;
use sqlx::PgConnection;
use sqlx::postgres::PgRow;
use tubeflow_events::{Batch, Fact, Observation, TextRules, Time};
use tubeflow_sql as sql;

use crate::copy::CopyBuffer;
pub use texts::Texts;

type Digest = [u8; 16];

/// Knows the digest of each stored row. There is one writer, so that tells a repeat without a unique index.
#[derive(Default)]
pub struct Facts {
    known: HashSet<Digest>,
    texts: Texts,
    rows: CopyBuffer,
    next_expiry: Option<Time>,
}

impl Facts {
    /// Hands every stored fact to `feed`, until that returns false.
    pub async fn read(
        connection: &mut PgConnection,
        mut feed: impl AsyncFnMut(Vec<Fact>) -> bool,
    ) -> sqlx::Result<Self> {
        let mut stored = Self {
            next_expiry: next_expiry(connection).await?,
            texts: Texts::read(connection).await?,
            ..Self::default()
        };
        let mut chunks = sqlx::query(sql::READ_OBSERVATIONS).fetch(connection).try_chunks(Batch::FULL);
        while let Some(rows) = chunks.try_next().await.map_err(|error| error.1)? {
            let mut facts = Vec::with_capacity(rows.len());
            for row in &rows {
                stored.known.insert(decode::digest(row, 0)?);
                facts.push(stored.fact(row)?);
            }
            if !feed(facts).await {
                break;
            }
        }
        Ok(stored)
    }

    /// Stores the observations that are new, and returns their facts.
    pub async fn add(
        &mut self,
        connection: &mut PgConnection,
        observations: Vec<Observation>,
        rules: TextRules,
    ) -> sqlx::Result<Vec<Fact>> {
        let mut facts = Vec::with_capacity(observations.len());
        for mut observation in observations {
            let text = self.texts.add(&observation, rules);
            if encode::observation(&observation, text, &mut self.rows, &mut self.known) {
                self.next_expiry = self.next_expiry.into_iter().chain(observation.expires_at).min();
                self.texts.fill(&mut observation.fact, text);
                facts.push(observation.fact);
            }
        }
        self.texts.send(connection).await?;
        self.rows.send(connection, sql::COPY_OBSERVATIONS).await?;
        Ok(facts)
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn next_expiry(&self) -> Option<Time> {
        self.next_expiry
    }

    /// Deletes some of the observations that expire by `cutoff`, and returns their facts.
    pub async fn expire(&mut self, connection: &mut PgConnection, cutoff: Time) -> sqlx::Result<Vec<Fact>> {
        let expiring = sqlx::query(sql::EXPIRE_OBSERVATIONS).persistent(false).bind(cutoff.0).bind(Batch::FULL as i64);
        let (mut facts, mut texts) = (Vec::new(), Vec::new());
        for row in expiring.fetch_all(&mut *connection).await? {
            self.known.remove(&decode::digest(&row, 0)?);
            texts.extend(decode::text_digest(&row)?);
            facts.push(self.fact(&row)?);
        }
        self.texts.delete_unused(connection, texts).await?;
        self.next_expiry = next_expiry(connection).await?;
        Ok(facts)
    }

    fn fact(&self, row: &PgRow) -> sqlx::Result<Fact> {
        let mut fact = decode::fact(row)?;
        self.texts.fill(&mut fact, decode::text_digest(row)?);
        Ok(fact)
    }
}

async fn next_expiry(connection: &mut PgConnection) -> sqlx::Result<Option<Time>> {
    let second: Option<i64> = sqlx::query_scalar(sql::NEXT_EXPIRY).persistent(false).fetch_one(connection).await?;
    Ok(second.map(Time))
}
