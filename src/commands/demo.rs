use clap::{Args, value_parser};
use tubeflow_events::{Result, Stop};
use tubeflow_lease::Lease;
use tubeflow_pipeline::{Intake, open_session};
use tubeflow_producer::demo;
use tubeflow_producer::replay::Speed;

use crate::alert_flags::Alerts;
use crate::dataflow_flags::Dataflow;
use crate::destination::{Input, OwnPipeline};
use crate::flags::{Listen, Monitoring, ReaderPort, Storage};
use crate::signals;

/// Stream generated data and serve the page, with no key, file or broker
///
/// The data is made up. It has a database of its own, which each demo starts afresh.
#[derive(Args)]
pub struct Demo {
    /// The same seed gives the same data
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Days of data to generate
    #[arg(long, default_value_t = 60, value_parser = value_parser!(u32).range(1..=365))]
    days: u32,
    /// The pace after the first ten days
    #[arg(long, default_value = "1h/s")]
    speed: Speed,
    /// Serve no page, and exit at the end of the data
    #[arg(long)]
    no_serve: bool,
    #[command(flatten)]
    dataflow: Dataflow,
    #[command(flatten)]
    alerts: Alerts,
    #[command(flatten)]
    monitoring: Monitoring,
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    reader_port: ReaderPort,
}

impl Demo {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let storage = storage.of_demo()?;
        let stop = signals::stop_on_signal()?;
        self.monitoring.serve().await?;
        Lease::discard(&storage.data_dir()?)?;
        tracing::info!("streaming generated data; none of these videos exist");
        let demo = demo::Demo { seed: self.seed, days: self.days, speed: self.speed };
        let produce = move |intake: &Intake, stop: &Stop| {
            demo.run_into(intake, stop);
            Ok(())
        };
        let (lease, page) = (Lease::create(storage.location()?)?, (!self.no_serve).then_some(&self.listen));
        let own = OwnPipeline { dataflow: &self.dataflow, alerts: &self.alerts, reader_port: &self.reader_port, page };
        let tally = own.run(&lease, open_session(&lease, &stop).await?, &stop, Input::Exclusive, produce).await?;
        tally.conclude(&lease.whereabouts()).map(drop)
    }
}
