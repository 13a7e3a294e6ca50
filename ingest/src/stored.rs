//! Reads, inserts and deletes rows of `facts.observations`.

use std::ops::Deref;

use futures_util::{Stream, TryStreamExt};
use serde_json::json;
use sqlx::{AssertSqlSafe, PgConnection, Row as _};
use tubeflow_database::copy::{CopyBuffer, row_in};
use tubeflow_database::{Form, Session};
use tubeflow_events::{Batch, Fact, Portion, Result, Time};
use tubeflow_sql as sql;

use crate::known::{Digest, Known, hex};
use crate::row::{self, COLUMNS, Row};
use crate::texts::Texts;

/// A row with its fingerprint.
pub(crate) type Fingerprinted = (Digest, Row);

/// Hands a portion of the stored facts to `feed`. The outer error is the database's, and the inner one `feed`'s.
pub async fn read_facts(
    connection: &mut PgConnection,
    portion: Portion,
    mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>,
) -> sqlx::Result<Result<()>> {
    let texts = Texts::load(connection, portion).await?;
    feed_unknown(connection, portion, &texts, &mut Known::default(), &mut feed).await
}

/// Feeds the portion's facts that are not yet `known`, and notes them there.
pub(crate) async fn feed_unknown(
    connection: &mut PgConnection,
    portion: Portion,
    texts: &Texts,
    known: &mut Known,
    feed: &mut impl AsyncFnMut(Vec<Fact>) -> Result<()>,
) -> sqlx::Result<Result<()>> {
    let ours = format!("where {}", in_portion(portion));
    let mut messages = copy_out(connection, &ours).await?;
    loop {
        let (mut digests, mut facts) = (Vec::with_capacity(Batch::FULL), Vec::with_capacity(Batch::FULL));
        while facts.len() < Batch::FULL
            && let Some(message) = messages.try_next().await?
        {
            if let Some((digest, row)) = decode(&message, texts)?.filter(|(digest, _)| !known.contains(*digest)) {
                digests.push(digest);
                facts.push(row.fact);
            }
        }
        let is_last = facts.len() < Batch::FULL;
        let fed = feed(facts).await;
        // They are noted only after they were fed. A lost connection cancels `feed`, and the retry must not skip them.
        for digest in digests {
            known.insert(digest);
        }
        if fed.is_err() || is_last {
            return Ok(fed);
        }
    }
}

/// The writer drops the repeats of all processes, so it must also know the rows that the others feed.
pub(crate) async fn note_other_portions(
    connection: &mut PgConnection,
    portion: Portion,
    known: &mut Known,
) -> sqlx::Result<()> {
    let others = format!("select fingerprint from facts.observations where not ({})", in_portion(portion));
    let mut others = sqlx::query(AssertSqlSafe(others)).persistent(false).fetch(connection);
    while let Some(row) = others.try_next().await? {
        known.insert(row.try_get_unchecked(0)?);
    }
    Ok(())
}

/// The rows that `clauses` choose. See `copy_out` for what those may hold.
pub(crate) async fn select(
    connection: &mut PgConnection,
    clauses: &str,
    texts: &Texts,
) -> sqlx::Result<Vec<Fingerprinted>> {
    let messages = copy_out(connection, clauses).await?;
    messages.try_filter_map(|message| std::future::ready(decode(&message, texts))).try_collect().await
}

pub(crate) async fn insert(session: &mut Session, mut rows: CopyBuffer) -> Result<()> {
    rows.send(session, &format!("copy facts.observations ({}) from stdin (format binary)", COLUMNS.join(", "))).await
}

pub(crate) async fn delete(session: &mut Session, rows: &[Fingerprinted]) -> Result<()> {
    let key =
        |(digest, row): &Fingerprinted| json!({"video_id": row.fact.video.to_string(), "fingerprint": hex(*digest)});
    session.write_rows(Form::Replanned, sql::DELETE_OBSERVATIONS, &Vec::from_iter(rows.iter().map(key))).await
}

pub(crate) async fn next_expiry(connection: &mut PgConnection) -> sqlx::Result<Option<Time>> {
    let second: Option<i64> = sqlx::query_scalar(sql::NEXT_EXPIRY).persistent(false).fetch_one(connection).await?;
    Ok(second.map(Time))
}

/// The time by which a full batch of the rows that expire at `from` or later has expired, or `cutoff` if that is sooner.
pub(crate) async fn end_of_batch(connection: &mut PgConnection, from: Time, cutoff: Time) -> sqlx::Result<Time> {
    let query = sqlx::query_scalar(sql::END_OF_EXPIRING_BATCH).bind(from.0).bind(cutoff.0).bind(Batch::FULL as i64);
    Ok(query.persistent(false).fetch_optional(connection).await?.map_or(cutoff, Time))
}

pub(crate) async fn is_indexed(connection: &mut PgConnection) -> sqlx::Result<bool> {
    sqlx::query_scalar("select to_regclass('facts.observations_by_video') is not null").fetch_one(connection).await
}

/// A condition on a table with a `video_id`.
pub(crate) fn in_portion(Portion { index, of }: Portion) -> String {
    format!("{of} = 1 or abs(hashtext(video_id)::bigint) % {of} = {index}")
}

/// Rows of `COPY` cost half as much to decode as a query's. It takes no parameters, so `clauses` must hold no text
/// that came from outside.
async fn copy_out(
    connection: &mut PgConnection,
    clauses: &str,
) -> sqlx::Result<impl Stream<Item = sqlx::Result<impl Deref<Target = [u8]> + use<>>> + Unpin> {
    let rows = format!("select {} from facts.observations {clauses}", COLUMNS.join(", "));
    connection.copy_out_raw(&format!("copy ({rows}) to stdout (format binary)")).await
}

/// `None` for the message that ends the rows.
fn decode(message: &[u8], texts: &Texts) -> sqlx::Result<Option<Fingerprinted>> {
    let Some(row) = row_in(message) else { return Ok(None) };
    let (fingerprint, mut row) = row::decode(row)?;
    if !texts.fill(&mut row.fact, row.text) {
        return Err(row::damaged(&format!(
            "facts.texts lacks a text of the video {}; restore a backup",
            row.fact.video
        )));
    }
    Ok(Some((fingerprint, row)))
}
