use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::internal::{Fact, Load, SourcePath, StudySource};
use crate::{FileStamp, Reject, SourceContent, SourceId, SourceProgress};

/// What is handed on at once, from a producer through Kafka or a channel to ingest. An epoch holds whole batches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Batch {
    pub facts: Vec<Fact>,
    /// The number of records that were accepted. One record may give several facts, and many records may give one.
    pub accepted: u64,
    pub rejects: Vec<Reject>,
    pub sources: Vec<SourceProgress>,
    /// Each of these two belongs to one of `sources`.
    pub contents: Vec<SourceContent>,
    pub loads: Vec<Load>,
    /// Of `sources`, and of files that were skipped since they are stored.
    pub paths: Vec<SourcePath>,
    /// What other programs' messages call their sources.
    pub labels: BTreeMap<SourceId, String>,
    pub studies: Vec<StudySource>,
    /// They do not travel over Kafka.
    pub stamps: Vec<FileStamp>,
    pub offsets: Vec<Offset>,
    /// More input is known to follow at once, so a commit now would be wasted work.
    pub backlog: bool,
    /// It completes a moment of paced input, whose trends should be announced even if the next is waiting.
    pub ends_step: bool,
}

impl Batch {
    /// A sender hands a batch on once it has this many items, or its texts have this many bytes.
    pub const FULL: usize = 4096;
    pub const FULL_BYTES: usize = 4 << 20;

    /// Adds all of the batch that follows it.
    pub fn append(&mut self, next: Self) {
        let Self {
            facts,
            accepted,
            rejects,
            sources,
            contents,
            loads,
            paths,
            labels,
            studies,
            stamps,
            offsets,
            backlog,
            ends_step,
        } = next;
        self.facts.extend(facts);
        self.accepted += accepted;
        self.rejects.extend(rejects);
        self.sources.extend(sources);
        self.contents.extend(contents);
        self.loads.extend(loads);
        self.paths.extend(paths);
        self.labels.extend(labels);
        self.studies.extend(studies);
        self.stamps.extend(stamps);
        self.offsets.extend(offsets);
        (self.backlog, self.ends_step) = (backlog, ends_step);
    }

    /// The number of facts and rejects.
    pub fn items(&self) -> usize {
        self.facts.len() + self.rejects.len()
    }

    /// The number of records that were read for it.
    pub fn records(&self) -> u64 {
        self.accepted + self.rejects.len() as u64
    }
}

/// Where to go on reading a Kafka partition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offset {
    pub topic: String,
    pub partition: i32,
    pub next: i64,
    /// A hash of the message before `next`, which shows whether the topic has been made anew.
    pub last_digest: i64,
}
