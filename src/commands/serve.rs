use std::time::Duration;

use clap::Args;
use tubeflow_computed::{Computed, Renewer};
use tubeflow_events::Result;
use tubeflow_lease::Lease;
use tubeflow_reader::Reader;

use crate::flags::{Listen, ReaderPort, Storage};
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// How often it makes sure that a private database is running.
const REVIVE_EVERY: Duration = Duration::from_secs(3);

/// Serve the dashboards, search and patterns as a live page
#[derive(Args)]
pub struct Serve {
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    reader_port: ReaderPort,
    #[command(flatten)]
    part: Part,
}

impl Serve {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let stop = signals::stop_on_signal()?;
        let lease = Lease::existing(storage.location()?)?;
        let shown = lease.database.within(self.part.schemas());
        Reader::connect(&shown).await?;
        if let Err(error) = upgrade::if_outdated(&lease).await {
            tracing::warn!("the database is not upgraded, so some panels will fail: {}", error.message());
        }
        self.reader_port.open(&lease).await?;
        self.listen.serve(&shown).await?;
        Renewer::follow_commits(&lease.database, &Computed::FORECASTS);
        let revive = lease.reviver();
        while !stop.is_requested() {
            tokio::task::block_in_place(|| {
                revive();
                stop.sleep(REVIVE_EVERY);
            });
        }
        Ok(())
    }
}
