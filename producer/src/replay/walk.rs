//! Finds the documents in a file, which may be compressed or an archive.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::fd::AsFd;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use tubeflow_events::{Error, Result, Stop};
use zip::ZipArchive;

use super::allowance::Allowance;
use super::container::Container;
use super::content::{Content, Decompressed, Scratch, Zip, ZipEntry};
use super::document;
use super::listing::CHECK_PATH;
use super::names::{Name, is_litter_path};
use super::obstacle::{explained, unreadable};
use super::pipe::Pipe;
use super::sheets::Workbook;
use super::sqlite::{self, Database};
use super::steady_file::SteadyFile;
use super::tar_archive::TarListing;
use super::writers::Writers;
use crate::Event;
use crate::formats::Origin;

const DEEPEST_ARCHIVE: usize = 4;
const PARQUET_REMEDY: &str =
    "if it is damaged, fetch or copy it again; if it is packed with Brotli or LZO, write it with Snappy or zstd";

/// What the walk comes upon, in the order in which it does.
pub enum Found<'a> {
    /// The file is still being written, and the walk is about to wait for it.
    Writer,
    /// A second handle on a regular file, which shows how far it has been read.
    Position(File),
    Document(&'a mut dyn Content, &'a Name, Origin),
    /// A failure, or a warning about something that is passed over.
    Trouble(Event),
}

pub fn file(path: &Path, name: Name, writers: &mut Writers, stop: &Stop, visitor: &dyn Fn(Found)) {
    let shown = name.shown.clone();
    let walk = || {
        let is_stdin = path == Path::new("-");
        let mut file = if is_stdin { io::stdin().as_fd().try_clone_to_owned()?.into() } else { File::open(path)? };
        if !file.metadata()?.is_file() || file.stream_position()? > 0 {
            Walk { visitor, stop, allowance: Allowance::for_pipe() }.visit(&mut Pipe::new(file, stop)?, &name, 0);
            return Ok(());
        }
        visitor(Found::Position(file.try_clone()?));
        let mut file = SteadyFile::open(file, path, writers, stop, &|| visitor(Found::Writer))?;
        let name = if is_stdin { name } else { name.lying_at(path) };
        let walk = Walk { visitor, stop, allowance: Allowance::for_file(file.length()) };
        walk.visit(&mut file, &name, 0);
        file.doubt().into_iter().for_each(|doubt| walk.warn(format!("{} {doubt}", name.shown)));
        Ok(())
    };
    if let Err(cause) = walk() {
        let error = Error::new(format!("cannot open {shown}")).hint(CHECK_PATH);
        visitor(Found::Trouble(Event::Failure(explained(error, &cause))));
    }
}

struct Walk<'a> {
    visitor: &'a dyn Fn(Found),
    stop: &'a Stop,
    allowance: Allowance,
}

