//! Tells which files of some folders have arrived whole.
//!
//! Listing many files takes long. A new one changes its folder, so most looks are at the folders alone, and at the files
//! that are not whole yet. Only a file that is changed in place has to wait for the next listing.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Instant;

use tubeflow_events::internal::Batch;

use super::listing;
use super::writers::{QUIET, open_for_writing};
use crate::Event;
use crate::outlet::{Nowhere, Outlet};

/// What browsers and copying tools call a file until it is whole.
const UNFINISHED: [&str; 7] = ["part", "partial", "filepart", "crdownload", "download", "tmp", "temp"];
/// A look that finds nothing is repeated only after this many times as long as it took.
const REST_FACTOR: u32 = 60;

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    inode: u64,
    size: u64,
    changed: (i64, i64),
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let data = fs::metadata(path).ok()?;
        Some(Self { inode: data.ino(), size: data.len(), changed: (data.ctime(), data.ctime_nsec()) })
    }
}

pub struct Arrivals<'a> {
    roots: &'a [PathBuf],
    /// As they were just before they were last listed.
    folders: Vec<(PathBuf, Option<Stamp>)>,
    /// As they were when they were taken.
    taken: HashMap<PathBuf, Stamp>,
    /// Each with the time since which it has had its stamp.
    waiting: BTreeMap<PathBuf, (Stamp, Instant)>,
    next_listing: Instant,
    next_look_at_folders: Instant,
}

impl<'a> Arrivals<'a> {
    pub fn new(roots: &'a [PathBuf]) -> Self {
        let ((folders, taken, waiting), now) = (Default::default(), Instant::now());
        let mut arrivals = Self { roots, folders, taken, waiting, next_listing: now, next_look_at_folders: now };
        arrivals.list();
        arrivals
    }

    pub fn are_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// The files that are whole, and have not been taken as they are now.
    pub fn take_whole(&mut self) -> Vec<PathBuf> {
        if Instant::now() >= self.next_listing || self.has_a_folder_changed() {
            self.list();
        }
        self.waiting.retain(|file, waiting| {
            let Some(stamp) = Stamp::of(file) else { return false };
            if stamp != waiting.0 {
                *waiting = (stamp, Instant::now());
            }
            true
        });
        // Staying as it is also catches a writer on another machine, whose open files are unknown.
        let mut open = None;
        let is_whole = |file: &PathBuf, (_, since): &mut (Stamp, Instant)| {
            since.elapsed() >= QUIET
                && file.canonicalize().is_ok_and(|file| !open.get_or_insert_with(open_for_writing).contains(&file))
        };
        let whole: Vec<_> = self.waiting.extract_if(.., is_whole).map(|(file, (stamp, _))| (file, stamp)).collect();
        self.taken.extend(whole.iter().cloned());
        whole.into_iter().filter(|(_, stamp)| stamp.size > 0).map(|(file, _)| file).collect()
    }

    fn has_a_folder_changed(&mut self) -> bool {
        let started = Instant::now();
        if started < self.next_look_at_folders {
            return false;
        }
        let has_changed = self.folders.iter().any(|(folder, stamp)| Stamp::of(folder) != *stamp);
        self.next_look_at_folders = started + started.elapsed() * REST_FACTOR;
        has_changed
    }

    fn list(&mut self) {
        let (started, mut folders, before) = (Instant::now(), Vec::new(), std::mem::take(&mut self.taken));
        let is_unfinished =
            |file: &Path| file.extension().is_some_and(|end| UNFINISHED.iter().any(|known| end == *known));
        let mut note_folder = |folder: &Path| folders.push((folder.to_owned(), Stamp::of(folder)));
        for root in self.roots {
            for file in listing::list(root, &Nowhere, &mut note_folder).into_iter().filter(|file| !is_unfinished(file))
            {
                let Some(stamp) = Stamp::of(&file) else { continue };
                if before.get(&file) == Some(&stamp) {
                    self.taken.insert(file, stamp);
                } else {
                    self.waiting.entry(file).or_insert((stamp, Instant::now()));
                }
            }
        }
        (self.folders, self.next_listing) = (folders, started + started.elapsed() * REST_FACTOR);
    }
}

/// For the files that arrive later. An outlet knows what was stored when it began, which may have been forgotten since.
pub struct SkipsNothing<'a>(pub &'a dyn Outlet);

impl Outlet for SkipsNothing<'_> {
    fn deliver(&self, batch: Batch) {
        self.0.deliver(batch);
    }

    fn report(&self, event: Event) {
        self.0.report(event);
    }
}
