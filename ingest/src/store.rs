//! Keeps, expires and deletes the facts of every kind.

use std::collections::BTreeMap;
use std::sync::Arc;

use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::internal::Schemas;
use tubeflow_database::{Form, Session};
use tubeflow_events::internal::{Batch, Fact, TextRules};
use tubeflow_events::{Portion, Result, Time};
use tubeflow_sql as sql;

use crate::known::Known;
use crate::progress::Offsets;
use crate::sources::Sources;
use crate::stored::{self, Fingerprinted, Selection};
use crate::streams::Streams;
use crate::tables::{OBSERVATIONS, Row, TABLES, Table};
use crate::texts::Texts;

/// Expired rows are deleted by whole seconds, which is fastest, unless so many of a table would have to be held at once.
const MOST_EXPIRING: usize = 4 * Batch::FULL;

pub struct Store {
    rules: Arc<dyn TextRules>,
    known: Known,
    texts: Texts,
    sources: Sources,
    streams: Streams,
    offsets: Offsets,
    next_expiry: Option<Time>,
    /// Whether `facts.observations` has any row, and whether it has its index by video.
    has_observations: bool,
    is_indexed: bool,
}

impl Store {
    /// Picks up from what is stored, and hands this process's portion of the stored facts to `feed`.
    pub async fn restore(
        session: &mut Session,
        rules: Arc<dyn TextRules>,
        portion: Portion,
        mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>,
    ) -> Result<Self> {
        // It outlasts a lost connection, so that the next attempt feeds no fact a second time.
        let mut known = Known::default();
        let restore = session.query(async |connection| {
            stored::note_other_portions(connection, portion, &mut known).await?;
            let mut texts = Texts::load(connection, Portion::WHOLE).await?;
            texts.count_uses(connection).await?;
            let ours = Selection::Portion(portion);
            let fed = stored::feed_unknown(connection, &Schemas::WHOLE, ours, &texts, &mut known, &mut feed).await?;
            Ok(fed.map(|()| texts))
        });
        let texts = restore.await??;
        let state = "select exists (table facts.observations), to_regclass('facts.observations_by_video') is not null";
        let state = session.query(async |connection| sqlx::query_as(state).fetch_one(connection).await);
        let (has_observations, is_indexed) = state.await?;
        let next_expiry = session.query(async |connection| stored::next_expiry(connection).await).await?;
        let (sources, streams, offsets) =
            (Sources::load(session).await?, Streams::load(session).await?, Offsets::default());
        Ok(Self { rules, known, texts, sources, streams, offsets, next_expiry, has_observations, is_indexed })
    }

    /// Hands some of a study's facts to `feed`, those of the open transaction included.
    pub async fn read(
        &self,
        session: &mut Session,
        schemas: &Schemas,
        selection: Selection<'_>,
        mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>,
    ) -> Result<()> {
        let mut known = Known::default();
        let read = session.query(async |connection| {
            stored::feed_unknown(connection, schemas, selection, &self.texts, &mut known, &mut feed).await
        });
        read.await?
    }

    /// Stores a batch, and returns those of its facts that were not stored before.
    pub async fn add(&mut self, session: &mut Session, batch: Batch) -> Result<Vec<Fact>> {
        self.sources.note_reports(session, &batch).await?;
        self.streams.find_repeats(session, &batch.sources).await?;
        self.offsets.advance(batch.offsets);
        let (mut new, mut content) = (Vec::with_capacity(batch.facts.len()), CopyBuffer::default());
        let mut copies = BTreeMap::<_, (_, CopyBuffer)>::new();
        for mut row in self.add_texts(session, batch.facts, batch.backlog).await? {
            let (table, source) = (row.encode(&mut content), row.fact.source());
            let fingerprint = self.streams.fingerprint(table, source, &content);
            if !self.streams.original_has(table, source, &content, &self.known) && self.known.insert(fingerprint) {
                let (_, rows) = copies.entry(table.name).or_insert((table, CopyBuffer::default()));
                table.write(rows, fingerprint, source, &content);
                self.next_expiry = self.next_expiry.into_iter().chain(row.fact.expires_at()).min();
                self.texts.fill(&mut row).expect("its text has just been added");
                row.text.into_iter().for_each(|text| self.texts.note_use(text));
                new.push(row.fact);
            }
        }
        self.has_observations |= copies.contains_key(OBSERVATIONS);
        self.sources.note_facts(session, new.iter().map(Fact::source).collect(), &batch.labels).await?;
        self.texts.send(session).await?;
        for (table, rows) in copies.into_values() {
            stored::insert(session, table, rows).await?;
        }
        Ok(new)
    }

