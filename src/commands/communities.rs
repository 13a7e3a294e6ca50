use clap::Args;
use tubeflow_events::Result;
use tubeflow_sink::internal::Basis;

use crate::flags::Storage;
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// Find the graph's components, communities, hubs, authorities and shape
///
/// They are stored in the views components, communities, group_sizes, hits and network_shape, and stay as they are until
/// the next run. A command that serves the page keeps them current by itself.
#[derive(Args)]
pub struct Communities {
    /// How many hubs and authorities to keep
    #[arg(long, value_name = "N", default_value_t = 100)]
    top: usize,
    #[command(flatten)]
    part: Part,
}

impl Communities {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = upgrade::upgraded_lease(storage, &self.part).await?;
            let basis = Basis::now(&lease.database).await?;
            let facts = tubeflow_computed::graph_facts(&lease.database).await?;
            let tables = super::in_background(move || tubeflow_batch::internal::communities(facts, self.top)).await;
            basis.store(&tables).await?;
            tracing::info!("stored; query the views components, communities, group_sizes, hits and network_shape");
            Ok(())
        })
        .await
    }
}
