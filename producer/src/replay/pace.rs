//! Merges the inputs by event time and plays them at a speed. They wait in a temporary file meanwhile.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::FileExt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tubeflow_events::internal::Load;
use tubeflow_events::{
    Batch, Error, Explain, FileStamp, Observation, Parcel, Result, SideFact, SourceId, SourceProgress, Stop, Time,
};

use crate::{Event, Outlet};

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
    ending: Parcel,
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

/// A document that has been read. Each parcel with some of its facts reports how far it has been played.
struct HeldLoad {
    /// Both as they were at the end of the document.
    load: Load,
    source: SourceProgress,
    /// What goes with the first report: its content and its path, and the sources that its messages name.
    introduction: Parcel,
    unplayed_facts: u64,
    played_observations: i64,
}

impl HeldLoad {
    fn report(&mut self, parcel: &mut Parcel, is_last: bool) {
        let (mut source, mut load) = (self.source.clone(), self.load);
        if !is_last {
            source.accepted = source.accepted.min(self.played_observations);
            (source.is_complete, source.same_as, load.is_partial) = (false, None, Some(true));
        }
        parcel.append(std::mem::take(&mut self.introduction));
        parcel.batch.sources.push(source);
        parcel.loads.push(load);
    }
}

#[derive(Serialize, Deserialize)]
#[expect(clippy::large_enum_variant, reason = "there is one at a time, on the stack")]
enum Timed {
    Observation(Observation),
    Side(SideFact),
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
            let mut parts = moment.chunks(Batch::FULL).peekable();
            while let Some(part) = parts.next() {
                if stop.is_requested() {
                    return Ok(());
                }
                let mut parcel = Parcel::default();
                for place in part {
                    let held = &mut loads[place.load as usize];
                    held.unplayed_facts -= 1;
                    bytes.resize(place.length as usize, 0);
                    file.read_exact_at(&mut bytes, place.offset).explain(no_room)?;
                    match postcard::from_bytes(&bytes).explain(no_room)? {
                        Timed::Observation(observation) => {
                            held.played_observations += 1;
                            parcel.batch.observations.push(observation);
                        }
                        Timed::Side(fact) => parcel.side_facts.push(fact),
                    }
                }
                for load in BTreeSet::from_iter(part.iter().map(|place| place.load as usize)) {
                    let is_last = loads[load].unplayed_facts == 0;
                    loads[load].report(&mut parcel, is_last);
                }
                parcel.batch.backlog = parts.peek().is_some();
                parcel.batch.ends_step = !parcel.batch.backlog;
                parcel.accepted = ending.accepted.min(parcel.batch.observations.len() as u64);
                ending.accepted -= parcel.accepted;
                self.outlet.deliver_parcel(parcel);
                done += part.len() as u64;
                self.outlet.report(Event::Progress { done, total: index.len() as u64 });
            }
        }
        self.outlet.deliver_parcel(ending);
        Ok(())
    }
}

impl Held {
    /// Keeps a fact of the newest load.
    fn keep(&mut self, at: Time, fact: &Timed) {
        let (bytes, load) = (postcard::to_stdvec(fact).expect("a fact is plain data"), self.loads.len() - 1);
        self.index.push(Place { at, offset: self.bytes, length: bytes.len() as u32, load: load as u32 });
        self.loads[load].unplayed_facts += 1;
        self.bytes += bytes.len() as u64;
        if self.written.is_ok() {
            self.written = self.file.write_all(&bytes);
        }
    }
}

impl Outlet for Spool<'_> {
    fn deliver(&self, batch: Batch) {
        self.deliver_parcel(batch.into());
    }

    /// A document's parcels come one after the other, and each ends with the report of that document.
    fn deliver_parcel(&self, mut parcel: Parcel) {
        let held = &mut *self.held.borrow_mut();
        let (Some(load), Some(source)) = (parcel.loads.pop(), parcel.batch.sources.pop()) else {
            return held.ending.append(parcel);
        };
        if held.loads.last().is_none_or(|last| last.load.id != load.id) {
            let (source, introduction) = (source.clone(), Parcel::default());
            held.loads.push(HeldLoad { load, source, introduction, unplayed_facts: 0, played_observations: 0 });
        }
        for observation in std::mem::take(&mut parcel.batch.observations) {
            held.keep(observation.fact.at, &Timed::Observation(observation));
        }
        for fact in std::mem::take(&mut parcel.side_facts) {
            held.keep(fact.at(), &Timed::Side(fact));
        }
        held.ending.accepted += std::mem::take(&mut parcel.accepted);
        // Rejects have no time, so they go on at once.
        let mut rejected = Parcel::default();
        rejected.batch.rejects = std::mem::take(&mut parcel.batch.rejects);
        let newest = held.loads.last_mut().expect("there is one by now");
        (newest.load, newest.source, parcel.batch.backlog) = (load, source, false);
        newest.introduction.append(parcel);
        if !rejected.batch.rejects.is_empty() {
            newest.report(&mut rejected, false);
            rejected.batch.backlog = true;
            self.outlet.deliver_parcel(rejected);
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
