//! What a poller remembers across a restart. It is in files, since a producer may have no database.

use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Error, Explain, Result, SourceId, Time};

use super::uploads::Uploads;
use super::watchlist::Watchlist;
use super::{Poller, WatchFile};

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    /// By the name of the task.
    pub schedule: BTreeMap<String, Schedule>,
    pub watchlist: Watchlist,
    /// By the id or the handle that was given.
    pub channels: BTreeMap<String, Uploads>,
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
}

/// Other targets have another file, so that a poller reads only what its own targets found. A watch file counts by its
/// path, since its targets change.
pub fn path(poller: &Poller, file: Option<&WatchFile>) -> PathBuf {
    let mut targets = serde_json::to_vec(&poller.targets).expect("targets are plain data");
    targets.extend(file.iter().flat_map(|file| file.path.as_os_str().as_encoded_bytes()));
    poller.state_dir.join(format!("watched-{}.json", SourceId::of(targets)))
}

pub fn unwritable(path: &Path) -> Error {
    Error::new(format!("cannot write {}", path.display())).hint("make room there, or pass another --data-dir")
}

pub fn read_json<T: DeserializeOwned + Default>(path: &Path) -> Result<T> {
    let damaged = || Error::new(format!("cannot read {}", path.display())).hint("delete it, and polling starts afresh");
    match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(T::default()),
        bytes => serde_json::from_slice(&bytes.explain(damaged)?).explain(damaged),
    }
}

/// Replaces the file in one step, so that a kill leaves the old one or the new one.
pub fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    let write = || {
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
        file.write_all(&serde_json::to_vec(value)?)?;
        file.as_file().sync_data()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().explain(|| unwritable(path))
}
