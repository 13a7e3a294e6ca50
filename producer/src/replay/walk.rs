//! Finds the documents in paths, folders and archives.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufReader, Seek};
use std::os::fd::AsFd;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use tubeflow_events::{Batch, Error, Explain, Parcel, Result, SourceId, Stop};
use zip::ZipArchive;

use super::container::Container;
use super::content::{Allowance, Allowed, Content, Decompressed, ZipEntry, scratch_file};
use super::document::{self, Loaded, unreadable};
use super::names::{Name, is_litter};
use super::pipe::Pipe;
use super::sheets::Workbook;
use crate::formats::Origin;
use crate::{Event, Outlet};

const DEEPEST_ARCHIVE: usize = 4;

/// Does its work on one document, and reports to the outlet that it is given.
type Visitor<'a> = &'a dyn Fn(&mut dyn Content, &Name, Origin, &dyn Outlet) -> Result<Loaded>;

/// Files, with the path that the user has given for them, if that must have something to read.
pub type Listed<'a> = Vec<(Option<&'a PathBuf>, Vec<PathBuf>)>;

pub fn list_all<'a>(paths: &'a [PathBuf], outlet: &dyn Outlet) -> Listed<'a> {
    paths.iter().map(|path| (Some(path), list(path, outlet))).collect()
}