impl Walk<'_> {
    fn visit(&self, content: &mut dyn Content, name: &Name, depth: usize) {
        if let Err(error) = self.unpack(content, name, depth) {
            self.fail(error);
        }
    }

    fn fail(&self, error: Error) {
        (self.visitor)(Found::Trouble(Event::Failure(error)));
    }

    fn warn(&self, warning: String) {
        (self.visitor)(Found::Trouble(Event::Warning(warning)));
    }

    fn unpack(&self, content: &mut dyn Content, name: &Name, depth: usize) -> Result<()> {
        match Container::of(content).map_err(|cause| unreadable(name, cause))? {
            None => {
                (self.visitor)(Found::Document(content, name, Origin::Text));
                Ok(())
            }
            Some(_) if depth == DEEPEST_ARCHIVE => Err(Error::new(format!("cannot read {}", name.shown))
                .because(format!("archives are nested more than {DEEPEST_ARCHIVE} deep"))
                .hint("unpack the outer ones first")),
            Some(Container::Compressed(codec)) => {
                self.unpack(&mut Decompressed(content, codec, self.allowance.meter(0)), name, depth + 1)
            }
            Some(Container::Zip) => self.unzip(content, name, depth + 1).map_err(|cause| unreadable(name, cause)),
            Some(Container::Tar) => self.untar(content, name, depth + 1).map_err(|cause| unreadable(name, cause)),
            Some(Container::Sqlite) => self.tables(content, name, depth).map_err(|cause| unreadable(name, cause)),
            Some(Container::Parquet) => {
                let (mut text, meter) = (Scratch::default(), self.allowance.meter(0));
                let mut convert =
                    |file| unless_it_panics(|| super::parquet::write_json_lines(file, meter.pass(&mut text)));
                content.with_file(&mut convert).map_err(|cause| {
                    explained(Error::new(format!("cannot read {}", name.shown)).hint(PARQUET_REMEDY), &cause)
                })?;
                (self.visitor)(Found::Document(&mut text, name, Origin::Parquet));
                Ok(())
            }
        }
    }

    fn unzip(&self, content: &mut dyn Content, name: &Name, depth: usize) -> io::Result<()> {
        let (mut archive, shown) = (ZipArchive::new(content.seekable()?)?, &name.shown);
        if archive.index_for_name("xl/workbook.xml").is_some() {
            return self.sheets(archive, name);
        }
        if archive.index_for_name("[Content_Types].xml").is_some() || archive.index_for_name("mimetype").is_some() {
            let error = Error::new(format!("{shown} is an office document")).hint("save the sheet as CSV or xlsx");
            (self.visitor)(Found::Trouble(document::pass_over(error, name).unwrap_or_else(Event::Failure)));
            return Ok(());
        }
        if archive.offset() > 0 {
            self.fail(
                Error::new(format!("cannot read all of {shown}"))
                    .because("it is several zip archives joined together, and only the last is read")
                    .hint("replay each of them by itself"),
            );
        }
        if archive.has_duplicate_names() {
            self.warn(format!("skipped: {shown} has entries of the same name, of which only the last is read"));
        }
        let mut files = Vec::new();
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index)?;
            let path = String::from_utf8_lossy(entry.name_raw());
            if entry.is_symlink() && !is_litter_path(&path) {
                self.warn(format!("skipped: {} is a link", name.entry(&path).shown));
            } else if entry.is_file() && !is_litter_path(&path) {
                // All are paid for before the first is loaded.
                self.allowance.spend(entry.size())?;
                files.push((index, name.entry(&path), self.allowance.meter(entry.size())));
            }
        }
        for (index, name, meter) in files.into_iter().take_while(|_| !self.stop.is_requested()) {
            self.visit(&mut ZipEntry(&mut archive, index, meter), &name, depth);
        }
        Ok(())
    }

    fn untar(&self, content: &mut dyn Content, name: &Name, depth: usize) -> io::Result<()> {
        let listing = TarListing::of(content, &self.allowance, self.stop)?;
        for (path, target) in &listing.broken_links {
            self.warn(format!(
                "skipped: {} is a link to {target}, which is not in the archive",
                name.entry(path).shown
            ));
        }
        if listing.has_remainder {
            self.warn(format!("skipped: what follows the end of the archive in {}", name.shown));
        }
        listing.read(content, self.stop, |entry, paths| {
            let mut bytes = Scratch::copy_of(entry)?;
            paths.iter().for_each(|path| self.visit(&mut bytes, &name.entry(path), depth));
            Ok(())
        })
    }

    fn sheets(&self, mut archive: Zip, name: &Name) -> io::Result<()> {
        // This checks the checksums, and that the workbook's texts are not too many to hold in memory.
        let in_memory = Allowance::for_memory();
        for index in 0..archive.len() {
            let is_streamed = archive.by_index_raw(index)?.name_raw().starts_with(b"xl/worksheets/");
            let meter = if is_streamed { &self.allowance } else { &in_memory }.meter(0);
            io::copy(&mut ZipEntry(&mut archive, index, meter).open()?, &mut io::sink())?;
        }
        let sheets = unless_it_panics(|| {
            let mut workbook = Workbook::open(archive.into_inner())?;
            self.as_csv(workbook.sheet_names(), name, |sheet, out| workbook.write_csv(sheet, out))
        })?;
        self.visit_tables(sheets, name, Origin::Sheet);
        Ok(())
    }

    fn tables(&self, content: &mut dyn Content, name: &Name, depth: usize) -> io::Result<()> {
        let log = name.path.as_ref().filter(|_| depth == 0).and_then(|path| sqlite::log_of(path.as_ref()));
        let tables = unless_it_panics(|| {
            let database = Database::copy_of(content.open()?, log.as_deref())?;
            self.as_csv(database.table_names()?, name, |table, out| database.write_csv(table, out))
        })?;
        self.visit_tables(tables, name, Origin::Sqlite);
        Ok(())
    }

    /// The sheets or tables that have cells, each with its name inside `file`.
    fn as_csv(
        &self,
        tables: Vec<String>,
        file: &Name,
        mut write_csv: impl FnMut(&str, &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Vec<(Name, Scratch)>> {
        let mut texts = Vec::new();
        for table in tables {
            let mut text = Scratch::default();
            write_csv(&table, &mut self.allowance.meter(0).pass(&mut text))?;
            texts.extend((!text.is_empty()?).then_some((file.entry(&table), text)));
        }
        Ok(texts)
    }

    /// Each sheet or table that has cells is a document. The only one goes by the file's name.
    fn visit_tables(&self, mut tables: Vec<(Name, Scratch)>, name: &Name, origin: Origin) {
        match &mut tables[..] {
            [] => tables.push((name.clone(), Scratch::default())),
            [(only, _)] => *only = name.clone(),
            _ => {}
        }
        for (name, mut text) in tables.into_iter().take_while(|_| !self.stop.is_requested()) {
            (self.visitor)(Found::Document(&mut text, &name, origin));
        }
    }
}

/// The libraries for xlsx, SQLite and Parquet panic on some kinds of damage.
fn unless_it_panics<T>(convert: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    catch_unwind(AssertUnwindSafe(convert)).unwrap_or_else(|_| Err(io::Error::other("its structure is not valid")))
}
