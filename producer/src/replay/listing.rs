//! Finds the files in the paths that the user has given.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use tubeflow_events::Error;

use super::names::is_litter;
use crate::Event;
use crate::outlet::Outlet;

pub const CHECK_PATH: &str = "check the path, and that you may read it";

/// Files, with the path that the user has given for them, if that must have something to read.
pub type Listed<'a> = Vec<(Option<&'a PathBuf>, Vec<PathBuf>)>;

pub fn list_all<'a>(paths: &'a [PathBuf], outlet: &dyn Outlet) -> Listed<'a> {
    paths.iter().map(|path| (Some(path), list(path, outlet, &mut |_| ()))).collect()
}

/// The files in a folder and below it, by name. Anything else is listed as itself.
///
/// `on_folder` is shown each folder before that is read.
pub fn list(path: &Path, outlet: &dyn Outlet, on_folder: &mut dyn FnMut(&Path)) -> Vec<PathBuf> {
    let (mut files, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![path.to_owned()]);
    while let Some(next) = waiting.pop() {
        if !next.is_dir() || next == Path::new("-") {
            // A socket or a pipe that lies in a folder was not asked for, and might never end.
            files.extend((next == path || next.is_file() || !next.exists()).then_some(next));
        } else if seen.insert(next.canonicalize().ok()) {
            on_folder(&next);
            match fs::read_dir(&next).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
                Ok(entries) => {
                    let kept = entries.iter().filter(|entry| !is_litter(&entry.file_name().to_string_lossy()));
                    waiting.extend(kept.map(fs::DirEntry::path));
                }
                Err(cause) => outlet.report(Event::Failure(
                    Error::new(format!("cannot list {}", next.display())).because(cause).hint(CHECK_PATH),
                )),
            }
        }
    }
    files.sort();
    files
}
