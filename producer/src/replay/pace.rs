//! Merges the inputs by event time and plays them at a speed. They wait in a temporary file meanwhile.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::FileExt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use tubeflow_events::internal::{Batch, Fact, Load, Observation};
use tubeflow_events::{Error, Explain, FileStamp, Result, SourceId, SourceProgress, Stop, Time};

use crate::Event;
use crate::outlet::Outlet;

/// Seconds of event time for each second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speed(f64);

impl Speed {
    /// Waits until `event_seconds` have been played since `start`.
    pub(crate) fn wait(self, start: Instant, event_seconds: i64, stop: &Stop) {
        let due = Duration::try_from_secs_f64(event_seconds as f64 / self.0).unwrap_or(Duration::MAX);
        stop.sleep(due.saturating_sub(start.elapsed()));
    }
}

impl FromStr for Speed {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let speed = match text.split_once('/') {
            Some((event, wall)) => seconds(event).zip(seconds(wall)).map(|(event, wall)| event / wall),
            None => text.strip_suffix('x').and_then(|factor| factor.parse().ok()),
        };
        let speed = speed.filter(|speed| speed.is_finite() && *speed > 0.0);
        speed.map(Self).ok_or("write a speed as 1d/s, 6h/s, 1w/10s or 60x")
    }
}

fn seconds(text: &str) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic())?);
    let unit = match unit {
        "ms" => 0.001,
        "s" => 1.0,
        "m" | "min" => 60.0,
        "h" => 3600.0,
        "d" => 86_400.0,
        "w" => 7.0 * 86_400.0,
        "y" => 365.0 * 86_400.0,
        _ => return None,
    };
    Some(if number.is_empty() { unit } else { number.parse::<f64>().ok()? * unit })
}

pub struct Spool<'a> {
    outlet: &'a dyn Outlet,
    held: RefCell<Held>,
}

struct Held {
    file: BufWriter<File>,
    bytes: u64,
    index: Vec<Place>,
    loads: Vec<HeldLoad>,
    /// What belongs to no load, and the number of records that are yet to be counted as accepted.
    ending: Batch,
    written: io::Result<()>,
}

/// Where a fact lies in the file.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    at: Time,
    offset: u64,
    length: u32,
    /// Its index in `Held::loads`.
    load: u32,
}

/// A document that has been read. Each batch with some of its facts reports how far it has been played.
struct HeldLoad {
    /// Both as they were at the end of the document.
    load: Load,
    source: SourceProgress,
    /// What goes with the first report: its content and its path, and the sources that its messages name.
    introduction: Batch,
    unplayed_facts: u64,
    played_records: i64,
}

impl HeldLoad {
    fn report(&mut self, batch: &mut Batch, is_last: bool) {
        let (mut source, mut load) = (self.source.clone(), self.load);
        if !is_last {
            source.accepted = source.accepted.min(self.played_records);
            (source.is_complete, source.same_as, load.is_partial) = (false, None, Some(true));
        }
        batch.append(std::mem::take(&mut self.introduction));
        batch.sources.push(source);
        batch.loads.push(load);
    }
}

/// Until a load ends, its records are counted by their observations. Most give one, and other facts beside it.
fn is_record(fact: &Fact) -> bool {
    fact.get::<Observation>().is_some()
}

/// Cuts the facts of one moment into full batches.
fn batches_of(mut places: &[Place]) -> impl Iterator<Item = &[Place]> {
    std::iter::from_fn(move || {
        let mut bytes = 0;
        let has_room = |place: &&Place| {
            let before = bytes;
            bytes += place.length as usize;
            before < Batch::FULL_BYTES
        };
        let length = places.iter().take(Batch::FULL).take_while(has_room).count();
        places.split_off(..length).filter(|batch| !batch.is_empty())
    })
}

fn no_room() -> Error {
    Error::new("cannot hold the input in a temporary file for --speed").hint("set TMPDIR to a folder with more room")
}

impl<'a> Spool<'a> {
    pub fn new(outlet: &'a dyn Outlet) -> Result<Self> {
        let file = BufWriter::new(tempfile::tempfile().explain(no_room)?);
        let (bytes, index, loads, ending) = Default::default();
        Ok(Self { outlet, held: Held { file, bytes, index, loads, ending, written: Ok(()) }.into() })
    }

