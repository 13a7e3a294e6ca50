use clap::Args;
use tubeflow_events::{Region, Result};
use tubeflow_sink::Reader;

use crate::output::Output;
use crate::postgres::Lease;
use crate::settings::Storage;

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
    #[command(flatten)]
    output: Output,
}

impl Query {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let Self { view, category, region, output } = self;
        let query = tubeflow_sink::Query { view, category, region, limit: output.rows_to_fetch() };
        crate::signals::cancellable(async {
            let lease = Lease::existing(storage)?;
            output.print(Reader::open(&lease.database, query).await?).await
        })
        .await
    }
}
