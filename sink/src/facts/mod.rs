//! The set of stored observations: what joins it, what expires, and reading it back.

mod decode;
mod encode;
mod texts;

use foldhash::HashSet;
use futures_util::TryStreamExt;
use serde_json::json;
use sqlx::PgConnection;
use sqlx::postgres::PgRow;
use tubeflow_events::{Batch, Fact, Observation, Result, Share, TextRules, Time};
use tubeflow_sql as sql;

use crate::copy::CopyBuffer;
use crate::session::{Form, Session};
pub use texts::Texts;

type Digest = [u8; 16];

fn hex(digest: Digest) -> String {
    format!("{:032x}", u128::from_be_bytes(digest))
}

/// Knows the digest of each stored row. There is one writer, so that tells a repeat without a unique index.
#[derive(Default)]
pub struct Facts {
    known: HashSet<Digest>,
    texts: Texts,
    rows: CopyBuffer,
    next_expiry: Option<Time>,
}

impl Facts {
    /// For the writer, which must know every row whatever share it feeds.
    pub async fn restore(
        &mut self,
        connection: &mut PgConnection,
        share: Share,
        feed: &mut impl AsyncFnMut(Vec<Fact>) -> Result<()>,
    ) -> sqlx::Result<Result<()>> {
        self.next_expiry = next_expiry(connection).await?;
        let mut others = of_share(sql::READ_FINGERPRINTS, share).fetch(&mut *connection);
        while let Some(row) = others.try_next().await? {
            self.known.insert(decode::digest(&row, 0)?);
        }
        drop(others);
        self.read(connection, [Share::WHOLE, share], feed).await
    }

    /// Reads a share of the texts, and feeds a share of the facts. Called again, it feeds only what it has not.
    pub async fn read(
        &mut self,
        connection: &mut PgConnection,
        [texts, facts]: [Share; 2],
        feed: &mut impl AsyncFnMut(Vec<Fact>) -> Result<()>,
    ) -> sqlx::Result<Result<()>> {
        self.texts = Texts::read(connection, texts).await?;
        let mut chunks = of_share(sql::READ_OBSERVATIONS, facts).fetch(connection).try_chunks(Batch::FULL);
        while let Some(rows) = chunks.try_next().await.map_err(|error| error.1)? {
            let (mut digests, mut facts) = (Vec::new(), Vec::with_capacity(rows.len()));
            for row in &rows {
                let digest = decode::digest(row, 0)?;
                if !self.known.contains(&digest) {
                    digests.push(digest);
                    facts.push(self.fact(row)?);
                }
            }
            if let Err(error) = feed(facts).await {
                return Ok(Err(error));
            }
            self.known.extend(digests);
        }
        Ok(Ok(()))
    }

    /// Stores the observations that are new, and returns their facts.
    pub async fn add(
        &mut self,
        session: &mut Session,
        observations: Vec<Observation>,
        rules: TextRules,
    ) -> Result<Vec<Fact>> {
        let mut facts = Vec::with_capacity(observations.len());
        for mut observation in observations {
            let text = self.texts.add(&observation, rules);
            if encode::observation(&observation, text, &mut self.rows, &mut self.known) {
                self.next_expiry = self.next_expiry.into_iter().chain(observation.expires_at).min();
                self.texts.fill(&mut observation.fact, text);
                facts.push(observation.fact);
            }
        }
        self.texts.send(session).await?;
        self.rows.send(session, sql::COPY_OBSERVATIONS).await?;
        Ok(facts)
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn next_expiry(&self) -> Option<Time> {
        self.next_expiry
    }

    /// Deletes some of the observations that expire by `cutoff`, and returns their facts.
    pub async fn expire(&mut self, session: &mut Session, cutoff: Time) -> Result<Vec<Fact>> {
        let expired = session.read(async |connection| {
            let rows = sqlx::query(sql::READ_EXPIRED)
                .persistent(false)
                .bind(cutoff.0)
                .bind(Batch::FULL as i64)
                .fetch_all(connection)
                .await?;
            rows.iter().map(|row| Ok((decode::digest(row, 0)?, decode::text_digest(row)?, self.fact(row)?))).collect()
        });
        let expired: Vec<(Digest, Option<Digest>, Fact)> = expired.await?;
        let keys = expired
            .iter()
            .map(|(digest, _, fact)| json!({"video_id": fact.video.as_str(), "fingerprint": hex(*digest)}));
        session.write_rows(Form::ReplannedJson, sql::DELETE_EXPIRED, &Vec::from_iter(keys)).await?;
        self.texts.delete_unused(session, expired.iter().filter_map(|(_, text, _)| *text)).await?;
        self.next_expiry = session.read(async |connection| next_expiry(connection).await).await?;
        for (digest, ..) in &expired {
            self.known.remove(digest);
        }
        Ok(expired.into_iter().map(|(.., fact)| fact).collect())
    }

    fn fact(&self, row: &PgRow) -> sqlx::Result<Fact> {
        let mut fact = decode::fact(row)?;
        self.texts.fill(&mut fact, decode::text_digest(row)?);
        Ok(fact)
    }
}

fn of_share(
    statement: &'static str,
    share: Share,
) -> sqlx::query::Query<'static, sqlx::Postgres, sqlx::postgres::PgArguments> {
    sqlx::query(statement).persistent(false).bind(share.of as i64).bind(share.index as i64)
}

async fn next_expiry(connection: &mut PgConnection) -> sqlx::Result<Option<Time>> {
    let second: Option<i64> = sqlx::query_scalar(sql::NEXT_EXPIRY).persistent(false).fetch_one(connection).await?;
    Ok(second.map(Time))
}
