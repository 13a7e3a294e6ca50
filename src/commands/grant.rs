use clap::Args;
use tubeflow_events::Result;
use tubeflow_lease::{Lease, READER};

use crate::flags::{self, Storage};

/// Set up a database role that can read the views and nothing else, for Grafana
///
/// Its password is read from TUBEFLOW_READER_PASSWORD.
#[derive(Args)]
pub struct Grant {
    #[arg(default_value = READER)]
    role: String,
}

impl Grant {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let password = flags::reader_password()?;
        let lease = Lease::create(storage.location()?)?;
        tubeflow_database::grant_reader(&lease.database, &self.role, &password).await?;
        tracing::info!("{} may now read schema analytics in {}", self.role, lease.database);
        Ok(())
    }
}
