//! The stage between the producer and the dataflow: observations go in, and changes to the set of facts come out.
//!
//! It drops the observations that are stored already, derives words and links from new texts, stores the rest, and
//! retracts what has expired. It writes in the same transaction as the sink, and knows nothing of results.

mod columns;
mod forget;
mod known;
mod loads;
mod progress;
mod row;
mod side_facts;
mod side_rows;
mod sources;
mod stored;
mod streams;
mod texts;

use tubeflow_database::copy::CopyBuffer;
use tubeflow_database::{Form, Session};
use tubeflow_events::{Batch, Fact, Observation, Parcel, Portion, Result, SideFact, TextRules, Time};
use tubeflow_sql as sql;

pub use forget::{StoredSource, count_facts, forget, stored_sources};
use known::{Digest, Known};
use progress::Offsets;
pub use progress::{complete_sources, earlier_files, has_expired, save_stamps, stored_offsets, stored_stamps};
use row::{Content, Row};
use side_facts::SideFacts;
pub use side_facts::read_side_facts;
use sources::Sources;
use stored::Fingerprinted;
pub use stored::read_facts;
use streams::Streams;
use texts::Texts;
pub use texts::update_derived_text;

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::forget::{UNNAMED, forget_paths, stored_paths, with_repeats};
    pub use crate::loads::Loads;
    pub use crate::sources::save_paths;
}

/// Expired rows are deleted by whole seconds, which is fastest, unless so many would have to be held at once.
const MOST_EXPIRING: usize = 4 * Batch::FULL;

pub struct Ingest {
    rules: TextRules,
    known: Known,
    texts: Texts,
    side_facts: SideFacts,
    sources: Sources,
    streams: Streams,
    offsets: Offsets,
    next_expiry: Option<Time>,
    /// Whether `facts.observations` has its index by video.
    is_indexed: bool,
}

impl Ingest {
    /// Picks up from what is stored, and hands this process's portion of the stored facts to `feed`.
    pub async fn restore(
        session: &mut Session,
        rules: TextRules,
        portion: Portion,
        mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>,
    ) -> Result<Self> {
        // It outlasts a lost connection, so that the next attempt feeds no fact a second time.
        let mut known = Known::default();
        let restore = session.query(async |connection| {
            stored::note_other_portions(connection, portion, &mut known).await?;
            let mut texts = Texts::load(connection, Portion::WHOLE).await?;
            texts.count_uses(connection).await?;
            Ok(stored::feed_unknown(connection, portion, &texts, &mut known, &mut feed).await?.map(|()| texts))
        });
        let texts = restore.await??;
        let is_indexed = session.query(async |connection| stored::is_indexed(connection).await).await?;
        let next_expiry = session.query(async |connection| stored::next_expiry(connection).await).await?;
        let (side_facts, streams) = (SideFacts::load(session).await?, Streams::load(session).await?);
        let (sources, offsets) = (Sources::load(session).await?, Offsets::default());
        Ok(Self { rules, known, texts, side_facts, sources, streams, offsets, next_expiry, is_indexed })
    }

    /// Stores a parcel, and returns the facts of its batch that were not stored before.
    pub async fn add(&mut self, session: &mut Session, parcel: Parcel) -> Result<Vec<Fact>> {
        self.sources.note_reports(session, &parcel).await?;
        let Parcel { batch, side_facts, labels, .. } = parcel;
        self.offsets.advance(batch.offsets);
        let mut new_facts_sources = self.side_facts.add(session, &side_facts).await?;
        self.next_expiry = side_facts.iter().filter_map(SideFact::expires_at).chain(self.next_expiry).min();
        for (repeat, original) in self.streams.find_repeats(session, &batch.sources).await? {
            self.side_facts.drop_repeat(session, repeat, original).await?;
        }
        let (mut facts, mut rows) = (Vec::with_capacity(batch.observations.len()), CopyBuffer::default());
        let mut content = Content::default();
        for (observation, text) in self.add_texts(session, batch.observations, batch.backlog).await? {
            let mut row = Row { fact: observation.fact, expires_at: observation.expires_at, text };
            content.encode(&row);
            let fingerprint = self.streams.fingerprint(row.fact.source, &content);
            if !self.streams.original_has(row.fact.source, &content, &self.known) && self.known.insert(fingerprint) {
                content.write(&mut rows, fingerprint, row.fact.source);
                self.next_expiry = self.next_expiry.into_iter().chain(row.expires_at).min();
                assert!(self.texts.fill(&mut row.fact, text), "a text that has just been added is missing");
                text.into_iter().for_each(|text| self.texts.note_use(text));
                facts.push(row.fact);
            }
        }
        new_facts_sources.extend(facts.iter().map(|fact| fact.source));
        self.sources.note_facts(session, new_facts_sources, &labels).await?;
        self.texts.send(session).await?;
        stored::insert(session, rows).await?;
        Ok(facts)
    }

