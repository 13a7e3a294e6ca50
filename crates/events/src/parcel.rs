use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::internal::{Load, SourcePath};
use crate::{Batch, FileStamp, SideFact, SourceContent, SourceId};

/// A batch, together with what a `Batch` has no field for. Unlike `Batch`, it may gain fields in any release.
#[derive(Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parcel {
    pub batch: Batch,
    pub side_facts: Vec<SideFact>,
    /// Each belongs to one of the batch's sources.
    pub contents: Vec<SourceContent>,
    /// They do not travel over Kafka.
    pub stamps: Vec<FileStamp>,
    /// The number of records that were accepted. One record may give several facts, and many records may give one.
    pub accepted: u64,
    /// Each belongs to one of the batch's sources.
    #[doc(hidden)]
    pub loads: Vec<Load>,
    /// Of the batch's sources, and of files that were skipped since they are stored.
    #[doc(hidden)]
    pub paths: Vec<SourcePath>,
    /// What other programs' messages call their sources.
    #[doc(hidden)]
    pub labels: BTreeMap<SourceId, String>,
}

impl Parcel {
    /// A parcel is handed on once its texts have this many bytes, however few its records are.
    pub const FULL_BYTES: usize = 4 << 20;

    /// Adds all of the parcel that follows it.
    pub fn append(&mut self, next: Self) {
        let Self { batch, side_facts, contents, stamps, accepted, loads, paths, labels } = next;
        let Batch { observations, sources, rejects, offsets, backlog, ends_step } = batch;
        self.batch.observations.extend(observations);
        self.batch.sources.extend(sources);
        self.batch.rejects.extend(rejects);
        self.batch.offsets.extend(offsets);
        (self.batch.backlog, self.batch.ends_step) = (backlog, ends_step);
        self.side_facts.extend(side_facts);
        self.contents.extend(contents);
        self.stamps.extend(stamps);
        self.accepted += accepted;
        self.loads.extend(loads);
        self.paths.extend(paths);
        self.labels.extend(labels);
    }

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
