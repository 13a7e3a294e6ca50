//! Connects a producer to Kafka or to a pipeline in this process.

use std::sync::{Arc, OnceLock};

use tokio::sync::mpsc;
use tubeflow_events::{Error, Explain, Result, Stop};
use tubeflow_monitoring::{METRICS, health};
use tubeflow_producer::{Event, Outlet};
use tubeflow_transport::{Cluster, Publisher};

use crate::handover::Host;
use crate::intake::{Intake, Stored, Tally};
use crate::pipeline::Pipeline;

const QUEUED_BATCHES: usize = 4;

/// Reads input on a thread of its own, until it ends or a stop is requested.
pub trait Produce: FnOnce(&Intake, &Stop) -> Result<()> + Send + 'static {}

impl<F: FnOnce(&Intake, &Stop) -> Result<()> + Send + 'static> Produce for F {}

/// Runs a pipeline on what is produced, which is read while `pipeline` still restarts, and on what the guests of
/// `host` hand over.
pub async fn process(
    pipeline: impl Future<Output = Result<Pipeline>>,
    stop: &Stop,
    stored: Stored,
    host: Option<Host>,
    produce: impl Produce,
) -> Result<Tally> {
    let (sender, parcels) = mpsc::channel(QUEUED_BATCHES);
    let requests = host.map(|host| host.serve(sender.downgrade(), stop));
    // The receiver goes only with an error, which is reported below.
    let mut intake = Intake::new(move |parcel| drop(sender.blocking_send(parcel)));
    intake.stored = stored;
    let producing = spawn(intake, stop, produce);
    async { pipeline.await?.run_with(parcels, requests).await }.await.inspect_err(|_| stop.request())?;
    producing.await
}

/// Sends what is produced to Kafka, and returns once the brokers have all of it.
pub async fn publish(cluster: Cluster, stop: &Stop, produce: impl Produce) -> Result<Tally> {
    let publisher = Arc::new((
        Publisher::connect(cluster, stop, |reason| health::waiting("kafka", reason)).await?,
        OnceLock::new(),
    ));
    let (shared, on_error) = (publisher.clone(), stop.clone());
    let intake = Intake::new(move |parcel| {
        let ((publisher, failure), records) = (&*shared, parcel.records());
        if failure.get().is_none()
            && let Err(error) = publisher.publish_parcel(parcel)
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
