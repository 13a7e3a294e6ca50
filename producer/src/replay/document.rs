//! Loads one document in up to three passes: its bytes, its dates, and then its records.
//!
//! So a file that is damaged or ambiguous is refused before any of it is stored. Of a pipe, the
//! first two passes read only as much as they need.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::time::Duration;

use encoding_rs::Encoding;
use tubeflow_events::wire::Decoded;
use tubeflow_events::{Error, Explain, Result, SourceId, Stop, Time};
use xxhash_rust::xxh3::Xxh3;

use super::Hints;
use super::content::{Content, Watched};
use super::names::Name;
use super::pipe::BeforeWaiting;
use super::survey::{self, Survey};
use crate::formats::{self, Detected, Format, Record};
use crate::outlet::Batcher;
use crate::text::{EncodingDetector, decoded};
use crate::{Event, Outlet};

pub const FORMATS: &str =
    "tubeflow reads crawls, trending tables, API replies and JSON dumps; see `tubeflow replay --help`";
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

pub fn load(content: &mut dyn Content, name: &Name, hints: &Hints, outlet: &dyn Outlet, stop: &Stop) -> Result<Loaded> {
    let shown = &name.shown;
    let notice = |text: String| outlet.report(Event::Notice(text));
    let scan = Scan::of(content, hints, stop).explain(|| unreadable(name))?;
    if scan.is_tar {
        return Err(Error::new(format!("{shown} is a tar archive")).hint("unpack it, or make a zip archive of it"));
    }
    let format = match &scan.detected {
        Detected::Format(format) => format,
        Detected::Companion => return Ok(Loaded::Recognised),
        Detected::Empty => {
            notice(format!("{shown} holds no records"));
            return Ok(Loaded::Recognised);
        }
        Detected::Unused(what) => {
            notice(format!("passed over the {what} in {shown}"));
            return Ok(Loaded::Recognised);
        }
        Detected::WithoutIds(header) => {
            return Err(Error::new(format!("{shown} has no id column"))
                .because(format!("its columns are {}", &header[..header.floor_char_boundary(300)]))
                .hint("export it again with the videos' ids in a column video_id"));
        }
        Detected::Unknown => {
            return pass_over(
                Error::new(format!("cannot recognise the format of {shown}")).hint(FORMATS),
                name,
                outlet,
            );
        }
    };
    if let Some(what) = format.passes_over() {
        notice(format!("passed over the {what} in {shown}"));
    }
    if scan.is_guessed {
        notice(format!("read {shown} as {}; if its text looks wrong, pass --encoding", scan.encoding.name()));
    }
    let document = Document { name, format, encoding: scan.encoding, head: &scan.head, stop };
    let survey = survey::of(&document, content, hints, outlet)?;
    document.emit(content, &survey, scan.digest, outlet).explain(|| unreadable(name))?;
    Ok(Loaded::Recognised)
}

/// What the first pass finds.
struct Scan {
    encoding: &'static Encoding,
    is_guessed: bool,
    is_tar: bool,
    head: Vec<u8>,
    detected: Detected,
    /// Of all the bytes. Unknown for a pipe.
    digest: Option<u128>,
}

impl Scan {
    fn of(content: &mut dyn Content, hints: &Hints, stop: &Stop) -> io::Result<Self> {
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
                let known = hints.encoding.filter(|_| !detector.is_surely_unicode()).or(detector.unicode());
                let encoding = known.unwrap_or_else(|| detector.code_page());
                let mut head = Vec::new();
                decoded(&start[..], encoding).read_to_end(&mut head)?;
                let detected = formats::detect(&head);
                if is_final || matches!(detected, Detected::Format(_)) && head.ends_with(b"\n") {
                    let digest = pipe.is_none().then(|| digest.digest128());
                    return Ok(Self {
                        encoding,
                        is_guessed: known.is_none(),
                        is_tar: start.get(257..262) == Some(b"ustar") && start[256] == 0,
                        head,
                        detected,
                        digest,
                    });
                }
            }
        }
    }
}

pub struct Document<'a> {
    pub name: &'a Name,
    pub format: &'a Format,
    pub head: &'a [u8],
    encoding: &'static Encoding,
    stop: &'a Stop,
}

impl Document<'_> {
    pub fn read(&self, bytes: impl Read, mut visit: impl FnMut(Record) -> ControlFlow<()>) -> io::Result<()> {
        let text = decoded(bytes, self.encoding);
        self.format
            .read(text, |record| if self.stop.is_requested() { ControlFlow::Break(()) } else { visit(record) })?;
        if self.stop.is_requested() { Err(io::Error::other("stopped")) } else { Ok(()) }
    }

    fn emit(
        &self,
        content: &mut dyn Content,
        survey: &Survey,
        digest: Option<u128>,
        outlet: &dyn Outlet,
    ) -> io::Result<()> {
        let id = |digest: u128| SourceId::of(format!("{digest:x} {} {}", self.encoding.name(), survey.identity));
        if digest.is_some_and(|digest| outlet.has(id(digest))) {
            outlet.report(Event::AlreadyStored);
            return Ok(());
        }
        let provisional = || SourceId::provisional(format!("{} {}", jiff::Timestamp::now(), std::process::id()));
        let batcher = Batcher::new(outlet, digest.map_or_else(provisional, id), &self.name.shown);
        let pipe = content.pipe().inspect(|pipe| pipe.stop_keeping());
        let mut streamed = Xxh3::new();
        let reader = Watched(content.open()?, |chunk: &[u8]| streamed.update(chunk));
        let read = self.read(BeforeWaiting { reader, pipe, call: || batcher.flush(false) }, |record| {
            match record.content {
                formats::Content::Fields(fields) => match survey.context.observation(fields, batcher.id(), Time::now())
                {
                    Ok(observation) => batcher.accept(observation),
                    Err(reason) => batcher.reject(record.line, &reason, &(record.raw)()),
                },
                formats::Content::Message(Decoded::Observation(observation)) => batcher.accept(observation),
                formats::Content::Message(Decoded::Source(source)) => {
                    batcher.add(0, |batch| batch.sources.push(source))
                }
                formats::Content::Message(Decoded::Reject(reject)) => {
                    batcher.add(0, |batch| batch.rejects.push(reject))
                }
                formats::Content::Fault(reason) => batcher.reject(record.line, &reason, &(record.raw)()),
            }
            ControlFlow::Continue(())
        });
        if read.is_ok() {
            batcher.complete(id(digest.unwrap_or_else(|| streamed.digest128())));
        }
        batcher.flush(true);
        read
    }
}
