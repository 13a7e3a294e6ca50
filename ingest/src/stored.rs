//! Reads, inserts and deletes the rows of facts.

use std::ops::Deref;

use futures_util::{Stream, TryStreamExt};
use serde_json::json;
use sqlx::{AssertSqlSafe, PgConnection, Row as _};
use tubeflow_database::copy::{CopyBuffer, row_in};
use tubeflow_database::internal::Schemas;
use tubeflow_database::{Form, Session};
use tubeflow_events::internal::{Batch, Fact};
use tubeflow_events::{Portion, Result, Time};
use tubeflow_sql as sql;

use crate::columns::damaged;
use crate::known::{Digest, Known, hex};
use crate::tables::{Row, TABLES, Table, union_of};
use crate::texts::Texts;

/// A row with its fingerprint.
pub(crate) type Fingerprinted = (Digest, Row);

/// Which facts to read, of the whole or of a study.
#[derive(Clone, Copy)]
pub enum Selection<'a> {
    Portion(Portion),
    /// All that are about these videos, by their ids.
    Videos(&'a [String]),
    /// The readings of these channels, by their keys.
    Channels(&'a [String]),
}

impl Selection<'_> {
    /// A `where` clause. `None` if the table has no such fact.
    fn clause(self, table: &Table) -> Option<String> {
        let (column, keys) = match self {
            Self::Portion(portion) => return Some(format!("where {}", in_portion_of(table, portion))),
            Self::Videos(ids) if table.is_about_videos() => ("video_id", ids),
            Self::Channels(keys) if !table.is_about_videos() => ("coalesce(channel_id, channel)", keys),
            _ => return None,
        };
        // `COPY` takes no parameters, and a text in hexadecimal digits cannot be taken for code.
        let in_digits = |key: &String| String::from_iter(key.bytes().map(|byte| format!("{byte:02x}")));
        let list = Vec::from_iter(keys.iter().map(in_digits)).join(",");
        let texts = format!("select convert_from(decode(key, 'hex'), 'UTF8') from unnest('{{{list}}}'::text[]) key");
        (!keys.is_empty()).then(|| format!("where {column} collate \"C\" in ({texts})"))
    }
}

/// Hands a portion of the stored facts to `feed`. The outer error is the database's, and the inner one `feed`'s.
pub async fn read_facts(
    connection: &mut PgConnection,
    schemas: &Schemas,
    portion: Portion,
    mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>,
) -> sqlx::Result<Result<()>> {
    let texts = Texts::load(connection, portion).await?;
    feed_unknown(connection, schemas, Selection::Portion(portion), &texts, &mut Known::default(), &mut feed).await
}

/// Feeds the selected facts that are not yet `known`, and notes them there.
pub(crate) async fn feed_unknown(
    connection: &mut PgConnection,
    schemas: &Schemas,
    selection: Selection<'_>,
    texts: &Texts,
    known: &mut Known,
    feed: &mut impl AsyncFnMut(Vec<Fact>) -> Result<()>,
) -> sqlx::Result<Result<()>> {
    for table in TABLES.iter() {
        let Some(clause) = selection.clause(table) else { continue };
        let (mut messages, mut is_last) = (copy_out(connection, schemas, table, &clause).await?, false);
        while !is_last {
            let (mut digests, mut facts) = (Vec::with_capacity(Batch::FULL), Vec::with_capacity(Batch::FULL));
            while facts.len() < Batch::FULL
                && let Some(message) = messages.try_next().await?
            {
                if let Some((digest, row)) =
                    decode(table, &message, texts)?.filter(|(digest, _)| !known.contains(*digest))
                {
                    digests.push(digest);
                    facts.push(row.fact);
                }
            }
            is_last = facts.len() < Batch::FULL;
            if let Err(error) = feed(facts).await {
                return Ok(Err(error));
            }
            // They are noted only after they were fed. A lost connection cancels `feed`, and the retry must not skip them.
            for digest in digests {
                known.insert(digest);
            }
        }
    }
    Ok(Ok(()))
}

/// The writer drops the repeats of all processes, so it must also know the rows that the others feed.
pub(crate) async fn note_other_portions(
    connection: &mut PgConnection,
    portion: Portion,
    known: &mut Known,
) -> sqlx::Result<()> {
    for table in TABLES.iter() {
        let others =
            format!("select fingerprint from facts.{} where not ({})", table.name, in_portion_of(table, portion));
        let mut others = sqlx::query(AssertSqlSafe(others)).persistent(false).fetch(&mut *connection);
        while let Some(row) = others.try_next().await? {
            known.insert(row.try_get_unchecked(0)?);
        }
    }
    Ok(())
}

