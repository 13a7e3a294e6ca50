use crate::{Observation, Reject, Source};

/// What a transport hands on at once. An epoch holds whole batches.
#[derive(Debug, Default)]
pub struct Batch {
    pub observations: Vec<Observation>,
    pub sources: Vec<Source>,
    pub rejects: Vec<Reject>,
    pub offsets: Vec<Offset>,
    /// More input is known to follow at once, so a commit now would be wasted work.
    pub backlog: bool,
}

impl Batch {
    /// The number of records at which a sender hands a batch on.
    pub const FULL: usize = 4096;

    pub fn records(&self) -> usize {
        self.observations.len() + self.rejects.len()
    }

    pub fn is_empty(&self) -> bool {
        self.records() == 0 && self.sources.is_empty() && self.offsets.is_empty()
    }
}

/// Where to go on reading a Kafka partition.
#[derive(Clone, Debug, PartialEq)]
pub struct Offset {
    pub topic: String,
    pub partition: i32,
    pub next: i64,
}
