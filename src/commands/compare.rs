use clap::Args;
use tubeflow_computed::{Computed, renew};
use tubeflow_database::internal::Schemas;
use tubeflow_events::{Error, Result};
use tubeflow_output::Output;
use tubeflow_reader::Reader;

use crate::flags::{OutputFlags, Storage};
use crate::study_flags::{Part, study_or_all};
use crate::{signals, upgrade};

const HEADLINES: &str = "headlines";
/// These show what is computed with the communities.
const OF_COMMUNITIES: [&str; 6] = [HEADLINES, "communities", "components", "group_sizes", "hits", "network_shape"];

/// Print studies side by side: their headline figures, or any view
///
/// Each difference is a later study's value less the first's. Of single videos, only those that all sides have read are
/// compared.
#[derive(Args)]
pub struct Compare {
    /// Two or more studies; `all` is all data
    #[arg(required = true, value_name = "STUDY", value_parser = study_or_all)]
    studies: Vec<Schemas>,
    /// Join this view on its key, such as category_stats, top_tags or influence
    #[arg(long, default_value = HEADLINES)]
    view: String,
    #[command(flatten)]
    output: OutputFlags,
}

impl Compare {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let (studies, view, output) =
            (self.studies, self.view.trim_start_matches("analytics."), Output::from(self.output));
        if let [only] = &studies[..] {
            let hint = format!("name another, or compare it with all data: tubeflow compare {} all", only.name());
            return Err(Error::new("there is only one study to compare").hint(hint).in_usage());
        }
        if studies.iter().enumerate().any(|(place, study)| studies[..place].contains(study)) {
            return Err(Error::new("a study is named twice").hint("name each once").in_usage());
        }
        signals::cancellable(async {
            let lease = upgrade::upgraded_lease(storage, &Part { study: None }).await?;
            let mut reader = Reader::connect(&lease.database).await?;
            let limit = if view == HEADLINES { output.limit } else { output.rows_to_fetch() };
            let videos = reader.prepare_comparison(view, &studies, limit).await?;
            for study in studies.iter().filter(|_| OF_COMMUNITIES.contains(&view)) {
                let (database, runtime) = (lease.database.within(study.clone()), tokio::runtime::Handle::current());
                if let Err(error) =
                    super::in_background(move || runtime.block_on(renew(Computed::Communities, &database))).await
                {
                    tracing::warn!("the network's shape may be missing or old: {}", error.message());
                }
            }
            let mut sheet = output.open(reader.columns())?;
            if view == HEADLINES {
                sheet.show_all();
            }
            reader.read(|cells| sheet.row(cells)).await?;
            sheet.finish()?;
            let sides = if studies.len() == 2 { "both" } else { "all" };
            videos.inspect(|videos| {
                tracing::info!("compared only the videos that {sides} sides have read, which are {videos}")
            });
            Ok(())
        })
        .await
    }
}
