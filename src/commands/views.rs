use clap::Args;
use tubeflow_events::Result;
use tubeflow_output::Output;
use tubeflow_reader::Reader;

use crate::flags::{OutputFlags, Storage};
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// List the views with their meanings, or the columns of one
#[derive(Args)]
pub struct Views {
    view: Option<String>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    part: Part,
}

impl Views {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = upgrade::lease_for_reading(storage, &self.part).await?;
            let mut reader = Reader::connect(&lease.database).await?;
            match self.view.as_deref().map(|view| view.trim_start_matches("analytics.")) {
                Some(view) => {
                    reader.view_columns(view)?;
                    reader.prepare_statement(tubeflow_sql::LIST_COLUMNS, vec![view.to_owned()]).await?
                }
                None => reader.prepare_statement(tubeflow_sql::LIST_VIEWS, Vec::new()).await?,
            }
            let output = Output::from(self.output);
            let mut sheet = output.open(reader.columns())?;
            sheet.show_all();
            reader.read(|cells| sheet.row(cells)).await?;
            sheet.finish()
        })
        .await
    }
}