    pub fn play(self, speed: Speed, stop: &Stop) -> Result<()> {
        let Held { file, mut index, mut loads, mut ending, written, .. } = self.held.into_inner();
        written.explain(no_room)?;
        let file = file.into_inner().explain(no_room)?;
        index.sort_unstable();
        loads.iter_mut().filter(|held| held.unplayed_facts == 0).for_each(|held| held.report(&mut ending, true));
        let (start, mut done, mut bytes) = (Instant::now(), 0, Vec::new());
        for moment in index.chunk_by(|a, b| a.at == b.at) {
            speed.wait(start, moment[0].at.seconds_since(index[0].at), stop);
            let mut parts = batches_of(moment).peekable();
            while let Some(part) = parts.next() {
                if stop.is_requested() {
                    return Ok(());
                }
                let mut batch = Batch::default();
                for place in part {
                    let held = &mut loads[place.load as usize];
                    held.unplayed_facts -= 1;
                    bytes.resize(place.length as usize, 0);
                    file.read_exact_at(&mut bytes, place.offset).explain(no_room)?;
                    let fact: Fact = postcard::from_bytes(&bytes).explain(no_room)?;
                    held.played_records += i64::from(is_record(&fact));
                    batch.facts.push(fact);
                }
                for load in BTreeSet::from_iter(part.iter().map(|place| place.load as usize)) {
                    let is_last = loads[load].unplayed_facts == 0;
                    loads[load].report(&mut batch, is_last);
                }
                batch.backlog = parts.peek().is_some();
                batch.ends_step = !batch.backlog;
                batch.accepted = ending.accepted.min(batch.facts.iter().filter(|fact| is_record(fact)).count() as u64);
                ending.accepted -= batch.accepted;
                self.outlet.deliver(batch);
                done += part.len() as u64;
                self.outlet.report(Event::Progress { done, total: index.len() as u64 });
            }
        }
        self.outlet.deliver(ending);
        Ok(())
    }
}

impl Held {
    /// Keeps a fact of the newest load.
    fn keep(&mut self, fact: &Fact) {
        let (bytes, load) = (postcard::to_stdvec(fact).expect("a fact is plain data"), self.loads.len() - 1);
        self.index.push(Place { at: fact.at(), offset: self.bytes, length: bytes.len() as u32, load: load as u32 });
        self.loads[load].unplayed_facts += 1;
        self.bytes += bytes.len() as u64;
        if self.written.is_ok() {
            self.written = self.file.write_all(&bytes);
        }
    }
}

impl Outlet for Spool<'_> {
    /// A document's batches come one after the other, and each ends with the report of that document.
    fn deliver(&self, mut batch: Batch) {
        let held = &mut *self.held.borrow_mut();
        let (Some(load), Some(source)) = (batch.loads.pop(), batch.sources.pop()) else {
            return held.ending.append(batch);
        };
        if held.loads.last().is_none_or(|last| last.load.id != load.id) {
            let (source, introduction) = (source.clone(), Batch::default());
            held.loads.push(HeldLoad { load, source, introduction, unplayed_facts: 0, played_records: 0 });
        }
        std::mem::take(&mut batch.facts).iter().for_each(|fact| held.keep(fact));
        held.ending.accepted += std::mem::take(&mut batch.accepted);
        // Rejects have no time, so they go on at once.
        let mut rejected = Batch { rejects: std::mem::take(&mut batch.rejects), ..Batch::default() };
        let newest = held.loads.last_mut().expect("there is one by now");
        (newest.load, newest.source, batch.backlog) = (load, source, false);
        newest.introduction.append(batch);
        if !rejected.rejects.is_empty() {
            newest.report(&mut rejected, false);
            rejected.backlog = true;
            self.outlet.deliver(rejected);
        }
    }

    fn has(&self, source: SourceId) -> bool {
        self.outlet.has(source)
    }

    fn documents_of_unchanged(&self, file: &FileStamp) -> Option<usize> {
        self.outlet.documents_of_unchanged(file)
    }

    fn report(&self, event: Event) {
        if !matches!(event, Event::Progress { .. }) {
            self.outlet.report(event);
        }
    }
}
