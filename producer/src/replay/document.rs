//! Loads one document in three passes: a scan of its bytes, a survey of its columns and dates, and then its records.
//!
//! So a file that is damaged or ambiguous is refused before any of it is stored. Of a pipe, the
//! first two passes read only as much as they need.

use std::cell::RefCell;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::time::Duration;

use encoding_rs::{Encoding, UTF_8};
use tubeflow_events::{Error, Explain, Result, Stop};
use xxhash_rust::xxh3::Xxh3;

use super::content::{Content, Watched};
use super::names::Name;
use super::survey;
use super::{Account, Options, emit};
use crate::formats::{self, Catalog, Detected, Format, Origin, Record};
use crate::text::{EncodingDetector, decoded};
use crate::{ColumnChoice, Event, Outlet};

pub const FORMATS: &str = "tubeflow reads tables, JSON, feeds and networks of videos; see `tubeflow replay --help`. \
    If its columns have unusual names, pass --column video_id=NAME and so on";
/// So much of the start is used to recognise the format.
const HEAD: usize = 1 << 20;
/// A pipe that stays silent for so long has sent all it has for now.
pub const PATIENCE: Duration = Duration::from_millis(100);

#[derive(PartialEq)]
pub enum Loaded {
    Recognised,
    Unknown,
}

pub fn unreadable(name: &Name) -> Error {
    Error::new(format!("cannot read {}", name.shown)).hint("it is damaged or incomplete; fetch or copy it again")
}

/// A file that the user named must be read. One that merely lies in a folder gets a warning.
pub fn pass_over(error: Error, name: &Name, outlet: &dyn Outlet) -> Result<Loaded> {
    if name.is_named {
        return Err(error);
    }
    outlet.report(Event::Warning(format!("skipped: {}", error.message())));
    Ok(Loaded::Unknown)
}

/// The digest by which `forget` finds a document's sources.
pub fn content_digest(content: &mut dyn Content, name: &Name) -> Result<i64> {
    let mut digest = Xxh3::new();
    let read = content
        .open()
        .and_then(|bytes| io::copy(&mut Watched(bytes, |chunk: &[u8]| digest.update(chunk)), &mut io::sink()));
    read.explain(|| unreadable(name)).map(|_| digest.digest128() as i64)
}

pub struct Loader<'a> {
    pub options: &'a Options,
    pub outlet: &'a dyn Outlet,
    pub stop: &'a Stop,
    pub on_account: &'a dyn Fn(Account),
    /// The choices of columns that no document has had a column for yet.
    pub unapplied: &'a RefCell<Vec<ColumnChoice>>,
}

impl Loader<'_> {
    pub fn load(&self, content: &mut dyn Content, name: &Name, origin: Origin) -> Result<Loaded> {
        let (shown, outlet) = (&name.shown, self.outlet);
        let scan = Scan::of(content, origin, self.options, self.stop).explain(|| unreadable(name))?;
        match &scan.detected {
            Detected::Format(format) => {
                let Scan { encoding, digest, .. } = scan;
                let document = Document {
                    name,
                    format,
                    origin,
                    encoding,
                    digest,
                    head: &scan.head,
                    options: self.options,
                    stop: self.stop,
                };
                if let Some(what) = format.passes_over() {
                    outlet.report(Event::Notice(format!("passed over the {what} in {shown}")));
                }
                if scan.is_guessed {
                    let notice =
                        format!("read {shown} as {}; if its text looks wrong, pass --encoding", encoding.name());
                    outlet.report(Event::Notice(notice));
                }
                self.load_records(&document, content)?;
            }
            Detected::Companion => {}
            Detected::Empty => {
                outlet.report(Event::Warning(format!("{shown} gives no reading and no link: it holds no records")))
            }
            Detected::Unused(what) => (self.on_account)(Account::of_unused(name, what)),
            Detected::WithoutIds(header) => {
                return Err(Error::new(format!("{shown} has no id column"))
                    .because(format!("its columns are {}", &header[..header.floor_char_boundary(300)]))
                    .hint("pass --column video_id=NAME, or export it again with the videos' ids or addresses"));
            }
            Detected::Unknown => {
                return pass_over(
                    Error::new(format!("cannot recognise the format of {shown}")).hint(FORMATS),
                    name,
                    outlet,
                );
            }
        }
        Ok(Loaded::Recognised)
    }

    /// A document that is refused has an account too, with its columns.
    fn load_records(&self, document: &Document, content: &mut dyn Content) -> Result<()> {
        let mut catalog = Catalog::new(&self.options.columns);
        let loaded = survey::of(document, content, &mut catalog, self.outlet).and_then(|survey| {
            let figures = emit::all(document, content, &survey, &mut catalog, self.outlet)
                .explain(|| unreadable(document.name))?;
            Ok(figures.map(|figures| Account::of_loaded(document, &catalog, survey, figures)))
        });
        self.unapplied.borrow_mut().retain(|choice| !catalog.applies(choice));
        let account = loaded.inspect_err(|_| (self.on_account)(Account::of_refused(document, &catalog)))?;
        account.into_iter().for_each(self.on_account);
        Ok(())
    }
}

