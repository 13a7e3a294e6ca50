//! What versions 0.1.0 and 0.1.1 have released, and tubeflow itself does not use.

use tubeflow_events::internal::compat::to_released;
use tubeflow_events::{Fact, Portion, Result, SideFact};

use crate::Snapshot;

impl Snapshot {
    /// Hands a portion of the stored observations to `feed`.
    pub async fn feed(&mut self, portion: Portion, feed: impl AsyncFnMut(Vec<Fact>) -> Result<()>) -> Result<()> {
        self.query(async |connection| tubeflow_ingest::read_facts(connection, portion, feed).await).await?
    }

    pub async fn facts(&mut self) -> Result<Vec<Fact>> {
        Ok(to_released(self.all_facts().await?).0)
    }

    pub async fn side_facts(&mut self) -> Result<Vec<SideFact>> {
        self.query(tubeflow_ingest::read_side_facts).await
    }
}
