//! The one file of a process, and which parts of it are in use.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::sync::{LazyLock, Mutex, MutexGuard, Once, PoisonError};

/// Where `TMPDIR` names no folder. Many systems keep `/tmp` in memory, and this one on a disk.
const USUAL_FOLDER: &str = "/var/tmp";

static FILE: LazyLock<Option<File>> = LazyLock::new(|| create().inspect_err(warn).ok());
static SPACE: Mutex<Space> = Mutex::new(Space { end: 0, free: BTreeMap::new() });

/// A part of the file. It is used again once it has been dropped.
pub struct Slot {
    start: u64,
    length: usize,
}

impl Slot {
    /// `None` if there is no file, or its disk is full.
    pub fn write(bytes: &[u8]) -> Option<Self> {
        let file = FILE.as_ref()?;
        let slot = Self { start: space().take(bytes.len()), length: bytes.len() };
        file.write_all_at(bytes, slot.start).inspect_err(warn).ok().map(|()| slot)
    }

    /// Panics if the disk fails. The state is then lost, and the next start makes it again.
    pub fn read(&self) -> Vec<u8> {
        let mut bytes = vec![0; self.length];
        let file = FILE.as_ref().expect("a slot has been written to it");
        file.read_exact_at(&mut bytes, self.start).expect("the disk that holds TMPDIR can be read");
        bytes
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        space().give_back(self.start, self.length);
    }
}

#[derive(Default)]
struct Space {
    end: u64,
    /// The starts of the unused slots of each size.
    free: BTreeMap<usize, Vec<u64>>,
}

impl Space {
    fn take(&mut self, length: usize) -> u64 {
        let size = size_for(length);
        self.free.get_mut(&size).and_then(Vec::pop).unwrap_or_else(|| {
            self.end += size as u64;
            self.end - size as u64
        })
    }

    fn give_back(&mut self, start: u64, length: usize) {
        self.free.entry(size_for(length)).or_default().push(start);
    }
}

/// There are only four sizes from each power of two to the next, so a freed slot soon fits other bytes.
fn size_for(length: usize) -> usize {
    length.next_multiple_of(length.next_power_of_two().div_ceil(8))
}

fn space() -> MutexGuard<'static, Space> {
    SPACE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn create() -> io::Result<File> {
    match std::env::var_os("TMPDIR") {
        Some(_) => tempfile::tempfile(),
        None => tempfile::tempfile_in(USUAL_FOLDER).or_else(|_| tempfile::tempfile()),
    }
}

fn warn(cause: &io::Error) {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        tracing::warn!(
            "cannot keep old state in a temporary file: {cause}. It stays in memory, which may take twice as much; \
            set TMPDIR to a folder that exists and has room"
        );
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_stops_growing_when_as_much_goes_as_comes() {
        let mut space = Space::default();
        let mut end_after_a_round = |longer_by: usize| {
            let slots =
                Vec::from_iter((1..9000).map(|step| 1 + (step + longer_by) % 8999).map(|it| (space.take(it), it)));
            slots.into_iter().for_each(|(start, length)| space.give_back(start, length));
            space.end
        };
        let first = end_after_a_round(0);
        assert_eq!(end_after_a_round(77), first);
        assert!(first < (1..9000).sum::<u64>() * 5 / 4);
    }
}
