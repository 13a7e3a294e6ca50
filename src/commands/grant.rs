use clap::Args;
use tubeflow_events::{Error, Result};
use tubeflow_lease::Lease;

use crate::flags::Storage;

/// Set up a database role that can read the views and nothing else, for Grafana
///
/// Its password is read from TUBEFLOW_READER_PASSWORD.
#[derive(Args)]
pub struct Grant {
    #[arg(default_value = "tubeflow_reader")]
    role: String,
}

impl Grant {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let password = std::env::var("TUBEFLOW_READER_PASSWORD").ok().filter(|password| !password.is_empty());
        let password = password
            .ok_or_else(|| Error::new("the role needs a password").hint("put one in TUBEFLOW_READER_PASSWORD"))?;
        let lease = Lease::create(storage.location()?)?;
        tubeflow_database::grant_reader(&lease.database, &self.role, &password).await?;
        tracing::info!("{} may now read schema analytics in {}", self.role, lease.database);
        Ok(())
    }
}
