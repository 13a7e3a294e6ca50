use std::io::Write;
use std::time::Duration;

use clap::Args;
use tubeflow_events::{Error, Result};
use tubeflow_output::Output;
use tubeflow_queries::Finder;
use tubeflow_reader::Reader;

use crate::flags::{OutputFlags, Storage};
use crate::study_flags::Part;
use crate::{flags, signals, upgrade};

const EXAMPLES: &str = "\
Patterns:
  '(a)->(b)->(c)'                a chain
  '(a)->(c)<-(b)'                a shared target
  '(a)->(b)->(c)->(a)'           a triangle
  '(u:user)->(a)->(b)<-(u)'      a link between videos of the same uploader
  '(a)->(b), (a)->(c), (a)->(d)' a comma joins paths

Conditions are written as in SQL, on the columns of videos and influence:
  --where \"a.category = 'Music' and b.views > a.views and not b.title ilike '%live%'\"";

/// Find subgraphs of up to five videos and users
///
/// Different variables stand for different videos, and each way to bind them is one match.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Pattern {
    pattern: String,
    /// Keep only the matches for which this holds
    #[arg(long = "where", value_name = "CONDITION")]
    condition: Option<String>,
    /// Print only the number of matches
    #[arg(long)]
    count: bool,
    /// Give up after this time
    #[arg(long, value_name = "TIME", default_value = "1m", value_parser = flags::duration)]
    timeout: Duration,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    part: Part,
}

impl Pattern {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let pattern = tubeflow_pattern::Pattern::parse(&self.pattern).map_err(Error::in_usage)?;
        let output = Output::from(self.output);
        let stop = signals::stop_on_signal()?;
        let lease = upgrade::lease_for_reading(storage, &self.part).await?;
        let mut reader = Reader::connect(&lease.database).await?;
        let finder = Finder::new(&mut reader, pattern, self.condition.as_deref()).map_err(Error::in_usage)?;
        if self.count {
            let mut count = 0u64;
            let add = |_: &[&str]| {
                count += 1;
                true
            };
            finder.run(output.limit, self.timeout, &stop, add).await?;
            return output.write_with(|out| writeln!(out, "{count}"));
        }
        let mut sheet = output.open(finder.columns.clone())?;
        let print = |names: &[&str]| sheet.row(&names.iter().copied().map(Some).collect::<Vec<_>>());
        let outcome = finder.run(output.rows_to_fetch(), self.timeout, &stop, print).await;
        sheet.finish().and(outcome)
    }
}
