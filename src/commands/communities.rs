use clap::Args;
use tubeflow_events::Result;
use tubeflow_sink::internal::Basis;

use crate::flags::Storage;
use crate::{signals, upgrade};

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
            let lease = upgrade::lease_for_reading(storage).await?;
            let basis = Basis::now(&lease.database).await?;
            let facts = tubeflow_computed::graph_facts(&lease.database).await?;
            let tables = super::in_background(move || tubeflow_batch::internal::communities(facts, self.top)).await;
            basis.store(&tables).await?;
            tracing::info!("stored; query the views components, communities, group_sizes and hits");
            Ok(())
        })
        .await
    }
}
