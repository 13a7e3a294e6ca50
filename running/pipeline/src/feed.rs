//! Connects a producer to Kafka or to a pipeline in this process.

use std::pin::Pin;
use std::sync::{Arc, OnceLock};

use tokio::sync::{mpsc, watch};
use tubeflow_events::internal::Batch;
use tubeflow_events::{Error, Explain, Result, Stop};
use tubeflow_monitoring::{METRICS, health};
use tubeflow_producer::Event;
use tubeflow_producer::internal::Outlet;
use tubeflow_transport::{Cluster, Publisher};

use crate::handover::Host;
use crate::intake::{Intake, Stored, Tally};
use crate::pipeline::Pipeline;

const QUEUED_BATCHES: usize = 4;

/// Reads input on a thread of its own, until it ends or a stop is requested.
pub trait Produce: FnOnce(&Intake, &Stop) -> Result<()> + Send + 'static {}

impl<F: FnOnce(&Intake, &Stop) -> Result<()> + Send + 'static> Produce for F {}

/// What is being produced for a pipeline in this process.
pub struct Feed {
    batches: mpsc::Receiver<Batch>,
    /// Held until the pipeline runs, so that a guest who comes during the rebuild is served.
    for_guests: mpsc::Sender<Batch>,
    /// Turns true with the first batch that has more than stamps and paths, and closes at the end of the input.
    has_news: watch::Receiver<bool>,
    producing: Pin<Box<dyn Future<Output = Result<Tally>>>>,
    stop: Stop,
}

impl Feed {
    /// The input is read from now on, and so also while a pipeline still restarts.
    pub fn start(stop: &Stop, stored: Stored, produce: impl Produce) -> Self {
        let ((sender, batches), (news, has_news)) = (mpsc::channel(QUEUED_BATCHES), watch::channel(false));
        let for_guests = sender.clone();
        let mut intake = Intake::sending_to(move |batch: Batch| {
            if batch.items() + batch.sources.len() > 0 || sender.capacity() == 0 {
                news.send_replace(true);
            }
            // The receiver goes only with an error, which `process` reports.
            drop(sender.blocking_send(batch));
        });
        intake.stored = stored;
        Self { batches, for_guests, has_news, producing: Box::pin(spawn(intake, stop, produce)), stop: stop.clone() }
    }

    /// Waits for something to store, or for the end of the input.
    pub async fn has_news(&mut self) -> bool {
        self.has_news.wait_for(|has_news| *has_news).await.is_ok()
    }

    /// For input that has ended without news. The batch has the stamps and the paths of the files that were skipped.
    #[doc(hidden)]
    pub async fn into_notes(mut self) -> Result<(Batch, Tally)> {
        let mut notes = Batch::default();
        std::iter::from_fn(|| self.batches.try_recv().ok()).for_each(|batch| notes.append(batch));
        Ok((notes, self.producing.await?))
    }

    /// Runs a pipeline on what is produced, and on what the guests of `host` hand over.
    pub async fn process(self, pipeline: impl Future<Output = Result<Pipeline>>, host: Option<Host>) -> Result<Tally> {
        let Self { batches, for_guests, producing, stop, .. } = self;
        let requests = host.map(|host| host.serve(for_guests.downgrade(), &stop));
        let run = async {
            let pipeline = pipeline.await?;
            drop(for_guests);
            pipeline.run_with(batches, requests).await
        };
        run.await.inspect_err(|_| stop.request())?;
        producing.await
    }
}

/// Sends what is produced to Kafka, and returns once the brokers have all of it.
pub async fn publish(cluster: Cluster, stop: &Stop, produce: impl Produce) -> Result<Tally> {
    let publisher = Arc::new((
        Publisher::connect(cluster, stop, |reason| health::waiting("kafka", reason)).await?,
        OnceLock::new(),
    ));
    let (shared, on_error) = (publisher.clone(), stop.clone());
    let intake = Intake::sending_to(move |batch| {
        let ((publisher, failure), records) = (&*shared, batch.records());
        if failure.get().is_none()
            && let Err(error) = publisher.publish_batch(batch)
        {
            failure.get_or_init(|| error);
            on_error.request();
        }
        METRICS.lag.sub(records as i64);
    });
    let tally = spawn(intake, stop, produce).await?;
    let (publisher, failure) = &*publisher;
    failure.get().cloned().map_or_else(|| tokio::task::block_in_place(|| publisher.flush()), Err)?;
    Ok(tally)
}

pub(crate) fn spawn<P: Produce>(
    intake: Intake,
    stop: &Stop,
    produce: P,
) -> impl Future<Output = Result<Tally>> + use<P> {
    let stop = stop.clone();
    let producing = tokio::task::spawn_blocking(move || {
        if let Err(error) = produce(&intake, &stop) {
            intake.report(Event::Failure(error));
        }
        intake.into_tally()
    });
    async { producing.await.explain(|| Error::new("reading the input stopped on an internal error")) }
}
