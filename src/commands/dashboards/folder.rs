//! Brings a file up to date without losing the user's edits.
//!
//! A copy of each file as tubeflow last wrote it shows what the user has changed since, and so allows a three-way merge.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use tubeflow_events::{Error, Explain, Result};

const COPIES: &str = ".as-written";
/// The manual asks users to edit these.
const MEANT_FOR_EDITING: [&str; 3] =
    ["prometheus/prometheus.yml", "prometheus/rules.yml", "prometheus/alertmanager.yml"];

pub fn renew(dir: &Path, name: &str, new: &str) -> Result<()> {
    let (path, copy) = (dir.join(name), dir.join(COPIES).join(name));
    let beside = |ending: &str| path.with_added_extension(ending);
    let keep_beside = || {
        let ours = beside("new");
        tracing::warn!("{} has edits and stays as it is; take what is new from {}", path.display(), ours.display());
        write(&ours, new.as_bytes())
    };
    match (read(&path)?.filter(|present| present != new.as_bytes()), read(&copy)?) {
        (None, _) => write(&path, new.as_bytes())?,
        (Some(present), Some(written)) => match diffy::merge_bytes(&written, &present, new.as_bytes()) {
            Ok(merged) => write(&path, &merged)?,
            Err(_) => keep_beside()?,
        },
        // An earlier release wrote it and kept no copy, so an edit cannot be told from an old text.
        (Some(_), None) if MEANT_FOR_EDITING.contains(&name) => keep_beside()?,
        (Some(present), None) => {
            write(&beside("old"), &present)?;
            write(&path, new.as_bytes())?;
            tracing::info!("replaced {}; what it had is beside it, ending in .old", path.display());
        }
    }
    write(&copy, new.as_bytes())
}

fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        bytes => bytes.map(Some).explain(|| unwritable(path)),
    }
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, bytes)).explain(|| unwritable(path))
}

pub fn unwritable(path: &Path) -> Error {
    Error::new(format!("cannot write {}", path.display())).hint("name a folder that you may write to")
}
