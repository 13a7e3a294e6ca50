use clap::Args;
use tubeflow_events::{Region, Result};
use tubeflow_lease::Lease;
use tubeflow_output::Output;
use tubeflow_reader::Reader;

use crate::flags::{OutputFlags, Storage};
use crate::signals;

/// Print a view, such as trending, top_videos or influence
#[derive(Args)]
pub struct Query {
    /// A view of schema analytics. A wrong name lists them all
    view: String,
    /// Only this category; All is the ranking across them
    #[arg(long)]
    category: Option<String>,
    /// Only this region
    #[arg(long)]
    region: Option<Region>,
    /// Only this metric of a ranking
    #[arg(long)]
    metric: Option<String>,
    /// Only this video. With the view readings, that is its history
    #[arg(long, value_name = "ID", allow_hyphen_values = true)]
    video: Option<String>,
    #[command(flatten)]
    output: OutputFlags,
}

impl Query {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let Self { view, category, region, metric, video, output } = self;
        let output = Output::from(output);
        let filters = [
            ("category", "category", category),
            ("region", "region", region.map(|region| region.to_string())),
            ("metric", "metric", metric),
            ("video", "video_id", video),
        ];
        let filters = filters.into_iter().filter_map(|(flag, column, value)| Some((flag, column, value?))).collect();
        signals::cancellable(async {
            let lease = Lease::existing(storage.location()?)?;
            let mut reader = Reader::connect(&lease.database).await?;
            reader.prepare_view(tubeflow_reader::Query { view, filters, limit: output.rows_to_fetch() })?;
            output.print(reader).await
        })
        .await
    }
}
