use std::mem::take;

use serde::{Deserialize, Serialize};

use super::{Observation, SideFact, convert};
use crate::{FileStamp, Offset, Reject, SourceContent, SourceProgress, internal};

/// What a transport hands on at once. An epoch holds whole batches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Batch {
    pub observations: Vec<Observation>,
    pub sources: Vec<SourceProgress>,
    pub rejects: Vec<Reject>,
    pub offsets: Vec<Offset>,
    /// More input is known to follow at once.
    pub backlog: bool,
    /// It completes a moment of paced input.
    pub ends_step: bool,
}

impl Batch {
    /// The number of records at which a sender hands a batch on.
    pub const FULL: usize = internal::Batch::FULL;

    pub fn records(&self) -> usize {
        self.observations.len() + self.rejects.len()
    }
}

/// A batch, together with what a `Batch` has no field for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parcel {
    pub batch: Batch,
    pub side_facts: Vec<SideFact>,
    /// Each belongs to one of the batch's sources.
    pub contents: Vec<SourceContent>,
    /// They do not travel over Kafka.
    pub stamps: Vec<FileStamp>,
    /// The number of records that were accepted.
    pub accepted: u64,
    /// Holds what came after version 0.1.1, so that a program that hands the parcel on loses nothing.
    #[serde(default)]
    later: internal::Batch,
}

impl Parcel {
    /// A parcel is handed on once its texts have this many bytes, however few its records are.
    pub const FULL_BYTES: usize = internal::Batch::FULL_BYTES;

    /// Adds all of the parcel that follows it.
    pub fn append(&mut self, next: Self) {
        let Batch { observations, sources, rejects, offsets, backlog, ends_step } = next.batch;
        self.batch.observations.extend(observations);
        self.batch.sources.extend(sources);
        self.batch.rejects.extend(rejects);
        self.batch.offsets.extend(offsets);
        (self.batch.backlog, self.batch.ends_step) = (backlog, ends_step);
        self.side_facts.extend(next.side_facts);
        self.contents.extend(next.contents);
        self.stamps.extend(next.stamps);
        self.accepted += next.accepted;
        self.later.append(next.later);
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

impl From<Parcel> for internal::Batch {
    fn from(Parcel { batch, side_facts, contents, stamps, accepted, later }: Parcel) -> Self {
        let Batch { observations, sources, rejects, offsets, backlog, ends_step } = batch;
        let observations = observations.into_iter().map(|observation| internal::Fact::Observation(observation.into()));
        let facts = observations.chain(side_facts.into_iter().map(Into::into)).collect();
        Self { facts, accepted, rejects, sources, contents, stamps, offsets, backlog, ends_step, ..later }
    }
}

impl From<internal::Batch> for Parcel {
    fn from(mut own: internal::Batch) -> Self {
        let (observations, side_facts) = convert::split(take(&mut own.facts));
        let (sources, rejects, offsets) = (take(&mut own.sources), take(&mut own.rejects), take(&mut own.offsets));
        Self {
            batch: Batch { observations, sources, rejects, offsets, backlog: own.backlog, ends_step: own.ends_step },
            side_facts,
            contents: take(&mut own.contents),
            stamps: take(&mut own.stamps),
            accepted: take(&mut own.accepted),
            later: own,
        }
    }
}
