use clap::Args;
use tubeflow_events::Result;
use tubeflow_lease::Lease;

use crate::flags::Storage;
use crate::signals;

/// Find the graph's components, communities, hubs and authorities
///
/// They are stored in the views components, communities, group_sizes and hits, and stay as they are until the next run.
/// A command that serves the page keeps them current by itself.
#[derive(Args)]
pub struct Communities {
    /// How many hubs and authorities to keep
    #[arg(long, value_name = "N", default_value_t = 100)]
    top: usize,
}

impl Communities {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = Lease::existing(storage.location()?)?;
            let facts = tubeflow_pipeline::graph_facts(&lease.database).await?;
            let tables = super::in_background(move || tubeflow_batch::communities::tables(facts, self.top)).await;
            tubeflow_sink::replace_computed(&lease.database, &tables).await?;
            tracing::info!("stored; query the views components, communities, group_sizes and hits");
            Ok(())
        })
        .await
    }
}
