//! Tells without reading it that a file is as it was when it was loaded, and would be read in the same way.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::LazyLock;

use tubeflow_events::{FileStamp, Time};
use xxhash_rust::xxh3::xxh3_64;

use super::names::Name;
use super::{Options, sqlite};

/// Some file systems keep times in steps of two seconds, so a file that is younger may change and keep its times.
const LEAST_AGE_SECONDS: i64 = 3;

static PROGRAM: LazyLock<Option<String>> = LazyLock::new(|| {
    let file = std::env::current_exe().and_then(fs::metadata).ok()?;
    Some(format!("{} {} {}.{}", env!("CARGO_PKG_VERSION"), file.len(), file.mtime(), file.mtime_nsec()))
});

/// Differs between any two builds of the running program, of which one may read or compute otherwise than the other.
pub fn program_stamp() -> Option<&'static str> {
    PROGRAM.as_deref()
}

/// Without its sources. `None` for a pipe, and for a file that has only just been written, and for a database
/// whose newest rows lie beside it.
pub fn of(path: &Path, name: &Name, options: &Options) -> Option<FileStamp> {
    let file = fs::metadata(path).ok().filter(|file| file.is_file() && path != Path::new("-"))?;
    let (state, changed) =
        ((file.ino(), file.len(), file.mtime(), file.mtime_nsec()), (file.ctime(), file.ctime_nsec()));
    let reading = (program_stamp()?, name.meaning(), &options.hints, &options.columns, options.on_chart);
    let digest = |text: String| xxh3_64(text.as_bytes()) as i64;
    (Time::now().0 - file.ctime() >= LEAST_AGE_SECONDS && sqlite::log_of(path).is_none()).then(|| FileStamp {
        path: digest(format!("{:?}", name.meaning())),
        stamp: digest(format!("{state:?} {changed:?} {reading:?}")),
        sources: Vec::new(),
    })
}
