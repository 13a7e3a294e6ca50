//! What the user says about a poll.

use std::path::PathBuf;

use super::quota::Limits;
use super::targets::Targets;

#[derive(Clone)]
pub struct Poller {
    pub api_url: String,
    pub key: String,
    pub targets: Targets,
    /// Seconds between rounds, if the quota allows it.
    pub every: i64,
    pub once: bool,
    pub keep_seconds: i64,
    pub limits: Limits,
    pub timeout: std::time::Duration,
    /// Holds the day's spend and the watched videos.
    pub state_dir: PathBuf,
}

/// The settings that `Poller` has no field for. Unlike `Poller`, it may gain fields in any release.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Options {
    /// For how long numbers are kept, if that is longer than texts.
    pub keep_counts_seconds: i64,
    /// The key's calls of `videos:batchGetStats` for a day.
    pub stats_quota: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { keep_counts_seconds: 0, stats_quota: 10_000 }
    }
}
