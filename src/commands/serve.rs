use clap::Args;
use tubeflow_events::Result;
use tubeflow_pipeline::{Computed, Renewer};
use tubeflow_reader::Reader;

use crate::flags::{Listen, ReaderPort, Storage};
use crate::{signals, upgrade};

/// Serve the dashboards, search and patterns as a live page
#[derive(Args)]
pub struct Serve {
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    reader_port: ReaderPort,
}

impl Serve {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let stop = signals::stop_on_signal()?;
        let lease = upgrade::lease_for_reading(storage).await?;
        Reader::connect(&lease.database).await?;
        self.reader_port.open(&lease).await?;
        self.listen.serve(&lease.database).await?;
        Renewer::follow_commits(&lease.database, &Computed::FORECASTS);
        signals::stopped(&stop).await;
        Ok(())
    }
}
