//! The set of stored observations: what joins it, what expires, and reading it back.

mod decode;
mod encode;
mod known;
mod texts;

use std::ops::Deref;

use futures_util::{Stream, TryStreamExt};
use serde_json::json;
use sqlx::{AssertSqlSafe, PgConnection};
use tubeflow_events::{Batch, Fact, Observation, Result, Share, TextRules, Time};
use tubeflow_sql as sql;

use crate::copy::{CopyBuffer, row_in};
use crate::session::{Form, Session};
use decode::Stored;
use known::Known;
pub use texts::Texts;

type Digest = [u8; 16];

fn hex(digest: Digest) -> String {
    format!("{:032x}", u128::from_be_bytes(digest))
}

#[derive(Default)]
pub struct Facts {
    known: Known,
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
        let others = format!("select fingerprint from facts.observations where not ({})", in_share(share));
        let mut others = sqlx::query(AssertSqlSafe(others)).persistent(false).fetch(&mut *connection);
        while let Some(row) = others.try_next().await? {
            self.known.insert(decode::digest(&row)?);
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
        let ours = format!("where {}", in_share(facts));
        let mut rows = observations(connection, &ours).await?;
        loop {
            let (mut digests, mut facts) = (Vec::with_capacity(Batch::FULL), Vec::with_capacity(Batch::FULL));
            while facts.len() < Batch::FULL
                && let Some(row) = rows.try_next().await?
            {
                if let Some(stored) = self.decode(&row)?.filter(|stored| !self.known.contains(stored.digest)) {
                    digests.push(stored.digest);
                    facts.push(stored.fact);
                }
            }
            let is_last = facts.len() < Batch::FULL;
            let fed = feed(facts).await;
            // Only now: a lost connection cancels the feeding, and the next call must not skip these.
            for digest in digests {
                self.known.insert(digest);
            }
            if fed.is_err() || is_last {
                return Ok(fed);
            }
        }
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

    pub fn is_empty(&self) -> bool {
        self.known.is_empty()
    }

    pub fn next_expiry(&self) -> Option<Time> {
        self.next_expiry
    }

    /// Deletes some of the observations that expire by `cutoff`, and returns their facts.
    pub async fn expire(&mut self, session: &mut Session, cutoff: Time) -> Result<Vec<Fact>> {
        let due = format!("where expires_at <= to_timestamp({}) limit {}", cutoff.0, Batch::FULL);
        let expired = session.read(async |connection| {
            let rows: Vec<_> = observations(connection, &due).await?.try_collect().await?;
            rows.iter().filter_map(|row| self.decode(row).transpose()).collect()
        });
        let expired: Vec<Stored> = expired.await?;
        let keys = expired
            .iter()
            .map(|stored| json!({"video_id": stored.fact.video.to_string(), "fingerprint": hex(stored.digest)}));
        session.write_rows(Form::Replanned, sql::DELETE_EXPIRED, &Vec::from_iter(keys)).await?;
        self.texts.delete_unused(session, expired.iter().filter_map(|stored| stored.text)).await?;
        self.next_expiry = session.read(async |connection| next_expiry(connection).await).await?;
        for stored in &expired {
            self.known.remove(stored.digest);
        }
        Ok(expired.into_iter().map(|stored| stored.fact).collect())
    }

    fn decode(&self, message: &[u8]) -> sqlx::Result<Option<Stored>> {
        let Some(row) = row_in(message) else { return Ok(None) };
        let mut stored = decode::observation(row)?;
        self.texts.fill(&mut stored.fact, stored.text);
        Ok(Some(stored))
    }
}

/// By `COPY`, whose rows cost half as much to take apart. It has no parameters, so `clauses` holds only numbers.
async fn observations(
    connection: &mut PgConnection,
    clauses: &str,
) -> sqlx::Result<impl Stream<Item = sqlx::Result<impl Deref<Target = [u8]> + use<>>> + Unpin> {
    connection.copy_out_raw(&sql::READ_OBSERVATIONS.replace("{clauses}", clauses)).await
}

/// A condition on a table with a `video_id`.
fn in_share(Share { index, of }: Share) -> String {
    format!("{of} = 1 or abs(hashtext(video_id)::bigint) % {of} = {index}")
}

async fn next_expiry(connection: &mut PgConnection) -> sqlx::Result<Option<Time>> {
    let second: Option<i64> = sqlx::query_scalar(sql::NEXT_EXPIRY).persistent(false).fetch_one(connection).await?;
    Ok(second.map(Time))
}