    /// Gives each observation with its text's digest. A backlog does not leave its rows for the epoch's end: Postgres
    /// stores those that wait while the new texts are derived.
    async fn add_texts(
        &mut self,
        session: &mut Session,
        observations: Vec<Observation>,
        is_backlog: bool,
    ) -> Result<impl Iterator<Item = (Observation, Option<Digest>)> + use<>> {
        let (mut texts, rules) = (std::mem::take(&mut self.texts), self.rules);
        let derive = move || {
            let digests = texts.add(&observations, rules);
            (texts, observations.into_iter().zip(digests))
        };
        let added;
        (self.texts, added) = if is_backlog {
            let deriving = tokio::task::spawn_blocking(derive);
            session.catch_up().await?;
            deriving.await.expect("deriving texts has met an internal error")
        } else {
            derive()
        };
        Ok(added)
    }

    /// The side facts that have come, with 1, or gone, with -1, since the last call. At first, these are all stored ones.
    pub fn take_side_changes(&mut self) -> Vec<(SideFact, isize)> {
        std::mem::take(&mut self.side_facts.changes)
    }

    /// No stored fact expires before this.
    pub fn next_expiry(&self) -> Option<Time> {
        self.next_expiry
    }

    /// Deletes some of the observations that expire by `cutoff`, and returns their facts. `None` if none is left.
    pub async fn expire(&mut self, session: &mut Session, cutoff: Time) -> Result<Option<Vec<Fact>>> {
        let Some(from) = self.next_expiry.filter(|&next| next <= cutoff) else { return Ok(None) };
        let until = session.query(async |connection| stored::end_of_batch(connection, from, cutoff).await).await?;
        let due = format!("where expires_at between to_timestamp({}) and to_timestamp({})", from.0, until.0);
        let some = format!("{due} limit {MOST_EXPIRING}");
        let expired = session.query(async |connection| stored::select(connection, &some, &self.texts).await).await?;
        if expired.len() == MOST_EXPIRING {
            return self.delete_each(session, expired).await.map(Some);
        }
        session.write(Form::Script, &format!("delete from facts.observations {due}"), &[]).await?;
        // Until the commit, a search from the start steps over all deleted rows. So only the last batch makes any.
        if until < cutoff {
            self.next_expiry = Some(until.plus(1));
        } else {
            self.side_facts.expire(session, cutoff).await?;
            session.write(Form::Script, &sql::EXPIRE_ALERTS.replace("{cutoff}", &cutoff.0.to_string()), &[]).await?;
            self.next_expiry = session.query(async |connection| stored::next_expiry(connection).await).await?;
        }
        self.let_go(session, expired).await.map(Some)
    }

    pub fn has_repeats_to_drop(&self) -> bool {
        self.streams.has_more_to_drop()
    }

    /// Deletes some facts of a stream that has turned out to be a repeat, and returns them. `None` if none is left.
    pub async fn drop_repeat(&mut self, session: &mut Session) -> Result<Option<Vec<Fact>>> {
        let Some((repeat, portion)) = self.streams.next_to_drop() else { return Ok(None) };
        let its = format!("where source_id = {} and ({})", repeat.0, stored::in_portion(portion));
        let mut rows = session.query(async |connection| stored::select(connection, &its, &self.texts).await).await?;
        let mut content = Content::default();
        rows.retain(|(_, row)| {
            content.encode(row);
            self.streams.original_has(repeat, &content, &self.known)
        });
        self.delete_each(session, rows).await.map(Some)
    }

    /// Finishes the epoch's writes. Call it once the dataflow has begun to compute, so that both work at once.
    pub async fn end_epoch(&mut self, session: &mut Session) -> Result<()> {
        self.ensure_index(session).await?;
        self.offsets.save(session).await?;
        session.catch_up().await
    }

    /// Returns their facts, for the dataflow to retract.
    async fn delete_each(&mut self, session: &mut Session, rows: Vec<Fingerprinted>) -> Result<Vec<Fact>> {
        self.ensure_index(session).await?;
        for rows in rows.chunks(Batch::FULL) {
            stored::delete(session, rows).await?;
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
        if !self.is_indexed && !self.known.is_empty() {
            self.is_indexed = true;
            session.write(Form::Script, sql::INDEX_OBSERVATIONS, &[]).await?;
        }
        Ok(())
    }
}
