use std::ffi::OsString;

use clap::Args;
use tokio::signal::unix::{SignalKind, signal};
use tubeflow_events::{Error, Explain, Result};
use tubeflow_lease::Lease;
use tubeflow_reader::Reader;

use crate::flags::Storage;
use crate::study_flags::Part;

/// Open psql on the database, starting the private one for as long as it takes
#[derive(Args)]
pub struct Psql {
    /// Passed on to psql, as in: tubeflow psql -- -c 'table totals'
    #[arg(last = true)]
    arguments: Vec<OsString>,
    #[command(flatten)]
    part: Part,
}

impl Psql {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        // In psql, Ctrl-C cancels a query. It must not end us, and with us the server.
        let _ignored = signal(SignalKind::interrupt());
        let mut lease = Lease::existing(storage.location()?)?;
        if let Some(study) = self.part.study {
            lease.database = lease.database.within(study);
            Reader::connect(&lease.database).await?;
        }
        let missing = || Error::new("cannot run psql").hint("install the package postgresql-client");
        let status = lease.psql().args(&self.arguments).status().explain(missing)?;
        if status.success() { Ok(()) } else { Err(Error::new(format!("psql ended with {status}"))) }
    }
}