/// The rows that `clauses` choose. See `copy_out` for what those may hold.
pub(crate) async fn select(
    connection: &mut PgConnection,
    table: &Table,
    clauses: &str,
    texts: &Texts,
) -> sqlx::Result<Vec<Fingerprinted>> {
    let messages = copy_out(connection, &Schemas::WHOLE, table, clauses).await?;
    messages.try_filter_map(|message| std::future::ready(decode(table, &message, texts))).try_collect().await
}

pub(crate) async fn insert(session: &mut Session, table: &Table, mut rows: CopyBuffer) -> Result<()> {
    rows.send(session, &format!("copy facts.{} ({}) from stdin (format binary)", table.name, table.column_list)).await
}

pub(crate) async fn delete(session: &mut Session, table: &Table, rows: &[Fingerprinted]) -> Result<()> {
    // No table has an index of fingerprints, and the largest has one of videos.
    let same_video = if table.is_about_videos() { "stored.video_id = gone.video_id" } else { "true" };
    let statement = sql::internal::DELETE_FACTS.replace("{table}", table.name).replace("{same_video}", same_video);
    let key = |(digest, row): &Fingerprinted| json!({"video_id": row.fact.video().map(|video| video.to_string()), "fingerprint": hex(*digest)});
    session.write_rows(Form::Replanned, &statement, &Vec::from_iter(rows.iter().map(key))).await
}

/// Of the facts, and of the texts that alerts have taken from them.
pub(crate) async fn next_expiry(connection: &mut PgConnection) -> sqlx::Result<Option<Time>> {
    let of_facts = union_of("select min(expires_at) from facts.{table}");
    earliest(connection, &format!("{of_facts} union all select min(expires_at) from facts.alerts")).await
}

/// The time by which a full batch of some table's rows that expire at `from` or later has expired, or `cutoff` if that
/// is sooner.
pub(crate) async fn end_of_batch(connection: &mut PgConnection, from: Time, cutoff: Time) -> sqlx::Result<Time> {
    let (due, batch) = (expiring(from, cutoff), Batch::FULL);
    let ends = union_of(&format!("select expires_at from facts.{{table}} {due} order by 1 offset {batch} limit 1"));
    Ok(earliest(connection, &ends).await?.unwrap_or(cutoff))
}

/// A `where` clause.
pub(crate) fn expiring(from: Time, until: Time) -> String {
    format!("where expires_at between to_timestamp({}) and to_timestamp({})", from.0, until.0)
}

async fn earliest(connection: &mut PgConnection, times: &str) -> sqlx::Result<Option<Time>> {
    let statement = AssertSqlSafe(format!("select extract(epoch from min(at))::bigint from ({times}) times (at)"));
    let second: Option<i64> = sqlx::query_scalar(statement).persistent(false).fetch_one(connection).await?;
    Ok(second.map(Time))
}

/// A condition that divides a table's rows by their video, which keeps them with their texts.
pub(crate) fn in_portion_of(table: &Table, portion: Portion) -> String {
    in_portion(if table.is_about_videos() { "video_id" } else { "fingerprint::text" }, portion)
}

pub(crate) fn in_portion(key: &str, Portion { index, of }: Portion) -> String {
    format!("{of} = 1 or abs(hashtext({key})::bigint) % {of} = {index}")
}

/// Rows of `COPY` cost half as much to decode as a query's. It takes no parameters, so `clauses` must hold no text
/// that came from outside.
async fn copy_out<'a>(
    connection: &'a mut PgConnection,
    schemas: &Schemas,
    table: &Table,
    clauses: &str,
) -> sqlx::Result<impl Stream<Item = sqlx::Result<impl Deref<Target = [u8]> + use<>>> + Unpin + use<'a>> {
    let rows = format!("select {} from {}.{} {clauses}", table.column_list, schemas.like("facts"), table.name);
    connection.copy_out_raw(&format!("copy ({rows}) to stdout (format binary)")).await
}

/// `None` for the message that ends the rows.
fn decode(table: &Table, message: &[u8], texts: &Texts) -> sqlx::Result<Option<Fingerprinted>> {
    let Some(row) = row_in(message) else { return Ok(None) };
    let (fingerprint, mut row) = table.decode(row)?;
    let lost = |video| damaged(&format!("facts.texts lacks a text of the video {video}; restore a backup"));
    texts.fill(&mut row).map_err(lost)?;
    Ok(Some((fingerprint, row)))
}
