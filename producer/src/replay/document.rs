//! Loads one document in three passes: a scan of its bytes, a survey of its columns and dates, and then its records.
//!
//! So a file that is damaged or ambiguous is refused before any of it is stored. Of a pipe, the
//! first two passes read only as much as they need.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use encoding_rs::{Encoding, UTF_8};
use tubeflow_events::{Error, Result, Stop};
use xxhash_rust::xxh3::Xxh3;

use super::content::{Content, Watched};
use super::names::Name;
use super::obstacle::unreadable;
use super::survey;
use super::{Account, Options, emit};
use crate::formats::json::Parsed;
use crate::formats::{self, Catalog, Detected, Format, Origin, Record};
use crate::outlet::Outlet;
use crate::text::{EncodingDetector, decoded};
use crate::{ColumnChoice, Event};

pub const FORMATS: &str = "tubeflow reads tables, JSON, feeds and networks of videos; see `tubeflow replay --help`. \
    If its columns have unusual names, pass --column video_id=NAME and so on, or --id-from COLUMNS if it has no ids";
/// So much of the start is used to recognise the format.
const HEAD: usize = 1 << 20;
/// A pipe that stays silent for so long has sent all it has for now.
pub const PATIENCE: Duration = Duration::from_millis(100);

pub enum Loaded {
    Recognised,
    /// It holds only this, which is not stored.
    PassedOver(&'static str),
    Unknown,
}

/// A file that the user named must be read. One that merely lies in a folder gets a warning.
pub fn pass_over(error: Error, name: &Name) -> Result<Event> {
    if name.is_named { Err(error) } else { Ok(Event::Warning(format!("skipped: {}", error.message()))) }
}

/// The digest by which `forget` finds a document's sources.
pub fn content_digest(content: &mut dyn Content) -> io::Result<i64> {
    let mut digest = Xxh3::new();
    io::copy(&mut Watched(content.open()?, |chunk: &[u8]| digest.update(chunk)), &mut io::sink())?;
    Ok(digest.digest128() as i64)
}

pub struct Loader<'a> {
    pub options: &'a Options,
    pub stop: &'a Stop,
    /// The choices of columns that no document has had a column for yet.
    pub unapplied: Mutex<Vec<ColumnChoice>>,
}

impl Loader<'_> {
    pub fn load(
        &self,
        content: &mut dyn Content,
        name: &Name,
        origin: Origin,
        outlet: &dyn Outlet,
        on_account: &dyn Fn(Account),
    ) -> Result<Loaded> {
        let shown = &name.shown;
        let scan = Scan::of(content, origin, self.options, self.stop).map_err(|cause| unreadable(name, cause))?;
        match &scan.detected {
            Detected::Format(format) => {
                let Scan { encoding, digest, .. } = scan;
                let parsed = scan.parse_if_small(&self.options.columns).map_err(|cause| unreadable(name, cause))?;
                let document = Document {
                    name,
                    format,
                    origin,
                    encoding,
                    digest,
                    head: &scan.head,
                    parsed,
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
                return self.load_records(&document, content, outlet, on_account);
            }
            Detected::Companion => return Ok(Loaded::PassedOver("a crawl's log or a list of categories")),
            Detected::Empty => {
                outlet.report(Event::Warning(format!("{shown} gives no reading and no link: it holds no records")))
            }
            Detected::Unused(what) => {
                on_account(Account::of_unused(name, what));
                return Ok(Loaded::PassedOver(what));
            }
            Detected::WithoutIds { header, id_from } => {
                return Err(Error::new(format!("{shown} has no id column"))
                    .because(format!("its columns are {}", &header[..header.floor_char_boundary(300)]))
                    .hint(format!(
                        "pass --id-from {} to tell its videos apart by those columns, or --column video_id=NAME if one \
                         has their ids or addresses",
                        formats::shell_word(id_from)
                    )));
            }
            // A database has tables for its own housekeeping.
            Detected::Unknown if origin == Origin::Sqlite && !name.is_named => {
                outlet.report(Event::Notice(format!("passed over {shown}, which is no table of videos or channels")));
                return Ok(Loaded::Unknown);
            }
            Detected::Unknown => {
                let error = Error::new(format!("cannot recognise the format of {shown}")).hint(FORMATS);
                outlet.report(pass_over(error, name)?);
                return Ok(Loaded::Unknown);
            }
        }
        Ok(Loaded::Recognised)
    }

    /// A document that is refused has an account too, with its columns.
    fn load_records(
        &self,
        document: &Document,
        content: &mut dyn Content,
        outlet: &dyn Outlet,
        on_account: &dyn Fn(Account),
    ) -> Result<Loaded> {
        let mut outcome = Loaded::Recognised;
        let mut catalog = Catalog::new(&self.options.columns);
        let loaded = survey::of(document, content, &mut catalog, outlet).and_then(|survey| {
            if let Some(what) = survey.passed_over.first().filter(|_| survey.is_passed_over) {
                outcome = Loaded::PassedOver(what);
            }
            let figures = emit::all(document, content, &survey, &mut catalog, outlet)
                .map_err(|cause| unreadable(document.name, cause))?;
            Ok(figures.map(|figures| Account::of_loaded(document, &catalog, survey, figures)))
        });
        self.unapplied.lock().unwrap_or_else(PoisonError::into_inner).retain(|choice| !catalog.has_use_for(choice));
        let account = loaded.inspect_err(|_| on_account(Account::of_refused(document, &catalog)))?;
        account.into_iter().for_each(on_account);
        Ok(outcome)
    }
}

/// What the first pass finds.
struct Scan {
    encoding: &'static Encoding,
    is_guessed: bool,
    head: Vec<u8>,
    /// The head is all there is.
    is_whole: bool,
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
            start.extend_from_slice(&chunk[..length.min(HEAD - start.len())]);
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
                    let is_whole = pipe.is_none() && start.len() < HEAD;
                    return Ok(Self { encoding, is_guessed: known.is_none(), head, is_whole, detected, digest });
                }
            }
        }
    }

    fn parse_if_small(&self, choices: &[ColumnChoice]) -> io::Result<Option<Parsed>> {
        match self.detected {
            Detected::Format(Format::Json { is_keyed }) if self.is_whole => {
                Parsed::of(&self.head, is_keyed, choices).map(Some)
            }
            _ => Ok(None),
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
    parsed: Option<Parsed>,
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
        let visit = |record: Record| if self.stop.is_requested() { ControlFlow::Break(()) } else { visit(record) };
        match &self.parsed {
            Some(parsed) => parsed.read(catalog, visit),
            None => self.format.read(decoded(bytes, self.encoding), self.digest.is_some(), catalog, visit)?,
        }
        if self.stop.is_requested() { Err(io::Error::other("stopped")) } else { Ok(()) }
    }
}
