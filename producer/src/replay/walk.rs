//! Finds the documents in a file, which may be compressed or an archive.

use std::fs::File;
use std::io::{self, BufReader, Seek};
use std::os::fd::AsFd;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use tubeflow_events::{Error, Explain, Result, Stop};
use zip::ZipArchive;

use super::container::Container;
use super::content::{Allowance, Allowed, Content, Decompressed, ZipEntry, scratch_file};
use super::document::{self, unreadable};
use super::listing::CHECK_PATH;
use super::names::{Name, is_litter};
use super::pipe::Pipe;
use super::sheets::Workbook;
use crate::Event;
use crate::formats::Origin;

const DEEPEST_ARCHIVE: usize = 4;
const PARQUET_REMEDY: &str =
    "if it is damaged, fetch or copy it again; if it is packed with Brotli or LZO, write it with Snappy or zstd";

/// What the walk comes upon, in the order in which it does.
pub enum Found<'a> {
    /// A second handle on a regular file, which shows how far it has been read.
    Position(File),
    Document(&'a mut dyn Content, &'a Name, Origin),
    /// A failure, or a warning about something that is passed over.
    Trouble(Event),
}

pub fn file(path: &Path, name: &Name, stop: &Stop, visitor: &dyn Fn(Found)) {
    let walk = Walk { visitor, stop, allowance: Allowance::default() };
    match open(path, stop) {
        Ok((mut content, position)) => {
            walk.allowance.renew(position.as_ref().and_then(|file| file.metadata().ok()).map(|file| file.len()));
            position.into_iter().map(Found::Position).for_each(visitor);
            walk.visit(&mut *content, name, 0);
        }
        Err(cause) => walk.fail(Error::new(format!("cannot open {}", name.shown)).because(cause).hint(CHECK_PATH)),
    }
}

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

    fn goes_on(&self) -> bool {
        !self.stop.is_requested() && !self.allowance.is_spent()
    }

    fn unpack(&self, content: &mut dyn Content, name: &Name, depth: usize) -> Result<()> {
        match Container::of(content).explain(|| unreadable(name))? {
            None => {
                (self.visitor)(Found::Document(content, name, Origin::Text));
                Ok(())
            }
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
                (self.visitor)(Found::Document(&mut text, name, Origin::Parquet));
                Ok(())
            }
        }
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
            return document::pass_over(error, name).map(Found::Trouble).map(self.visitor);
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
            (self.visitor)(Found::Document(&mut text, &name, Origin::Sheet));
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
