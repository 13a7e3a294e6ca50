//! Takes batches through the dataflow into Postgres, and decides where an epoch ends.

use std::time::{Duration, Instant, SystemTime};

use tokio::sync::mpsc;
use tokio::time::timeout;
use tubeflow_events::{Batch, Result, Share, Stop, Time};
use tubeflow_sink::{Watcher, Writer};
use tubeflow_stream_processor::Engine;

use crate::announcing::{Announcing, QUIET};
use crate::forecaster::Forecaster;
use crate::health;
use crate::metrics::METRICS;
use crate::postgres::Lease;

/// Each epoch of a backlog may rewrite most results, so fewer are faster. This bounds the work that a crash can undo.
const LONGEST_BACKLOG_EPOCH: Duration = Duration::from_secs(120);
const LONGEST_LIVE_EPOCH: Duration = Duration::from_secs(1);
/// How long to wait for the rest of an announced backlog.
const BACKLOG_PATIENCE: Duration = Duration::from_secs(2);
/// While idle, the pipeline renews the alerts' signals so often, which also shows whether the database is there.
const HEARTBEAT: Duration = Duration::from_secs(5);

pub struct Pipeline {
    writer: Writer,
    engine: Engine,
    forecaster: Forecaster,
    announcing: Announcing,
}

/// Takes the database's lock.
pub async fn writer(lease: &Lease, stop: &Stop) -> Result<Writer> {
    let watcher = Vigil { revive: lease.reviver(), stop: stop.clone() };
    Writer::open(&lease.database, tubeflow_text::RULES, Box::new(watcher)).await
}

struct Vigil {
    revive: Box<dyn Fn()>,
    stop: Stop,
}

impl Watcher for Vigil {
    fn waiting(&self, reason: Option<&str>) {
        health::waiting("database", reason);
        if reason.is_some() {
            (self.revive)();
        }
    }

    fn is_stopping(&self) -> bool {
        self.stop.is_requested()
    }
}

impl Pipeline {
    pub fn new(lease: &Lease, writer: Writer, engine: Engine) -> Self {
        Self { writer, engine, forecaster: Forecaster::new(&lease.database), announcing: Announcing::new() }
    }

    /// Rebuilds the results from the stored facts, then runs until every sender is gone and all is committed.
    pub async fn run(mut self, share: Share, mut batches: mpsc::Receiver<Batch>) -> Result<()> {
        let engine = &self.engine;
        self.writer.restore(share, async |facts| engine.update(facts, 1).await).await?;
        self.commit(false).await?;
        loop {
            let until_expiry = self
                .writer
                .next_expiry()
                .map(|time| Duration::from_secs(time.seconds_since(Time::now()).max(0) as u64));
            let patience = if self.announcing.is_ready() { QUIET } else { HEARTBEAT };
            let next = tokio::select! {
                biased;
                next = timeout(patience.min(until_expiry.unwrap_or(HEARTBEAT)), batches.recv()) => next,
                error = self.engine.failure() => return Err(error),
            };
            match next {
                Ok(Some(first)) => {
                    let (records, ends_step) = self.fill_epoch(first, &mut batches).await?;
                    let is_end = batches.is_closed() && batches.is_empty();
                    self.commit(ends_step || is_end || self.announcing.is_overdue()).await?;
                    METRICS.lag.sub(records as i64);
                }
                _ if self.announcing.is_ready() => self.commit(true).await?,
                Ok(None) => break,
                Err(_) if self.writer.next_expiry().is_some_and(|time| time <= Time::now()) => {
                    self.commit(false).await?
                }
                Err(_) => self.renew_signals().await?,
            }
        }
        self.writer.close().await;
        Ok(())
    }

    /// Adds batches while they come without a pause. Returns the number of their records, and whether they end a step.
    async fn fill_epoch(&mut self, mut batch: Batch, batches: &mut mpsc::Receiver<Batch>) -> Result<(usize, bool)> {
        let opened = Instant::now();
        let (mut records, mut longest) = (0, LONGEST_LIVE_EPOCH);
        loop {
            let Batch { backlog, ends_step, .. } = batch;
            records += batch.records();
            self.engine.update(self.writer.add(batch).await?, 1).await?;
            self.announcing.note_input(backlog);
            if backlog {
                longest = LONGEST_BACKLOG_EPOCH;
                self.writer.catch_up().await?;
            }
            let next = match (ends_step || opened.elapsed() >= longest, backlog) {
                (true, _) => None,
                (false, true) => timeout(BACKLOG_PATIENCE, batches.recv()).await.ok().flatten(),
                (false, false) => batches.try_recv().ok(),
            };
            let Some(next) = next else { return Ok((records, ends_step)) };
            batch = next;
        }
    }

    async fn commit(&mut self, at_pause: bool) -> Result<()> {
        let (started, cutoff) = (Instant::now(), Time::now());
        while let Some(expired) = self.writer.expire(cutoff).await? {
            METRICS.expired.inc_by(expired.len() as u64);
            self.engine.update(expired, -1).await?;
        }
        self.engine.close_epoch().await?;
        self.writer.store_facts().await?;
        while let Some(changes) = self.engine.next_changes().await? {
            self.announcing.note_change(&changes.table);
            METRICS.rows_written.inc_by(changes.rows as u64);
            self.writer.change(changes).await?;
        }
        let announce = at_pause && self.announcing.is_ready();
        self.writer.commit(announce).await?;
        METRICS.epoch.inc();
        METRICS.commit_seconds.observe(started.elapsed().as_secs_f64());
        METRICS.last_commit.set(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64());
        if announce {
            self.announcing.note_announced();
            self.renew_signals().await?;
            self.forecaster.nudge();
        }
        Ok(())
    }

    async fn renew_signals(&mut self) -> Result<()> {
        METRICS.set_trend_signals(self.writer.trend_signals().await?);
        Ok(())
    }
}
