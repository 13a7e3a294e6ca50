//! Finds the documents in paths, folders and archives.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use tubeflow_events::{Batch, Error, Explain, Result, SourceId, Stop};
use zip::ZipArchive;

use super::Hints;
use super::content::{Allowance, Content, Gunzipped, ZipEntry};
use super::document::{self, Loaded, unreadable};
use super::names::{Name, is_litter};
use super::pipe::Pipe;
use crate::{Event, Outlet};

const DEEPEST_ARCHIVE: usize = 4;

pub fn all(paths: &[PathBuf], hints: &Hints, outlet: &dyn Outlet, stop: &Stop) {
    let listed: Vec<_> = paths.iter().map(|path| (path, list(path, outlet))).collect();
    let size = |file: &PathBuf| fs::metadata(file).map_or(0, |metadata| metadata.len());
    let total = listed.iter().flat_map(|(_, files)| files).map(size).sum();
    let progress = Progress { outlet, total, done: Cell::new(0), file: RefCell::new(None) };
    let walk = Walk { hints, outlet: &progress, stop, found: Cell::new(false), allowance: Allowance::default() };
    for (path, files) in listed {
        walk.found.set(false);
        for file in files.iter().take_while(|_| !stop.is_requested()) {
            let name = if file == Path::new("-") { Name::stdin() } else { Name::of(file, file == path) };
            match open(file, stop) {
                Ok((mut content, position)) => {
                    walk.allowance
                        .renew(position.as_ref().and_then(|file| file.metadata().ok()).map(|file| file.len()));
                    progress.file.replace(position);
                    walk.visit(&mut *content, &name, 0);
                }
                Err(cause) => {
                    walk.fail(Error::new(format!("cannot open {}", name.shown)).because(cause).hint(CHECK_PATH))
                }
            }
            progress.done.update(|done| done + size(file));
        }
        if !walk.found.get() && !stop.is_requested() {
            let error = Error::new(format!("found nothing to read in {}", path.display()));
            outlet.report(Event::Failure(error.hint(document::FORMATS)));
        }
    }
    if !stop.is_requested() {
        // There is no more backlog.
        outlet.deliver(Batch::default());
    }
}

const CHECK_PATH: &str = "check the path, and that you may read it";

/// The files in a folder and below it, by name. Anything else is listed as itself.
fn list(path: &Path, outlet: &dyn Outlet) -> Vec<PathBuf> {
    let (mut files, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![path.to_owned()]);
    while let Some(next) = waiting.pop() {
        if !next.is_dir() || next == Path::new("-") {
            // A socket or a pipe that lies in a folder was not asked for, and might never end.
            files.extend((next == path || next.is_file() || !next.exists()).then_some(next));
        } else if seen.insert(next.canonicalize().ok()) {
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

/// For a regular file it also returns a second handle, which shows how far the first has been read.
fn open(path: &Path, stop: &Stop) -> io::Result<(Box<dyn Content>, Option<File>)> {
    let is_stdin = path == Path::new("-");
    let mut file = if is_stdin { io::stdin().as_fd().try_clone_to_owned()?.into() } else { File::open(path)? };
    if file.metadata()?.is_file() && file.stream_position()? == 0 {
        let position = file.try_clone()?;
        Ok((Box::new(file), Some(position)))
    } else {
        Ok((Box::new(Pipe::new(file, stop)?), None))
    }
}

struct Walk<'a> {
    hints: &'a Hints,
    outlet: &'a dyn Outlet,
    stop: &'a Stop,
    /// Something was loaded, knowingly passed over, or reported as failed.
    found: Cell<bool>,
    allowance: Allowance,
}

impl Walk<'_> {
    fn visit(&self, content: &mut dyn Content, name: &Name, depth: usize) {
        if let Err(error) = self.unpack(content, name, depth) {
            self.fail(error);
        }
    }

    fn fail(&self, error: Error) {
        self.found.set(true);
        if !self.stop.is_requested() {
            self.outlet.report(Event::Failure(error));
        }
    }

    fn unpack(&self, content: &mut dyn Content, name: &Name, depth: usize) -> Result<()> {
        let mut magic = Vec::new();
        content.open().and_then(|bytes| bytes.take(4).read_to_end(&mut magic)).explain(|| unreadable(name))?;
        match magic[..] {
            [0x1f, 0x8b, ..] | [b'P', b'K', 3 | 5, 4 | 6] if depth == DEEPEST_ARCHIVE => {
                Err(Error::new(format!("cannot read {}", name.shown))
                    .because(format!("archives are nested more than {DEEPEST_ARCHIVE} deep"))
                    .hint("unpack the outer ones first"))
            }
            [0x1f, 0x8b, ..] => self.unpack(&mut Gunzipped(content, &self.allowance), name, depth + 1),
            [b'P', b'K', 3 | 5, 4 | 6] => self.unzip(content, name, depth + 1),
            _ => {
                let loaded = document::load(content, name, self.hints, self.outlet, self.stop)?;
                self.found.update(|found| found || loaded == Loaded::Recognised);
                Ok(())
            }
        }
    }

    fn unzip(&self, content: &mut dyn Content, name: &Name, depth: usize) -> Result<()> {
        let file = content.to_file().explain(|| unreadable(name))?;
        let mut archive = ZipArchive::new(BufReader::new(file)).explain(|| unreadable(name))?;
        if archive.index_for_name("[Content_Types].xml").is_some() || archive.index_for_name("mimetype").is_some() {
            let error = Error::new(format!("{} is an office document", name.shown)).hint("save the sheet as CSV");
            return document::pass_over(error, name, self.outlet).map(drop);
        }
        for index in (0..archive.len()).take_while(|_| !self.stop.is_requested() && !self.allowance.is_spent()) {
            let entry = archive.by_index_raw(index).explain(|| unreadable(name))?;
            let (path, is_file) = (String::from_utf8_lossy(entry.name_raw()).into_owned(), entry.is_file());
            drop(entry);
            if is_file && !path.split(['/', '\\']).any(is_litter) {
                self.visit(&mut ZipEntry(&mut archive, index, &self.allowance), &name.entry(&path), depth);
            }
        }
        Ok(())
    }
}

/// Reports, with each batch, how many bytes of the files have been loaded.
struct Progress<'a> {
    outlet: &'a dyn Outlet,
    total: u64,
    done: Cell<u64>,
    file: RefCell<Option<File>>,
}

impl Outlet for Progress<'_> {
    fn deliver(&self, batch: Batch) {
        self.outlet.deliver(batch);
        let in_file = self.file.borrow_mut().as_mut().and_then(|file| file.stream_position().ok());
        self.report(Event::Progress { done: self.done.get() + in_file.unwrap_or(0), total: self.total });
    }

    fn has(&self, source: SourceId) -> bool {
        self.outlet.has(source)
    }

    fn report(&self, event: Event) {
        self.outlet.report(event);
    }
}
