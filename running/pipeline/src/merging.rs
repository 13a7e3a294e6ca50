//! Reads several streams of batches side by side. There is a backlog while any of them has one.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use tubeflow_events::internal::Batch;
use tubeflow_events::{Result, Stop};
use tubeflow_monitoring::{METRICS, health};
use tubeflow_producer::internal::Outlet;
use tubeflow_transport::Subscription;
use tubeflow_transport::internal::Receiver;

use crate::intake::Intake;

/// Delivers the batches of one topic, or of another process of the cluster, until they end.
pub type BatchStream = Box<dyn FnOnce(&Stop, &dyn Receiver) -> Result<()> + Send>;

pub fn from_kafka(subscriptions: Vec<Subscription>, once: bool) -> impl Iterator<Item = BatchStream> {
    subscriptions.into_iter().map(move |subscription| {
        Box::new(move |stop: &Stop, receiver: &dyn Receiver| subscription.run_into(once, stop, receiver)) as BatchStream
    })
}

/// Returns when all have ended. One that fails stops the others.
pub fn all(streams: Vec<BatchStream>, intake: &Intake, stop: &Stop) -> Result<()> {
    let behind = Mutex::new((0..streams.len()).collect());
    std::thread::scope(|scope| {
        let start = |(index, stream): (usize, BatchStream)| {
            let merger = Merger { index, behind: &behind, intake };
            scope.spawn(move || stream(stop, &merger).inspect_err(|_| stop.request()))
        };
        let readers: Vec<_> = streams.into_iter().enumerate().map(start).collect();
        readers
            .into_iter()
            .try_for_each(|reader| reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

struct Merger<'a> {
    index: usize,
    behind: &'a Mutex<BTreeSet<usize>>,
    intake: &'a Intake,
}

impl Receiver for Merger<'_> {
    /// Delivers under the lock, so that no batch overtakes one that had a backlog.
    fn deliver(&self, mut batch: Batch) {
        let mut behind = self.behind.lock().unwrap_or_else(PoisonError::into_inner);
        if batch.backlog {
            behind.insert(self.index)
        } else {
            behind.remove(&self.index)
        };
        batch.backlog = !behind.is_empty();
        self.intake.deliver(batch);
    }

    fn add_lag(&self, change: i64) {
        METRICS.lag.add(change);
    }

    /// All topics are on the same brokers, so only the first stream's troubles are reported.
    fn waiting(&self, reason: Option<&str>) {
        if self.index == 0 {
            health::waiting("kafka", reason);
        }
    }
}
