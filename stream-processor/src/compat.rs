//! What versions 0.1.0 and 0.1.1 have released, and tubeflow itself does not use.

use std::net::TcpStream;

use tubeflow_events::internal::compat::from_released;
use tubeflow_events::{Fact, Result, Settings, SideFact};

use crate::{Diff, Engine, Setup};

impl Engine {
    /// As `in_cluster`, with the default PageRank engine.
    pub fn start_in_cluster(settings: Settings, workers: usize, peers: Vec<Option<TcpStream>>) -> Result<Self> {
        Self::in_cluster(Setup::new(settings, workers), peers)
    }

    /// Adds facts to the open epoch, or with a `diff` of -1 removes facts that were added.
    pub async fn update(&self, facts: Vec<Fact>, diff: Diff) -> Result<()> {
        self.feed(from_released(facts), diff).await
    }

    /// Adds each side fact to the open epoch, or with a diff of -1 removes it.
    pub async fn update_side_facts(&self, changes: Vec<(SideFact, Diff)>) -> Result<()> {
        for alike in changes.chunk_by(|(_, a), (_, b)| a == b) {
            self.feed(alike.iter().map(|(fact, _)| fact.clone().into()).collect(), alike[0].1).await?;
        }
        Ok(())
    }
}
