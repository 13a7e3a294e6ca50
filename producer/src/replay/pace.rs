//! Merges the inputs by event time and plays them at a speed. They wait in a temporary file meanwhile.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::FileExt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tubeflow_events::{Batch, Error, Explain, FileStamp, Observation, Parcel, Result, SideFact, SourceId, Stop, Time};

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
    /// Each fact's time, and its start and length in the file.
    index: Vec<(Time, u64, u32)>,
    /// The sources, whose counts of accepted records are true only at the end.
    ending: Parcel,
    written: io::Result<()>,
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
        Ok(Self {
            outlet,
            held: Held { file, bytes: 0, index: Vec::new(), ending: Parcel::default(), written: Ok(()) }.into(),
        })
    }

    pub fn play(self, speed: Speed, stop: &Stop) -> Result<()> {
        let Held { file, mut index, mut ending, written, .. } = self.held.into_inner();
        written.explain(no_room)?;
        let file = file.into_inner().explain(no_room)?;
        index.sort_unstable();
        let (start, mut done, mut bytes) = (Instant::now(), 0, Vec::new());
        for moment in index.chunk_by(|a, b| a.0 == b.0) {
            speed.wait(start, moment[0].0.seconds_since(index[0].0), stop);
            let mut parts = moment.chunks(Batch::FULL).peekable();
            while let Some(part) = parts.next() {
                if stop.is_requested() {
                    return Ok(());
                }
                let backlog = parts.peek().is_some();
                let mut parcel = Parcel::from(Batch { backlog, ends_step: !backlog, ..Batch::default() });
                for &(_, offset, length) in part {
                    bytes.resize(length as usize, 0);
                    file.read_exact_at(&mut bytes, offset).explain(no_room)?;
                    match postcard::from_bytes(&bytes).explain(no_room)? {
                        Timed::Observation(observation) => parcel.batch.observations.push(observation),
                        Timed::Side(fact) => parcel.side_facts.push(fact),
                    }
                }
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

impl Outlet for Spool<'_> {
    fn deliver(&self, batch: Batch) {
        self.deliver_parcel(batch.into());
    }

    fn deliver_parcel(&self, Parcel { batch, side_facts, contents, stamps, accepted, .. }: Parcel) {
        let held = &mut *self.held.borrow_mut();
        let observations =
            batch.observations.into_iter().map(|observation| (observation.fact.at, Timed::Observation(observation)));
        for (at, fact) in observations.chain(side_facts.into_iter().map(|fact| (fact.at(), Timed::Side(fact)))) {
            let bytes = postcard::to_stdvec(&fact).expect("a fact is plain data");
            held.index.push((at, held.bytes, bytes.len() as u32));
            held.bytes += bytes.len() as u64;
            if held.written.is_ok() {
                held.written = held.file.write_all(&bytes);
            }
        }
        for source in batch.sources {
            held.ending.batch.sources.pop_if(|last| last.id == source.id && last.accepted <= source.accepted);
            held.ending.batch.sources.push(source);
        }
        held.ending.contents.extend(contents);
        held.ending.stamps.extend(stamps);
        held.ending.accepted += accepted;
        if !batch.rejects.is_empty() {
            self.outlet.deliver(Batch { rejects: batch.rejects, backlog: true, ..Batch::default() });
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
