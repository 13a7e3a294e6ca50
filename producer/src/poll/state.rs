//! What a poller remembers across a restart. It is in files, since a producer may have no database.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tubeflow_events::{Day, Result, SourceId, Time};

use super::cost::Cost;
use super::files::{read_json, write_json};
use super::settings::Poller;
use super::targets::Task;
use super::uploads::Uploads;
use super::watch_file::WatchFile;
use super::watchlist::Watchlist;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    /// By the name of the task.
    pub schedule: BTreeMap<String, Schedule>,
    pub watchlist: Watchlist,
    /// By the id or the handle that was given.
    pub channels: BTreeMap<String, Uploads>,
    /// The day on which each channel's counts were read, by its id. Only today's are kept.
    pub channels_read: BTreeMap<String, Day>,
    /// By the name of the task.
    pub costs: BTreeMap<String, Cost>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Schedule {
    done: Option<Time>,
    retry: Option<Time>,
}

impl Schedule {
    pub fn due(self, interval: i64) -> Time {
        self.retry.or(self.done.map(|done| done.plus(interval))).unwrap_or(Time(0))
    }

    pub fn after(self, start: Time, retry: Option<Time>) -> Self {
        Self { done: if retry.is_none() { Some(start) } else { self.done }, retry }
    }
}

impl State {
    pub fn load(path: &Path) -> Result<Self> {
        read_json(path)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        write_json(path, self)
    }

    pub fn forget_old(&mut self, now: Time, keep_seconds: i64) {
        let is_followed = |video: &str| self.channels.values().any(|uploads| uploads.has(video));
        self.watchlist.forget_old(now, keep_seconds, is_followed);
    }

    /// The ids of the followed channels, and of the watched videos' channels that have not been read today.
    pub fn channels_due(&self, today: Day) -> Vec<String> {
        let mut due = self.watchlist.channel_ids();
        due.retain(|id| self.channels_read.get(*id) != Some(&today));
        due.extend(self.channels.values().filter_map(|uploads| uploads.channel_id.as_ref()));
        due.into_iter().cloned().collect()
    }

    /// Whether the task is a channel's first pass, which costs far more than its later ones.
    pub fn is_first_pass(&self, task: &Task) -> bool {
        matches!(*task, Task::Channel(channel) if self.channels.get(channel).is_none_or(Uploads::is_first_pass))
    }
}

/// Other targets have another file, so that a poller reads only what its own targets found. A watch file counts by its
/// path, since its targets change.
pub fn path(poller: &Poller, file: Option<&WatchFile>) -> PathBuf {
    let mut targets = serde_json::to_vec(&poller.targets).expect("targets are plain data");
    targets.extend(file.iter().flat_map(|file| file.path.as_os_str().as_encoded_bytes()));
    poller.state_dir.join(format!("watched-{}.json", SourceId::of(targets)))
}
