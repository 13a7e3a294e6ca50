use clap::Args;
use tubeflow_events::Result;
use tubeflow_sink::Reader;

use crate::postgres::Lease;
use crate::settings::{Listen, Storage};
use crate::{http, signals};

/// Serve the dashboards, search and patterns as a live page
#[derive(Args)]
pub struct Serve {
    #[command(flatten)]
    listen: Listen,
}

impl Serve {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let stop = signals::stop_on_signal()?;
        let lease = Lease::existing(storage)?;
        Reader::connect(&lease.database).await?;
        http::serve_page(&self.listen, &lease.database).await?;
        signals::stopped(&stop).await;
        Ok(())
    }
}