    /// A backlog does not leave its rows for the epoch's end: Postgres stores those that wait while the new texts are
    /// derived.
    async fn add_texts(
        &mut self,
        session: &mut Session,
        facts: Vec<Fact>,
        is_backlog: bool,
    ) -> Result<impl Iterator<Item = Row> + use<>> {
        let (mut texts, rules) = (std::mem::take(&mut self.texts), self.rules.clone());
        let derive = move || {
            let digests = texts.add(&facts, &*rules);
            (texts, facts.into_iter().zip(digests).map(|(fact, text)| Row { fact, text }))
        };
        let rows;
        (self.texts, rows) = if is_backlog {
            let deriving = tokio::task::spawn_blocking(derive);
            session.catch_up().await?;
            deriving.await.expect("deriving texts has met an internal error")
        } else {
            derive()
        };
        Ok(rows)
    }

    /// No stored fact expires before this.
    pub fn next_expiry(&self) -> Option<Time> {
        self.next_expiry
    }

    /// Deletes some of the facts that expire by `cutoff`, and returns them. `None` if none is left.
    pub async fn expire(&mut self, session: &mut Session, cutoff: Time) -> Result<Option<Vec<Fact>>> {
        let Some(from) = self.next_expiry.filter(|&next| next <= cutoff) else { return Ok(None) };
        let until = session.query(async |connection| stored::end_of_batch(connection, from, cutoff).await).await?;
        let (due, mut expired) = (stored::expiring(from, until), Vec::new());
        for table in TABLES.iter() {
            let rows = self.select(session, table, &format!("{due} limit {MOST_EXPIRING}")).await?;
            if rows.len() == MOST_EXPIRING {
                expired.extend(self.delete_each(session, table, rows).await?);
                return Ok(Some(expired));
            } else if !rows.is_empty() {
                session.write(Form::Script, &format!("delete from facts.{} {due}", table.name), &[]).await?;
                expired.extend(self.let_go(session, rows).await?);
            }
        }
        // Until the commit, a search from the start steps over all deleted rows. So only the last batch makes any.
        if until < cutoff {
            self.next_expiry = Some(until.plus(1));
        } else {
            session.write(Form::Script, &sql::EXPIRE_ALERTS.replace("{cutoff}", &cutoff.0.to_string()), &[]).await?;
            self.next_expiry = session.query(async |connection| stored::next_expiry(connection).await).await?;
        }
        Ok(Some(expired))
    }

    pub fn has_repeats_to_drop(&self) -> bool {
        self.streams.has_more_to_drop()
    }

    /// Deletes some facts of a stream that has turned out to be a repeat, and returns them. `None` if none is left.
    pub async fn drop_repeat(&mut self, session: &mut Session) -> Result<Option<Vec<Fact>>> {
        let Some((repeat, table, portion)) = self.streams.next_to_drop() else { return Ok(None) };
        let its = format!("where source_id = {} and ({})", repeat.0, stored::in_portion_of(table, portion));
        let (mut rows, mut content) = (self.select(session, table, &its).await?, CopyBuffer::default());
        rows.retain(|(_, row)| {
            row.encode(&mut content);
            self.streams.original_has(table, repeat, &content, &self.known)
        });
        self.delete_each(session, table, rows).await.map(Some)
    }

    /// Finishes the epoch's writes. Call it once the dataflow has begun to compute, so that both work at once.
    pub async fn end_epoch(&mut self, session: &mut Session) -> Result<()> {
        self.ensure_index(session).await?;
        self.offsets.save(session).await?;
        session.catch_up().await
    }

    async fn select(&self, session: &mut Session, table: &Table, clauses: &str) -> Result<Vec<Fingerprinted>> {
        session.query(async |connection| stored::select(connection, table, clauses, &self.texts).await).await
    }

    /// Returns their facts, for the dataflow to retract.
    async fn delete_each(
        &mut self,
        session: &mut Session,
        table: &Table,
        rows: Vec<Fingerprinted>,
    ) -> Result<Vec<Fact>> {
        self.ensure_index(session).await?;
        for rows in rows.chunks(MOST_EXPIRING) {
            stored::delete(session, table, rows).await?;
        }
        self.let_go(session, rows).await
    }

    /// For rows that have been deleted. Returns their facts, for the dataflow to retract.
    async fn let_go(&mut self, session: &mut Session, rows: Vec<Fingerprinted>) -> Result<Vec<Fact>> {
        self.texts.end_uses(session, rows.iter().filter_map(|(_, row)| row.text)).await?;
        rows.iter().for_each(|(fingerprint, _)| self.known.remove(*fingerprint));
        Ok(rows.into_iter().map(|(_, row)| row.fact).collect())
    }

    /// The index is made only after the first epoch's rows, since sorting them is much faster than inserting each.
    async fn ensure_index(&mut self, session: &mut Session) -> Result<()> {
        if !self.is_indexed && self.has_observations {
            self.is_indexed = true;
            session.write(Form::Script, sql::INDEX_OBSERVATIONS, &[]).await?;
        }
        Ok(())
    }
}