/// What the first pass finds.
struct Scan {
    encoding: &'static Encoding,
    is_guessed: bool,
    head: Vec<u8>,
    detected: Detected,
    /// Of all the bytes. Unknown for a pipe.
    digest: Option<u128>,
}

impl Scan {
    fn of(content: &mut dyn Content, origin: Origin, options: &Options, stop: &Stop) -> io::Result<Self> {
        let pipe = content.pipe();
        let mut bytes = content.open()?;
        let (mut detector, mut digest) = (EncodingDetector::default(), Xxh3::new());
        let (mut start, mut chunk) = (Vec::new(), vec![0; 1 << 16]);
        loop {
            if stop.is_requested() {
                return Err(io::Error::other("stopped"));
            }
            let length = bytes.read(&mut chunk)?;
            digest.update(&chunk[..length]);
            detector.feed(&chunk[..length]);
            start.extend(chunk[..length].iter().take(HEAD - start.len()));
            let is_final = length == 0 || pipe.is_some() && start.len() == HEAD;
            if is_final || pipe.as_ref().is_some_and(|pipe| pipe.is_idle(PATIENCE)) {
                let given = options.hints.encoding.filter(|_| !detector.is_surely_unicode());
                let known = if origin == Origin::Text { given.or(detector.unicode()) } else { Some(UTF_8) };
                let encoding = known.unwrap_or_else(|| detector.code_page());
                let mut head = Vec::new();
                decoded(&start[..], encoding).read_to_end(&mut head)?;
                let detected = formats::detect(&head, origin, &options.columns);
                if is_final || matches!(detected, Detected::Format(_)) && head.ends_with(b"\n") {
                    let digest = pipe.is_none().then(|| digest.digest128());
                    return Ok(Self { encoding, is_guessed: known.is_none(), head, detected, digest });
                }
            }
        }
    }
}

pub struct Document<'a> {
    pub name: &'a Name,
    pub format: &'a Format,
    pub origin: Origin,
    pub encoding: &'static Encoding,
    /// Of all the bytes. Unknown for a pipe.
    pub digest: Option<u128>,
    pub head: &'a [u8],
    pub options: &'a Options,
    stop: &'a Stop,
}

impl Document<'_> {
    pub fn read(
        &self,
        bytes: impl Read,
        catalog: &mut Catalog,
        mut visit: impl FnMut(Record) -> ControlFlow<()>,
    ) -> io::Result<()> {
        let text = decoded(bytes, self.encoding);
        self.format.read(text, catalog, |record| {
            if self.stop.is_requested() { ControlFlow::Break(()) } else { visit(record) }
        })?;
        if self.stop.is_requested() { Err(io::Error::other("stopped")) } else { Ok(()) }
    }
}
