//! Counts what a producer or a stream of batches hands on, and shows what it reports.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::HumanCount;
use tubeflow_events::{Batch, Error, Result, SourceId};
use tubeflow_monitoring::METRICS;
use tubeflow_producer::{Event, Outlet};

pub struct Intake {
    send: Box<dyn Fn(Batch) + Send + Sync>,
    tally: Mutex<Tally>,
    /// The sources that need not be read again.
    pub stored: HashSet<SourceId>,
}

#[derive(Default)]
pub struct Tally {
    accepted: u64,
    rejected: BTreeMap<String, u64>,
    failures: usize,
    already_stored: usize,
}

impl Intake {
    pub fn new(send: impl Fn(Batch) + Send + Sync + 'static) -> Self {
        Self { send: Box::new(send), tally: Mutex::default(), stored: HashSet::new() }
    }

    /// Lets go of the receiver, which then knows that the input has ended.
    pub fn into_tally(self) -> Tally {
        self.tally.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Outlet for Intake {
    fn deliver(&self, batch: Batch) {
        METRICS.records.inc_by(batch.records() as u64);
        METRICS.rejects.inc_by(batch.rejects.len() as u64);
        METRICS.lag.add(batch.records() as i64);
        let mut tally = self.tally();
        tally.accepted += batch.observations.len() as u64;
        for reject in &batch.rejects {
            // Other publishers may send any reason at all.
            let is_listed = tally.rejected.len() < 20 || tally.rejected.contains_key(reject.kind());
            *tally.rejected.entry(if is_listed { reject.kind() } else { "other" }.to_owned()).or_default() += 1;
        }
        drop(tally);
        (self.send)(batch);
    }

    fn has(&self, source: SourceId) -> bool {
        self.stored.contains(&source)
    }

    fn report(&self, event: Event) {
        match event {
            Event::Notice(text) => tracing::info!("{text}"),
            Event::Warning(text) => tracing::warn!("{text}"),
            Event::Failure(error) => {
                self.tally().failures += 1;
                tracing::error!(error = &error as &dyn std::error::Error);
            }
            Event::AlreadyStored => self.tally().already_stored += 1,
            Event::Progress { done, total } => tubeflow_monitoring::progress::show(done, total, METRICS.records.get()),
            Event::Quota { bucket, spent, limit, resets_at } => {
                METRICS.quota_reset.set(resets_at.0);
                METRICS.quota_spent.with_label_values(&[bucket]).set(spent.into());
                METRICS.quota_limit.with_label_values(&[bucket]).set(limit.into());
            }
            Event::ApiCall { succeeded } => {
                METRICS.api_calls.with_label_values(&[if succeeded { "ok" } else { "failed" }]).inc();
            }
        }
    }
}

impl Tally {
    /// Prints the closing summary, and fails if an input did.
    pub fn conclude(&self, whereabouts: &str) -> Result<()> {
        let rejected: u64 = self.rejected.values().sum();
        let [read, accepted, rejected] = [self.accepted + rejected, self.accepted, rejected].map(HumanCount);
        tubeflow_monitoring::progress::end();
        tracing::info!("read {read} records: {accepted} accepted, {rejected} rejected");
        for (reason, count) in &self.rejected {
            tracing::info!("  {}: {reason}", HumanCount(*count));
        }
        if self.already_stored > 0 {
            tracing::info!("files that were loaded before, and skipped: {}", self.already_stored);
        }
        tracing::info!("{whereabouts}");
        match self.failures {
            0 => Ok(()),
            1 => Err(Error::new("not all input was read; see the error above")),
            failures => Err(Error::new(format!("{failures} inputs could not be read; see above"))),
        }
    }
}
