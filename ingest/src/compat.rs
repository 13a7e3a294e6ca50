//! What version 0.1.1 has released, and tubeflow itself does not use.

use std::sync::Arc;

use sqlx::PgConnection;
use tubeflow_database::Session;
use tubeflow_database::internal::Schemas;
use tubeflow_events::internal::{self, compat::to_released};
use tubeflow_events::{Fact, Parcel, Portion, Result, SideFact, TextRules, Time};

use crate::store::Store;
use crate::stored;
use crate::tables::{OBSERVATIONS, TABLES};
use crate::texts::{self, Texts};

/// Stores facts, and hands on the observations apart from the side facts.
pub struct Ingest {
    store: Store,
    side_changes: Vec<(SideFact, isize)>,
}

impl Ingest {
    /// Picks up from what is stored, and hands this process's portion of the stored observations to `feed`.
    pub async fn restore(
        session: &mut Session,
        rules: TextRules,
        portion: Portion,
        mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>,
    ) -> Result<Self> {
        let feed = async |facts| feed(to_released(facts).0).await;
        let store = Store::restore(session, Arc::new(rules), portion, feed).await?;
        let side_facts = session.query(async |connection| read_side_facts(connection).await).await?;
        Ok(Self { store, side_changes: side_facts.into_iter().map(|fact| (fact, 1)).collect() })
    }

    /// Stores a parcel, and returns the facts of its batch that were not stored before.
    pub async fn add(&mut self, session: &mut Session, parcel: Parcel) -> Result<Vec<Fact>> {
        let new = self.store.add(session, parcel.into()).await?;
        Ok(self.keep_side_facts(new, 1))
    }

    /// The side facts that have come, with 1, or gone, with -1, since the last call. At first, these are all stored ones.
    pub fn take_side_changes(&mut self) -> Vec<(SideFact, isize)> {
        std::mem::take(&mut self.side_changes)
    }

    /// No stored fact expires before this.
    pub fn next_expiry(&self) -> Option<Time> {
        self.store.next_expiry()
    }

    /// Deletes some of the observations that expire by `cutoff`, and returns their facts. `None` if none is left.
    pub async fn expire(&mut self, session: &mut Session, cutoff: Time) -> Result<Option<Vec<Fact>>> {
        Ok(self.store.expire(session, cutoff).await?.map(|gone| self.keep_side_facts(gone, -1)))
    }

    pub fn has_repeats_to_drop(&self) -> bool {
        self.store.has_repeats_to_drop()
    }

    /// Deletes some facts of a stream that has turned out to be a repeat, and returns them. `None` if none is left.
    pub async fn drop_repeat(&mut self, session: &mut Session) -> Result<Option<Vec<Fact>>> {
        Ok(self.store.drop_repeat(session).await?.map(|gone| self.keep_side_facts(gone, -1)))
    }

    /// Finishes the epoch's writes. Call it once the dataflow has begun to compute.
    pub async fn end_epoch(&mut self, session: &mut Session) -> Result<()> {
        self.store.end_epoch(session).await
    }

    fn keep_side_facts(&mut self, facts: Vec<internal::Fact>, diff: isize) -> Vec<Fact> {
        let (observations, side_facts) = to_released(facts);
        self.side_changes.extend(side_facts.into_iter().map(|fact| (fact, diff)));
        observations
    }
}

/// Hands a portion of the stored observations to `feed`. The outer error is the database's, and the inner one `feed`'s.
pub async fn read_facts(
    connection: &mut PgConnection,
    portion: Portion,
    mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>,
) -> sqlx::Result<Result<()>> {
    stored::read_facts(connection, &Schemas::WHOLE, portion, async |facts| feed(to_released(facts).0).await).await
}

/// All side facts that are stored.
pub async fn read_side_facts(connection: &mut PgConnection) -> sqlx::Result<Vec<SideFact>> {
    let mut side_facts = Vec::new();
    for table in TABLES.iter().filter(|table| table.name != OBSERVATIONS) {
        let rows = stored::select(connection, table, "", &Texts::default()).await?;
        side_facts.extend(to_released(rows.into_iter().map(|(_, row)| row.fact).collect()).1);
    }
    Ok(side_facts)
}

/// Derives the words and links of the texts that were stored under other rules again.
pub async fn update_derived_text(session: &mut Session, rules: TextRules) -> Result<()> {
    texts::update_derived_text(session, &rules).await
}
