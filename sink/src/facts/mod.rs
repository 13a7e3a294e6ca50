//! The set of stored observations: what joins it, what expires, and reading it back.

mod decode;
mod encode;

use foldhash::{HashMap, HashSet};
use futures_util::TryStreamExt;
use sqlx::{PgConnection, Row};
use tubeflow_events::{Batch, Fact, Links, Observation, Time};
use tubeflow_sql as sql;

use crate::copy::CopyBuffer;

type Digest = [u8; 16];

/// Knows the digest of each stored row. There is one writer, so that tells a repeat without a unique index.
#[derive(Default)]
pub struct Facts {
    observations: HashSet<Digest>,
    texts: HashSet<Digest>,
    observation_rows: CopyBuffer,
    text_rows: CopyBuffer,
    next_expiry: Option<Time>,
}

impl Facts {
    /// Hands every stored fact to `feed`, until that returns false.
    pub async fn restore(
        &mut self,
        connection: &mut PgConnection,
        mut feed: impl AsyncFnMut(Vec<Fact>) -> bool,
    ) -> sqlx::Result<()> {
        refresh_mentions(connection).await?;
        self.next_expiry = next_expiry(connection).await?;
        let mut texts = HashMap::default();
        let mut rows = sqlx::query(sql::READ_TEXTS).fetch(&mut *connection);
        while let Some(row) = rows.try_next().await? {
            texts.insert(decode::digest(&row, 0)?, decode::text_part(&row, 2)?);
        }
        drop(rows);
        self.texts = texts.keys().copied().collect();

        let mut chunks = sqlx::query(sql::READ_OBSERVATIONS).fetch(connection).try_chunks(Batch::FULL);
        while let Some(rows) = chunks.try_next().await.map_err(|error| error.1)? {
            let mut facts = Vec::with_capacity(rows.len());
            for row in &rows {
                self.observations.insert(decode::digest(row, 0)?);
                let text = decode::text_digest(row)?.and_then(|digest| texts.get(&digest));
                facts.push(decode::fact(row, text.cloned().unwrap_or_default())?);
            }
            if !feed(facts).await {
                break;
            }
        }
        Ok(())
    }

    /// Stores the observations that are new, and returns their facts.
    pub async fn add(
        &mut self,
        connection: &mut PgConnection,
        observations: Vec<Observation>,
    ) -> sqlx::Result<Vec<Fact>> {
        let mut facts = Vec::with_capacity(observations.len());
        for observation in observations {
            let text = encode::text(&observation, &mut self.text_rows, &mut self.texts);
            if encode::observation(&observation, text, &mut self.observation_rows, &mut self.observations) {
                self.next_expiry = self.next_expiry.into_iter().chain(observation.expires_at).min();
                facts.push(observation.fact);
            }
        }
        self.text_rows.send(connection, sql::COPY_TEXTS).await?;
        self.observation_rows.send(connection, sql::COPY_OBSERVATIONS).await?;
        Ok(facts)
    }

    pub fn count(&self) -> usize {
        self.observations.len()
    }

    pub fn next_expiry(&self) -> Option<Time> {
        self.next_expiry
    }

    /// Deletes some of the observations that expire by `cutoff`, and returns their facts.
    pub async fn expire(&mut self, connection: &mut PgConnection, cutoff: Time) -> sqlx::Result<Vec<Fact>> {
        let expiring = sqlx::query(sql::EXPIRE_OBSERVATIONS).persistent(false).bind(cutoff.0).bind(Batch::FULL as i64);
        let (mut facts, mut texts) = (Vec::new(), Vec::new());
        for row in expiring.fetch_all(&mut *connection).await? {
            self.observations.remove(&decode::digest(&row, 0)?);
            texts.extend(decode::text_digest(&row)?);
            facts.push(decode::fact(&row, decode::text_part(&row, row.len() - 2)?)?);
        }
        let unused = sqlx::query(sql::DELETE_UNUSED_TEXTS).persistent(false).bind(texts);
        for row in unused.fetch_all(&mut *connection).await? {
            self.texts.remove(&decode::digest(&row, 0)?);
        }
        self.next_expiry = next_expiry(connection).await?;
        Ok(facts)
    }
}

async fn next_expiry(connection: &mut PgConnection) -> sqlx::Result<Option<Time>> {
    let second: Option<i64> = sqlx::query_scalar(sql::NEXT_EXPIRY).persistent(false).fetch_one(connection).await?;
    Ok(second.map(Time))
}

/// Finds the links again in descriptions that were stored under other rules.
async fn refresh_mentions(connection: &mut PgConnection) -> sqlx::Result<()> {
    loop {
        let outdated = sqlx::query(sql::READ_OUTDATED_MENTIONS).bind(Links::DESCRIPTION_RULES);
        let rows = outdated.fetch_all(&mut *connection).await?;
        if rows.is_empty() {
            return Ok(());
        }
        for row in rows {
            let links = Links::in_description(decode::video(&row)?, row.try_get(2)?);
            let update = sqlx::query(sql::UPDATE_MENTIONS).bind(decode::digest(&row, 0)?).bind(encode::joined(&links));
            update.bind(Links::DESCRIPTION_RULES).execute(&mut *connection).await?;
        }
    }
}
