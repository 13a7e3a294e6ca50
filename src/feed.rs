//! Connects a source of batches to Kafka or to a pipeline in this process.

use std::sync::{Arc, OnceLock};

use clap::Args;
use tokio::sync::mpsc;
use tubeflow_events::{Error, Explain, Result, Stop};
use tubeflow_producer::{Event, Outlet};
use tubeflow_transport::{Cluster, Publisher};

use crate::intake::{Intake, Tally};
use crate::metrics::METRICS;
use crate::pipeline::Pipeline;
use crate::postgres::Lease;
use crate::settings::{Dataflow, Kafka, Monitoring, Storage};
use crate::{http, signals};

const QUEUED_BATCHES: usize = 4;

/// Reads input on a thread of its own, until it ends or a stop is requested.
pub trait Produce: FnOnce(&Intake, &Stop) -> Result<()> + Send + 'static {}

impl<F: FnOnce(&Intake, &Stop) -> Result<()> + Send + 'static> Produce for F {}

#[derive(Args)]
pub struct Destination {
    #[command(flatten)]
    dataflow: Dataflow,
    #[command(flatten)]
    kafka: Kafka,
    #[command(flatten)]
    monitoring: Monitoring,
}

impl Destination {
    pub async fn feed(&self, storage: &Storage, produce: impl Produce) -> Result<()> {
        let stop = signals::stop_on_signal()?;
        http::serve_metrics(&self.monitoring).await?;
        if let Some(cluster) = self.kafka.cluster()? {
            publish(cluster, &stop, produce).await
        } else {
            let lease = Lease::create(storage)?;
            let pipeline = Pipeline::open(&lease.database, &self.dataflow).await?;
            process(pipeline, &stop, produce).await?.conclude(&lease.whereabouts())
        }
    }
}

pub async fn process(pipeline: Pipeline, stop: &Stop, produce: impl Produce) -> Result<Tally> {
    let (sender, batches) = mpsc::channel(QUEUED_BATCHES);
    // The receiver goes only with an error, which is reported below.
    let producing = spawn(Intake::new(move |batch| drop(sender.blocking_send(batch))), stop, produce);
    pipeline.run(batches).await.inspect_err(|_| stop.request())?;
    producing.await
}

async fn publish(cluster: Cluster, stop: &Stop, produce: impl Produce) -> Result<()> {
    let whereabouts = format!("published to {}; `tubeflow process` turns the topics into results", cluster.brokers);
    let publisher = Arc::new((Publisher::connect(cluster).await?, OnceLock::new()));
    let (shared, on_error) = (publisher.clone(), stop.clone());
    let intake = Intake::new(move |batch| {
        let (publisher, failure) = &*shared;
        if let Err(error) = publisher.publish(&batch) {
            failure.get_or_init(|| error);
            on_error.request();
        }
        METRICS.lag.sub(batch.records() as i64);
    });
    let tally = spawn(intake, stop, produce).await?;
    let (publisher, failure) = &*publisher;
    failure.get().cloned().map_or_else(|| tokio::task::block_in_place(|| publisher.flush()), Err)?;
    tally.conclude(&whereabouts)
}

fn spawn(intake: Intake, stop: &Stop, produce: impl Produce) -> impl Future<Output = Result<Tally>> {
    let stop = stop.clone();
    let producing = tokio::task::spawn_blocking(move || {
        if let Err(error) = produce(&intake, &stop) {
            intake.report(Event::Failure(error));
        }
        intake.into_tally()
    });
    async { producing.await.explain(|| Error::new("reading the input stopped on an internal error")) }
}
