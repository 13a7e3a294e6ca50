//! The JSON files in which a poller keeps its state and its spend.

use std::io::{ErrorKind, Write};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tubeflow_events::{Error, Explain, Result};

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