pub fn all(listed: Listed, outlet: &dyn Outlet, stop: &Stop, visitor: Visitor) {
    let size = |file: &PathBuf| fs::metadata(file).map_or(0, |metadata| metadata.len());
    let total = listed.iter().flat_map(|(_, files)| files).map(size).sum();
    let progress = Progress { outlet, total, done: Cell::new(0), file: RefCell::new(None) };
    let walk = Walk { visitor, outlet: &progress, stop, found: Cell::new(false), allowance: Allowance::default() };
    for (path, files) in listed {
        walk.found.set(false);
        for file in files.iter().take_while(|_| !stop.is_requested()) {
            let name = if file == Path::new("-") { Name::stdin() } else { Name::of(file, Some(file) == path) };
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
        if let Some(path) = path.filter(|_| !walk.found.get() && !stop.is_requested()) {
            let error = Error::new(format!("found nothing to read in {}", path.display()));
            outlet.report(Event::Failure(error.hint(document::FORMATS)));
        }
    }
    if !stop.is_requested() {
        // There is no more backlog.
        outlet.deliver(Batch::default());
    }
}

const PARQUET_REMEDY: &str =
    "if it is damaged, fetch or copy it again; if it is packed with Brotli or LZO, write it with Snappy or zstd";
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
    visitor: Visitor<'a>,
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

    fn goes_on(&self) -> bool {
        !self.stop.is_requested() && !self.allowance.is_spent()
    }

    fn unpack(&self, content: &mut dyn Content, name: &Name, depth: usize) -> Result<()> {
        match Container::of(content).explain(|| unreadable(name))? {
            None => self.document(content, name, Origin::Text),
            Some(_) if depth == DEEPEST_ARCHIVE => Err(Error::new(format!("cannot read {}", name.shown))
                .because(format!("archives are nested more than {DEEPEST_ARCHIVE} deep"))
                .hint("unpack the outer ones first")),
            Some(Container::Compressed(codec)) => {
                self.unpack(&mut Decompressed(content, codec, &self.allowance), name, depth + 1)
            }
            Some(Container::Zip) => self.unzip(content, name, depth + 1),
            Some(Container::Tar) => self.untar(content, name, depth + 1).explain(|| unreadable(name)),
            Some(Container::Parquet) => {
                let mut text = scratch_file();
                let convert =
                    || super::parquet::write_json_lines(content.to_file()?, Allowed(&mut text, &self.allowance));
                unless_it_panics(convert).explain(|| unreadable(name).hint(PARQUET_REMEDY))?;
                self.document(&mut text, name, Origin::Parquet)
            }
        }
    }

    fn document(&self, content: &mut dyn Content, name: &Name, origin: Origin) -> Result<()> {
        let loaded = (self.visitor)(content, name, origin, self.outlet)?;
        self.found.update(|found| found || loaded == Loaded::Recognised);
        Ok(())
    }

    fn unzip(&self, content: &mut dyn Content, name: &Name, depth: usize) -> Result<()> {
        let file = content.to_file().explain(|| unreadable(name))?;
        let mut archive = ZipArchive::new(BufReader::new(file)).explain(|| unreadable(name))?;
        if archive.index_for_name("xl/workbook.xml").is_some() {
            return self.sheets(archive, name).explain(|| unreadable(name));
        }
        if archive.index_for_name("[Content_Types].xml").is_some() || archive.index_for_name("mimetype").is_some() {
            let error =
                Error::new(format!("{} is an office document", name.shown)).hint("save the sheet as CSV or xlsx");
            return document::pass_over(error, name, self.outlet).map(drop);
        }
        for index in (0..archive.len()).take_while(|_| self.goes_on()) {
            let entry = archive.by_index_raw(index).explain(|| unreadable(name))?;
            let (path, is_file) = (String::from_utf8_lossy(entry.name_raw()).into_owned(), entry.is_file());
            drop(entry);
            if is_file && !is_litter_path(&path) {
                self.visit(&mut ZipEntry(&mut archive, index, &self.allowance), &name.entry(&path), depth);
            }
        }
        Ok(())
    }

    /// A compressed tar archive shows damage only at its end, so it is read through once before any entry is loaded.
    fn check_tar(&self, content: &mut dyn Content) -> io::Result<()> {
        let mut archive = tar::Archive::new(content.open()?);
        for entry in archive.entries()?.take_while(|_| !self.stop.is_requested()) {
            entry?;
        }
        // The archive ends with two blocks of zeros, of which one has been read.
        if !self.stop.is_requested() && io::copy(&mut archive.into_inner(), &mut io::sink())? == 0 {
            return Err(io::Error::other("the tar archive is cut off"));
        }
        Ok(())
    }

    fn untar(&self, content: &mut dyn Content, name: &Name, depth: usize) -> io::Result<()> {
        self.check_tar(content)?;
        for entry in tar::Archive::new(content.open()?).entries()?.take_while(|_| self.goes_on()) {
            let entry = entry?;
            let path = String::from_utf8_lossy(&entry.path_bytes()).trim_start_matches("./").to_owned();
            if entry.header().entry_type().is_file() && !is_litter_path(&path) {
                let mut bytes = scratch_file();
                io::copy(&mut Allowed(entry, &self.allowance), &mut bytes)?;
                self.visit(&mut bytes, &name.entry(&path), depth);
            }
        }
        Ok(())
    }

    /// Each sheet that has cells is a document. The only one goes by the workbook's name.
    fn sheets(&self, mut archive: ZipArchive<BufReader<File>>, name: &Name) -> io::Result<()> {
        // This checks the checksums, and that the workbook's texts are not too many to hold in memory.
        for index in 0..archive.len() {
            io::copy(&mut ZipEntry(&mut archive, index, &self.allowance).open()?, &mut io::sink())?;
        }
        let mut sheets = unless_it_panics(|| {
            let (mut workbook, mut sheets) = (Workbook::open(archive.into_inner().into_inner())?, Vec::new());
            for sheet in workbook.sheet_names() {
                let mut text = scratch_file();
                workbook.write_csv(&sheet, Allowed(&mut text, &self.allowance))?;
                sheets.extend((text.stream_position()? > 0).then_some((name.entry(&sheet), text)));
            }
            Ok(sheets)
        })?;
        match &mut sheets[..] {
            [] => sheets.push((name.clone(), scratch_file())),
            [(only, _)] => *only = name.clone(),
            _ => {}
        }
        for (name, mut text) in sheets.into_iter().take_while(|_| self.goes_on()) {
            self.document(&mut text, &name, Origin::Sheet).unwrap_or_else(|error| self.fail(error));
        }
        Ok(())
    }
}

fn is_litter_path(path: &str) -> bool {
    path.split(['/', '\\']).any(is_litter)
}

/// The libraries for xlsx and Parquet panic on some kinds of damage.
fn unless_it_panics<T>(convert: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    catch_unwind(AssertUnwindSafe(convert)).unwrap_or_else(|_| Err(io::Error::other("its structure is not valid")))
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
        self.deliver_parcel(batch.into());
    }

    fn deliver_parcel(&self, parcel: Parcel) {
        self.outlet.deliver_parcel(parcel);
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
