//! What versions 0.1.0 and 0.1.1 have released, and tubeflow itself does not use. Only this needs ingest and the reader.

use std::collections::HashSet;

use tubeflow_database::Session;
use tubeflow_events::internal::compat::carrier;
use tubeflow_events::{Batch, Changes, Error, Fact, Offset, Portion, Result, SourceId, TextRules, Time};
use tubeflow_ingest::Ingest;

use crate::alerts::{self, Scope};
use crate::{AlertSettings, Rebuild, Sink};

pub use tubeflow_database::{Database, Watcher, grant_reader};
pub use tubeflow_events::internal::{ALERT_LABELS, TrendSignal};
pub use tubeflow_reader::{Column, Kind, Query, Reader, Search, Snapshot, SortBy};

/// Adds the new alerts to the open transaction, and deletes what is too old to keep. Call it once the epoch's results
/// are written.
pub async fn raise_alerts(session: &mut Session, settings: &AlertSettings) -> Result<()> {
    alerts::raise(session, settings, &Scope::default()).await
}

/// The one writer of a database. All that it is given between two commits is one transaction.
///
/// The facts that it hands on must all reach the `Engine`. Some of them stand for the kinds of fact that came after
/// version 0.1.0, such as the channels' counts.
pub struct Writer {
    session: Session,
    rules: TextRules,
    /// From `restore` on.
    ingest: Option<Ingest>,
    /// From `restore` until the first commit.
    rebuild: Option<Rebuild>,
    /// From the first commit on.
    sink: Option<Sink>,
}

impl Writer {
    /// Fails at once if the database has a writer.
    pub async fn open(database: &Database, rules: TextRules, watcher: Box<dyn Watcher>) -> Result<Self> {
        let mut session = Session::open(database, watcher).await?;
        tubeflow_ingest::update_derived_text(&mut session, rules).await?;
        Ok(Self { session, rules, ingest: None, rebuild: None, sink: None })
    }

    /// Hands a portion of the stored facts to `feed`. Call it once, before anything is added.
    pub async fn restore(
        &mut self,
        portion: Portion,
        mut feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>,
    ) -> Result<()> {
        self.rebuild = Some(Rebuild::start(&mut self.session, &[]).await?);
        let ingest = self.ingest.insert(Ingest::restore(&mut self.session, self.rules, portion, &mut feed).await?);
        feed(with_side_facts(Vec::new(), ingest)).await
    }

    pub async fn offsets(&mut self) -> Result<Vec<Offset>> {
        tubeflow_ingest::stored_offsets(&mut self.session).await
    }

    /// The sources that were read to their end.
    pub async fn complete_sources(&mut self) -> Result<HashSet<SourceId>> {
        tubeflow_ingest::complete_sources(&mut self.session).await
    }

    /// When `expire` next has something to do.
    pub fn next_expiry(&self) -> Option<Time> {
        let ingest = self.ingest.as_ref()?;
        if ingest.has_repeats_to_drop() { Some(Time(0)) } else { ingest.next_expiry() }
    }

    /// Writes a batch, and returns the facts that were not stored before.
    pub async fn add(&mut self, batch: Batch) -> Result<Vec<Fact>> {
        restored(&mut self.ingest)?.add(&mut self.session, batch.into()).await
    }

    /// Sends what was added to the database now, and not at the epoch's end.
    pub async fn catch_up(&mut self) -> Result<()> {
        self.session.catch_up().await
    }

    /// Deletes the next chunk of observations that expire by `cutoff` and returns their facts, while there are any.
    /// The facts of a stream that has turned out to be a repeat go the same way.
    pub async fn expire(&mut self, cutoff: Time) -> Result<Option<Vec<Fact>>> {
        let ingest = restored(&mut self.ingest)?;
        let gone = match ingest.drop_repeat(&mut self.session).await? {
            None => ingest.expire(&mut self.session, cutoff).await?,
            repeated => repeated,
        };
        Ok(gone.map(|facts| with_side_facts(facts, ingest)))
    }

    /// Call it when the dataflow has begun to compute, and before the epoch's first `change`.
    pub async fn store_facts(&mut self) -> Result<()> {
        restored(&mut self.ingest)?.end_epoch(&mut self.session).await
    }

    /// The first epoch's changes are whole tables, and replace what an earlier run left.
    pub async fn change(&mut self, changes: Changes) -> Result<()> {
        match &mut self.rebuild {
            Some(rebuild) => rebuild.add(&changes),
            None => restored(&mut self.sink)?.write(&mut self.session, changes).await,
        }
    }

    /// With `announce`, the commit also logs how the top 10s differ from those last announced.
    pub async fn commit(&mut self, announce: bool) -> Result<()> {
        self.store_facts().await?;
        if let Some(rebuild) = self.rebuild.take() {
            self.sink = Some(rebuild.finish(&mut self.session).await?);
        }
        restored(&mut self.sink)?.commit(&mut self.session, announce).await
    }

    pub async fn trend_signals(&mut self) -> Result<Vec<TrendSignal>> {
        crate::trend_signals(&mut self.session).await
    }

    pub async fn close(self) {
        self.session.close().await;
    }
}

/// Adds the side facts that have just come or gone with these.
fn with_side_facts(mut facts: Vec<Fact>, ingest: &mut Ingest) -> Vec<Fact> {
    facts.extend(carrier(&Vec::from_iter(ingest.take_side_changes().into_iter().map(|(fact, _)| fact))));
    facts
}

fn restored<T>(stage: &mut Option<T>) -> Result<&mut T> {
    stage.as_mut().ok_or_else(|| Error::new("the writer has not read the stored facts").hint("call `restore` first"))
}
