//! Takes batches through the dataflow into Postgres, and decides where an epoch ends.

use std::time::{Duration, Instant, SystemTime};

use tokio::sync::mpsc;
use tokio::time::timeout;
use tubeflow_events::{Batch, Offset, Result, Time};
use tubeflow_sink::{Database, Writer};
use tubeflow_stream_processor::Engine;

use crate::metrics::METRICS;
use crate::settings::Dataflow;

/// An epoch of a backlog may hold so many records, or as many as are stored. Each epoch may rewrite
/// most results, so letting them grow with the data keeps the total work in proportion to it.
const LEAST_EPOCH_LIMIT: usize = 3_000_000;
const LONGEST_BACKLOG_EPOCH: Duration = Duration::from_secs(120);
const LONGEST_LIVE_EPOCH: Duration = Duration::from_secs(1);
/// How long to wait for the rest of an announced backlog.
const BACKLOG_PATIENCE: Duration = Duration::from_secs(2);
/// The clock may jump while we wait for an expiry.
const LONGEST_SLEEP: i64 = 60;

pub struct Pipeline {
    writer: Writer,
    engine: Engine,
}

impl Pipeline {
    /// Fails at once if another pipeline has the database.
    pub async fn open(database: &Database, dataflow: &Dataflow) -> Result<Self> {
        Ok(Self {
            writer: Writer::open(database, tubeflow_text::RULES).await?,
            engine: Engine::start(dataflow.settings(), dataflow.workers())?,
        })
    }

    pub async fn offsets(&mut self) -> Result<Vec<Offset>> {
        self.writer.offsets().await
    }

    /// Rebuilds the results from the stored facts, then runs until every sender is gone and all is committed.
    pub async fn run(mut self, mut batches: mpsc::Receiver<Batch>) -> Result<()> {
        let engine = &self.engine;
        self.writer.restore(async |facts| engine.update(facts, 1).await).await?;
        self.commit().await?;
        loop {
            let until_expiry = self.writer.next_expiry().map(|time| time.seconds_since(Time::now()));
            let patience = Duration::from_secs(until_expiry.unwrap_or(LONGEST_SLEEP).clamp(0, LONGEST_SLEEP) as u64);
            match timeout(patience, batches.recv()).await {
                Ok(None) => return self.writer.close().await,
                Ok(Some(first)) => {
                    let records = self.fill_epoch(first, &mut batches).await?;
                    self.commit().await?;
                    METRICS.lag.sub(records as i64);
                }
                Err(_) if self.writer.next_expiry().is_some_and(|time| time <= Time::now()) => self.commit().await?,
                Err(_) => {}
            }
        }
    }

    /// Adds batches while they come without a pause, and returns the number of their records.
    async fn fill_epoch(&mut self, first: Batch, batches: &mut mpsc::Receiver<Batch>) -> Result<usize> {
        let (opened, limit) = (Instant::now(), self.writer.observations().max(LEAST_EPOCH_LIMIT));
        let (mut next, mut records, mut longest) = (Some(first), 0, LONGEST_LIVE_EPOCH);
        while let Some(batch) = next.take() {
            let backlog = batch.backlog;
            records += batch.records();
            self.engine.update(self.writer.add(batch).await?, 1).await?;
            if backlog {
                longest = LONGEST_BACKLOG_EPOCH;
            }
            if records < limit && opened.elapsed() < longest {
                next = if backlog {
                    timeout(BACKLOG_PATIENCE, batches.recv()).await.ok().flatten()
                } else {
                    batches.try_recv().ok()
                };
            }
        }
        Ok(records)
    }

    async fn commit(&mut self) -> Result<()> {
        let (started, cutoff) = (Instant::now(), Time::now());
        while let Some(expired) = self.writer.expire(cutoff).await? {
            METRICS.expired.inc_by(expired.len() as u64);
            self.engine.update(expired, -1).await?;
        }
        let changes = self.engine.close_epoch().await?;
        let rows: usize = changes.iter().map(|table| table.rows.count()).sum();
        self.writer.commit(changes).await?;
        METRICS.rows_written.inc_by(rows as u64);
        METRICS.epoch.inc();
        METRICS.commit_seconds.observe(started.elapsed().as_secs_f64());
        METRICS.last_commit.set(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64());
        Ok(())
    }
}
