use clap::{Args, value_parser};
use tubeflow_events::{Result, Stop};
use tubeflow_producer::demo;
use tubeflow_producer::replay::Speed;

use crate::intake::Intake;
use crate::pipeline::Pipeline;
use crate::postgres::Lease;
use crate::settings::{Dataflow, Monitoring, Storage};
use crate::{console, feed, http, signals};

/// Stream generated data, with no key, file or broker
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
    /// The pace after the first four days
    #[arg(long, default_value = "1h/s")]
    speed: Speed,
    #[command(flatten)]
    dataflow: Dataflow,
    #[command(flatten)]
    monitoring: Monitoring,
}

impl Demo {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let storage = storage.of_demo()?;
        let stop = signals::stop_on_signal()?;
        http::serve_metrics(&self.monitoring).await?;
        Lease::discard(&storage)?;
        let lease = Lease::create(&storage)?;
        let pipeline = Pipeline::open(&lease.database, &self.dataflow).await?;
        console::say("streaming generated data; none of these videos exist. Ctrl-C stops it");
        console::say(&lease.whereabouts());
        let demo = demo::Demo { seed: self.seed, days: self.days, speed: self.speed };
        let produce = move |intake: &Intake, stop: &Stop| {
            demo.run(intake, stop);
            Ok(())
        };
        feed::process(pipeline, &stop, produce).await?.conclude(&lease.whereabouts())
    }
}
