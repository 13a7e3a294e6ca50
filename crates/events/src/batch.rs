use serde::{Deserialize, Serialize};

use crate::{Observation, Reject, SourceProgress};

/// What a transport hands on at once. An epoch holds whole batches.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Batch {
    pub observations: Vec<Observation>,
    pub sources: Vec<SourceProgress>,
    pub rejects: Vec<Reject>,
    pub offsets: Vec<Offset>,
    /// More input is known to follow at once, so a commit now would be wasted work.
    pub backlog: bool,
    /// It completes a moment of paced input, whose trends should be announced even if the next is waiting.
    pub ends_step: bool,
}

impl Batch {
    /// The number of records at which a sender hands a batch on.
    pub const FULL: usize = 4096;

    pub fn records(&self) -> usize {
        self.observations.len() + self.rejects.len()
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
