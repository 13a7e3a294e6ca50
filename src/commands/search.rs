use clap::Args;
use tubeflow_events::Result;
use tubeflow_output::Output;
use tubeflow_queries::Criteria;
use tubeflow_reader::Reader;

use crate::flags::{OutputFlags, Storage};
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// Find videos by words in their titles and tags, and by ranges
///
/// A range is A..B, with both ends included; leave one out for an open end. Numbers may end in K, M or G.
#[derive(Args)]
pub struct Search {
    #[command(flatten)]
    criteria: Criteria,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    part: Part,
}

impl Search {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let output = Output::from(self.output);
        signals::cancellable(async {
            let lease = upgrade::lease_for_reading(storage, &self.part).await?;
            let mut reader = Reader::connect(&lease.database).await?;
            let names = self.criteria.names();
            self.criteria.prepare(&mut reader, output.rows_to_fetch())?;
            if !output.print_any(&mut reader).await? {
                for (column, name) in names {
                    reader.suggest_values("videos", column, &name).await?.inspect(|advice| tracing::info!("{advice}"));
                }
            }
            Ok(())
        })
        .await
    }
}
