//! Tells which files some process has open for writing.

use std::collections::HashSet;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// A file that has stayed as it is for so long is at rest.
pub const QUIET: Duration = Duration::from_secs(2);
/// A file's times come from a clock that may be this far behind.
const CLOCK_TICK: Duration = Duration::from_millis(20);

/// Remembers the last look, since one takes far longer than reading a small file.
#[derive(Default)]
pub struct Writers(Option<(SystemTime, HashSet<PathBuf>)>);

impl Writers {
    /// Whether the process that last wrote this file still has it open. Any look since that write would have seen it.
    pub fn have(&mut self, file: &Path, modified: SystemTime) -> bool {
        let (Ok(file), now) = (file.canonicalize(), SystemTime::now()) else { return false };
        let is_after_write = |looked: SystemTime| looked > modified + CLOCK_TICK || modified > now;
        if self.0.as_ref().is_some_and(|(looked, open)| is_after_write(*looked) && !open.contains(&file)) {
            return false;
        }
        self.0.insert((now, open_for_writing())).1.contains(&file)
    }
}

/// By the processes that this user may look into. The link of a descriptor is writable if the descriptor is.
pub fn open_for_writing() -> HashSet<PathBuf> {
    let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let descriptors = entries("/proc".into()).flat_map(|process| entries(process.join("fd")));
    let is_writable = |link: &PathBuf| link.symlink_metadata().is_ok_and(|link| link.mode() & 0o200 != 0);
    descriptors.filter(is_writable).filter_map(|link| link.read_link().ok()).collect()
}
