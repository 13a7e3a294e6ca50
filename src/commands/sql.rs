use clap::Args;
use tubeflow_events::Result;
use tubeflow_output::Output;
use tubeflow_reader::Reader;

use crate::flags::{OutputFlags, Storage};
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// Print the rows of one SELECT, which can change nothing
///
/// The views need no schema before their names, and times are in UTC. `tubeflow views` lists the views. With --study
/// they are that study's, and `analytics.videos` is still the whole's.
#[derive(Args)]
pub struct Sql {
    /// Such as "select title, views from videos order by views desc limit 5"
    #[arg(allow_hyphen_values = true)]
    statement: String,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    part: Part,
}

impl Sql {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = upgrade::lease_for_reading(storage, &self.part).await?;
            let mut reader = Reader::connect(&lease.database).await?;
            let statement = self.statement.trim_end_matches(|c: char| c == ';' || c.is_whitespace());
            let hint =
                "give one SELECT; `tubeflow views` lists the views, and `tubeflow views NAME` the columns of one";
            // Only a statement that gives rows can stand in this place.
            let statement = format!("select * from ({statement}\n) answer");
            reader.prepare_as_written(&statement, Vec::new()).await.map_err(|error| error.hint(hint))?;
            Output::from(self.output).print(reader).await
        })
        .await
    }
}
