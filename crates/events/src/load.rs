use std::hash::{BuildHasher, RandomState};

use serde::{Deserialize, Serialize};

use crate::SourceId;

/// Tells one load of a source from another, which may run at the same time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct LoadId(pub u64);

impl LoadId {
    pub fn random() -> Self {
        Self(RandomState::new().hash_one(std::process::id()))
    }
}

/// One reading of a source from its start. It goes with each report of that source's progress.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Load {
    pub id: LoadId,
    pub source: SourceId,
    /// Whether its end is yet to come. `None` for a source that has no end, such as a poll.
    pub is_partial: Option<bool>,
    /// It has held Kafka messages, whose facts belong to the sources that they name.
    pub has_messages: bool,
}

/// A place where a replay has found a source. Copies of a file are one source with several paths.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourcePath {
    pub source: SourceId,
    /// Absolute. An entry of an archive follows the archive's path.
    pub path: String,
}
