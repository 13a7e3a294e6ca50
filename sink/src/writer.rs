//! The one writer of a database. All that it is given between two commits is one transaction.

use std::collections::{BTreeMap, HashSet};

use tubeflow_events::{Batch, Changes, Error, Fact, Offset, Result, Share, SourceId, TextRules, Time};
use tubeflow_sql as sql;

use crate::checksums::Checksums;
use crate::facts::{Facts, Texts};
use crate::results::Table;
use crate::session::{Form, Session, Watcher};
use crate::{Database, catalog};

pub struct Writer {
    session: Session,
    tables: BTreeMap<String, Table>,
    rules: TextRules,
    facts: Facts,
    is_indexed: bool,
    /// From `restore` until the first commit.
    checksums: Option<Checksums>,
    offsets: BTreeMap<(String, i32), Offset>,
}

/// A change of trend, as the alerts see it.
pub struct TrendSignal {
    /// `new_leader`, `breakout` or `surge`.
    pub kind: String,
    /// The region, the category, the video's id and its title.
    pub labels: [String; 4],
    pub ratio: f64,
}

impl Writer {
    /// Fails at once if the database has a writer.
    pub async fn open(database: &Database, rules: TextRules, watcher: Box<dyn Watcher>) -> Result<Self> {
        let mut session = Session::open(database, watcher).await?;
        session.read(async |connection| Texts::refresh(connection, rules).await).await?;
        let mut tables = BTreeMap::new();
        for (name, columns) in session.read(async |connection| catalog::relations(connection, "results").await).await? {
            tables.insert(name.clone(), Table::new(&name, columns));
        }
        let index = "select to_regclass('facts.observations_by_video') is not null";
        let is_indexed = session.read(async |connection| sqlx::query_scalar(index).fetch_one(connection).await).await?;
        let (facts, offsets) = Default::default();
        Ok(Self { session, tables, rules, facts, is_indexed, checksums: None, offsets })
    }

    /// Hands its share of the stored facts to `feed`. Call it once, before anything is added.
    pub async fn restore(&mut self, share: Share, mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>) -> Result<()> {
        self.checksums = Some(Checksums::start(self.session.database(), self.tables.keys().cloned().collect()));
        let facts = &mut self.facts;
        self.session.read(async |connection| facts.restore(connection, share, &mut feed).await).await?
    }

    pub async fn offsets(&mut self) -> Result<Vec<Offset>> {
        let rows =
            self.session.read(async |connection| sqlx::query_as(sql::READ_OFFSETS).fetch_all(connection).await).await?;
        Ok(rows
            .into_iter()
            .map(|(topic, partition, next, last_digest)| Offset { topic, partition, next, last_digest })
            .collect())
    }

    /// The sources that were read to their end.
    pub async fn complete_sources(&mut self) -> Result<HashSet<SourceId>> {
        let ids = self
            .session
            .read(async |connection| sqlx::query_scalar(sql::READ_COMPLETE_SOURCES).fetch_all(connection).await);
        Ok(ids.await?.into_iter().map(SourceId).collect())
    }

    pub fn next_expiry(&self) -> Option<Time> {
        self.facts.next_expiry()
    }

    /// Writes a batch, and returns the facts that were not stored before.
    pub async fn add(&mut self, batch: Batch) -> Result<Vec<Fact>> {
        self.offsets.extend(batch.offsets.into_iter().map(|offset| ((offset.topic.clone(), offset.partition), offset)));
        self.session.write_rows(Form::Prepared, sql::ADD_SOURCES, &batch.sources).await?;
        self.session.write_rows(Form::Prepared, sql::ADD_REJECTS, &batch.rejects).await?;
        self.facts.add(&mut self.session, batch.observations, self.rules).await
    }

    /// Sends what was added to the database now, and not at the epoch's end.
    pub async fn catch_up(&mut self) -> Result<()> {
        self.session.catch_up().await
    }

    /// Deletes the next chunk of observations that expire by `cutoff` and returns their facts, while there are any.
    pub async fn expire(&mut self, cutoff: Time) -> Result<Option<Vec<Fact>>> {
        if self.next_expiry().is_none_or(|next| next > cutoff) {
            return Ok(None);
        }
        self.store_facts().await?;
        self.facts.expire(&mut self.session, cutoff).await.map(Some)
    }

    /// Call it when the dataflow has begun to compute, and before the epoch's first `change`.
    pub async fn store_facts(&mut self) -> Result<()> {
        if !self.facts.is_empty() && !std::mem::replace(&mut self.is_indexed, true) {
            self.session.write(Form::Script, sql::INDEX_OBSERVATIONS, &[]).await?;
        }
        self.session.catch_up().await
    }

    /// The first epoch's changes are whole tables, and replace what an earlier run left.
    pub async fn change(&mut self, changes: Changes) -> Result<()> {
        let table = self
            .tables
            .get_mut(&changes.table)
            .ok_or_else(|| Error::new(format!("there is no table results.{}", changes.table)))?;
        table.apply(&mut self.session, changes).await?;
        self.session.catch_up().await
    }

    /// With `announce`, the commit also logs how the top 10s differ from those last announced.
    pub async fn commit(&mut self, announce: bool) -> Result<()> {
        if let Some(mut checksums) = self.checksums.take() {
            for (name, table) in &mut self.tables {
                let stored = checksums.of(&mut self.session, name).await?;
                table.end_rebuild(&mut self.session, stored).await?;
            }
        }
        for table in self.tables.values_mut() {
            table.end_epoch(&mut self.session).await?;
        }
        if announce {
            self.session.write(Form::Script, sql::ANNOUNCE, &[]).await?;
        }
        let offsets = Vec::from_iter(std::mem::take(&mut self.offsets).into_values());
        self.session.write_rows(Form::Prepared, sql::SAVE_OFFSETS, &offsets).await?;
        self.session.commit().await
    }

    pub async fn trend_signals(&mut self) -> Result<Vec<TrendSignal>> {
        let rows = self
            .session
            .read(async |connection| sqlx::query_as(sql::TREND_SIGNALS).fetch_all(connection).await)
            .await?;
        Ok(rows
            .into_iter()
            .map(|(kind, region, category, video, title, ratio)| TrendSignal {
                kind,
                labels: [region, category, video, title],
                ratio,
            })
            .collect())
    }

    pub async fn close(self) {
        self.session.close().await;
    }
}
