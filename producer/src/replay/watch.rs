//! Tells which files of some folders have arrived whole.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tubeflow_events::{Batch, Parcel};

use crate::{Event, Outlet};

/// A file must have stayed as it is for so long. That catches a writer on another machine, whose open files are unknown.
const QUIET: Duration = Duration::from_secs(2);
/// What browsers and copying tools call a file until it is whole.
const UNFINISHED: [&str; 7] = ["part", "partial", "filepart", "crdownload", "download", "tmp", "temp"];

/// A file's inode, size and time of change.
type Stamp = (u64, u64, i64, i64);

#[derive(Default)]
pub struct Arrivals(HashMap<PathBuf, Seen>);

struct Seen {
    stamp: Stamp,
    since: Instant,
    is_taken: bool,
}

impl Arrivals {
    /// Those of `files` that are whole, and have not been taken as they are now.
    pub fn take_whole(&mut self, files: Vec<PathBuf>) -> Vec<PathBuf> {
        let is_unfinished =
            |file: &Path| file.extension().is_some_and(|end| UNFINISHED.iter().any(|known| end == *known));
        let mut before = std::mem::take(&mut self.0);
        for file in files.into_iter().filter(|file| !is_unfinished(file)) {
            let Some(data) = fs::metadata(&file).ok().filter(|data| data.len() > 0) else { continue };
            let stamp = (data.ino(), data.len(), data.ctime(), data.ctime_nsec());
            let seen = before.remove(&file).filter(|seen| seen.stamp == stamp);
            self.0.insert(file, seen.unwrap_or(Seen { stamp, since: Instant::now(), is_taken: false }));
        }
        let mut quiet: Vec<_> =
            self.0.iter_mut().filter(|(_, seen)| !seen.is_taken && seen.since.elapsed() >= QUIET).collect();
        if !quiet.is_empty() {
            let open = open_for_writing();
            quiet.retain(|(file, _)| file.canonicalize().is_ok_and(|file| !open.contains(&file)));
        }
        quiet.iter_mut().for_each(|(_, seen)| seen.is_taken = true);
        let mut whole: Vec<_> = quiet.into_iter().map(|(file, _)| file.clone()).collect();
        whole.sort();
        whole
    }
}

/// For the files that arrive later. An outlet knows what was stored when it began, which may have been forgotten since.
pub struct SkipsNothing<'a>(pub &'a dyn Outlet);

impl Outlet for SkipsNothing<'_> {
    fn deliver(&self, batch: Batch) {
        self.0.deliver(batch);
    }

    fn deliver_parcel(&self, parcel: Parcel) {
        self.0.deliver_parcel(parcel);
    }

    fn report(&self, event: Event) {
        self.0.report(event);
    }
}

/// By the processes that this user may look into. The link of a descriptor is writable if the descriptor is.
fn open_for_writing() -> HashSet<PathBuf> {
    let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let descriptors = entries("/proc".into()).flat_map(|process| entries(process.join("fd")));
    let is_writable = |link: &PathBuf| link.symlink_metadata().is_ok_and(|link| link.mode() & 0o200 != 0);
    descriptors.filter(is_writable).filter_map(|link| link.read_link().ok()).collect()
}
