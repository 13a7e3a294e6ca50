use clap::Args;
use tubeflow_events::{Error, Result};
use tubeflow_pipeline::Intake;
use tubeflow_producer::internal::inspection;

use crate::reading_flags::Reading;
use crate::signals;

/// Show how `replay` would read files, without a database and without storing anything
///
/// For each file it prints the format, the encoding, each column's meaning, the first rows as they would be stored, and
/// the rejects. It takes the same flags as `replay`, and ends with the same status.
#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    reading: Reading,
    /// How many rows to show of each file
    #[arg(long, value_name = "N", default_value_t = 3)]
    rows: usize,
    /// How many rejects to show of each file
    #[arg(long, value_name = "N", default_value_t = 20)]
    rejects: usize,
}

impl Inspect {
    pub async fn run(self) -> Result<()> {
        let Self { reading, rows, rejects } = self;
        let (stop, is_strict) = (signals::stop_on_signal()?, reading.strict);
        let tally = super::in_background(move || {
            let (limits, intake) = (inspection::Limits { rows, rejects }, Intake::sending_to(drop));
            inspection::print(&reading.paths, &reading.options(), limits, &intake, &stop);
            let tally = intake.into_tally();
            if stop.is_requested() { Err(Error::new("stopped before the end of the input")) } else { Ok(tally) }
        });
        let tally = tally.await?.conclude("nothing was stored; `tubeflow replay` with the same flags loads it")?;
        if is_strict { tally.require_clean() } else { Ok(()) }
    }
}
