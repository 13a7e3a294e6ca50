use serde::{Deserialize, Serialize};

use crate::{Batch, SideFact, SourceContent};

/// A batch, together with what a `Batch` has no field for. Unlike `Batch`, it may gain fields in any release.
#[derive(Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parcel {
    pub batch: Batch,
    pub side_facts: Vec<SideFact>,
    /// Each belongs to one of the batch's sources.
    pub contents: Vec<SourceContent>,
    /// The number of records that were accepted. One record may give several facts, and many records may give one.
    pub accepted: u64,
}

impl Parcel {
    /// The number of facts and rejects.
    pub fn items(&self) -> usize {
        self.batch.records() + self.side_facts.len()
    }

    /// The number of records that were read for it.
    pub fn records(&self) -> u64 {
        self.accepted + self.batch.rejects.len() as u64
    }
}

impl From<Batch> for Parcel {
    fn from(batch: Batch) -> Self {
        Self { accepted: batch.observations.len() as u64, batch, ..Self::default() }
    }
}
