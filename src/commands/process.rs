use clap::Args;
use tubeflow_events::{Error, Result, Stop};
use tubeflow_producer::Outlet;
use tubeflow_transport::Subscription;

use crate::intake::Intake;
use crate::metrics::METRICS;
use crate::pipeline::Pipeline;
use crate::postgres::Lease;
use crate::settings::{Dataflow, Kafka, Monitoring, Storage};
use crate::{console, feed, http, signals};

/// Turn the Kafka topics into results in Postgres
#[derive(Args)]
pub struct Process {
    /// Exit at the end of the topics
    #[arg(long)]
    once: bool,
    #[command(flatten)]
    kafka: Kafka,
    #[command(flatten)]
    dataflow: Dataflow,
    #[command(flatten)]
    monitoring: Monitoring,
}

impl Process {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let no_brokers =
            || Error::new("process needs to know where Kafka is").hint("pass --brokers HOST:PORT").in_usage();
        let cluster = self.kafka.cluster()?.ok_or_else(no_brokers)?;
        let stop = signals::stop_on_signal()?;
        http::serve_metrics(&self.monitoring).await?;
        let lease = Lease::create(storage)?;
        let mut pipeline = Pipeline::open(&lease.database, &self.dataflow).await?;
        let subscriptions = Subscription::to_all(&cluster, &pipeline.offsets().await?).await?;
        console::say(&format!("reading from {} into {}", cluster.brokers, lease.database));
        let consume = move |intake: &Intake, stop: &Stop| consume(subscriptions, self.once, intake, stop);
        feed::process(pipeline, &stop, consume).await?.conclude(&lease.whereabouts())
    }
}

fn consume(subscriptions: Vec<Subscription>, once: bool, intake: &Intake, stop: &Stop) -> Result<()> {
    std::thread::scope(|scope| {
        let read = |subscription: Subscription| {
            let outcome = subscription.run(once, stop, |batch| intake.deliver(batch), |change| METRICS.lag.add(change));
            outcome.inspect_err(|_| stop.request())
        };
        let readers: Vec<_> =
            subscriptions.into_iter().map(|subscription| scope.spawn(move || read(subscription))).collect();
        readers
            .into_iter()
            .try_for_each(|reader| reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
