//! Connects a source of batches to Kafka or to a pipeline in this process.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use clap::Args;
use tokio::sync::mpsc;
use tubeflow_events::{Error, Explain, Portion, Result, SourceId, Stop};
use tubeflow_producer::{Event, Outlet};
use tubeflow_stream_processor::Engine;
use tubeflow_transport::{Cluster, Publisher};

use crate::intake::{Intake, Tally};
use crate::metrics::METRICS;
use crate::pipeline::{self, Pipeline};
use crate::postgres::Lease;
use crate::settings::{Dataflow, Kafka, Listen, Monitoring, Storage};
use crate::{console, health, http, signals};

const QUEUED_BATCHES: usize = 4;

/// Reads input on a thread of its own, until it ends or a stop is requested.
pub trait Produce: FnOnce(&Intake, &Stop) -> Result<()> + Send + 'static {}

impl<F: FnOnce(&Intake, &Stop) -> Result<()> + Send + 'static> Produce for F {}

#[derive(Args)]
pub struct Destination {
    /// Serve the page, and stay up until stopped
    #[arg(long, conflicts_with = "brokers")]
    serve: bool,
    #[command(flatten)]
    dataflow: Dataflow,
    #[command(flatten)]
    kafka: Kafka,
    #[command(flatten)]
    monitoring: Monitoring,
    #[command(flatten)]
    listen: Listen,
}

impl Destination {
    pub async fn feed(&self, storage: &Storage, produce: impl Produce) -> Result<()> {
        let stop = signals::stop_on_signal()?;
        http::serve_metrics(&self.monitoring).await?;
        match self.kafka.cluster()? {
            Some(cluster) => publish(cluster, &stop, produce).await,
            None => embedded(storage, &self.dataflow, self.serve.then_some(&self.listen), &stop, produce).await,
        }
    }
}

/// With a page, the pipeline stays up after the input has ended, so that expiry and the forecast go on.
pub async fn embedded(
    storage: &Storage,
    dataflow: &Dataflow,
    page: Option<&Listen>,
    stop: &Stop,
    produce: impl Produce,
) -> Result<()> {
    let lease = Lease::create(storage)?;
    let mut session = pipeline::open_session(&lease, stop).await?;
    let stored = tubeflow_ingest::complete_sources(&mut session).await?;
    let pipeline = Pipeline::restart(session, Engine::start(dataflow.settings(), dataflow.workers())?, Portion::WHOLE);
    if let Some(listen) = page {
        http::serve_page(listen, &lease.database).await?;
    }
    let stays_up = page.is_some();
    let produce = move |intake: &Intake, stop: &Stop| {
        produce(intake, stop)?;
        if stays_up && !stop.is_requested() {
            console::end_progress();
            console::say(&format!(
                "all input is read, {} records; the page stays up until Ctrl-C",
                METRICS.records.get()
            ));
            stop.sleep(std::time::Duration::MAX);
        }
        Ok(())
    };
    process(pipeline, stop, stored, produce).await?.conclude(&lease.whereabouts())
}

/// The `stored` sources need not be read again.
pub async fn process(
    pipeline: impl Future<Output = Result<Pipeline>>,
    stop: &Stop,
    stored: HashSet<SourceId>,
    produce: impl Produce,
) -> Result<Tally> {
    let (sender, batches) = mpsc::channel(QUEUED_BATCHES);
    // The receiver goes only with an error, which is reported below.
    let mut intake = Intake::new(move |batch| drop(sender.blocking_send(batch)));
    intake.stored = stored;
    let producing = spawn(intake, stop, produce);
    async { pipeline.await?.run(batches).await }.await.inspect_err(|_| stop.request())?;
    producing.await
}

async fn publish(cluster: Cluster, stop: &Stop, produce: impl Produce) -> Result<()> {
    let whereabouts = format!("published to {}; `tubeflow process` turns the topics into results", cluster.brokers);
    let publisher = Arc::new((
        Publisher::connect(cluster, stop, |reason| health::waiting("kafka", reason)).await?,
        OnceLock::new(),
    ));
    let (shared, on_error) = (publisher.clone(), stop.clone());
    let intake = Intake::new(move |batch| {
        let ((publisher, failure), records) = (&*shared, batch.records());
        if failure.get().is_none()
            && let Err(error) = publisher.publish(batch)
        {
            failure.get_or_init(|| error);
            on_error.request();
        }
        METRICS.lag.sub(records as i64);
    });
    let tally = spawn(intake, stop, produce).await?;
    let (publisher, failure) = &*publisher;
    failure.get().cloned().map_or_else(|| tokio::task::block_in_place(|| publisher.flush()), Err)?;
    tally.conclude(&whereabouts)
}

pub fn spawn<P: Produce>(intake: Intake, stop: &Stop, produce: P) -> impl Future<Output = Result<Tally>> + use<P> {
    let stop = stop.clone();
    let producing = tokio::task::spawn_blocking(move || {
        if let Err(error) = produce(&intake, &stop) {
            intake.report(Event::Failure(error));
        }
        intake.into_tally()
    });
    async { producing.await.explain(|| Error::new("reading the input stopped on an internal error")) }
}
