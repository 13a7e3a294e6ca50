//! Loads the listed files, the small documents among them on all cores.
//!
//! This thread walks the files and puts each *step* in a queue, in which small documents are meanwhile being rehearsed.
//! Only the step at the front reaches the outlet. So that gets the same, in the same order, on any number of cores.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, VecDeque};
use std::fs::{self, File};
use std::io::Seek;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};

use rayon::{ScopeFifo, ThreadPoolBuilder};
use tubeflow_events::internal::{Batch, SourcePath};
use tubeflow_events::{Error, FileStamp, Result, SourceId};

use super::document::{FORMATS, Loaded, Loader};
use super::listing::Listed;
use super::names::Name;
use super::rehearsal::{Rehearsal, SmallDocument};
use super::walk::{self, Found};
use super::writers::Writers;
use super::{Account, stamps};
use crate::Event;
use crate::outlet::Outlet;

/// The queue holds documents of so many bytes for each core. Their records can take ten times as much, hence the limit.
const BYTES_AHEAD: usize = 8 << 20;
const MOST_BYTES_AHEAD: usize = 64 << 20;
/// Each step counts as at least so many bytes.
const LEAST_WEIGHT: usize = 8 << 10;

enum Step<'a> {
    Document(Receiver<Rehearsal>),
    Trouble(Event),
    /// A file with this many documents, which is stored as it is.
    Unchanged(usize),
    EndOfFile(Option<FileStamp>),
    EndOfPath(&'a Path),
}

/// Returns whether any file was left unread, since it is unchanged.
pub fn all(listed: Listed, loader: &Loader, outlet: &dyn Outlet, on_account: &dyn Fn(Account)) -> bool {
    let readers = ThreadPoolBuilder::new().thread_name(|_| "reader".into()).build().expect("threads can be started");
    let total = listed.iter().flat_map(|(_, files)| files).map(size).sum();
    let (done, file, sources, skipped_paths) = Default::default();
    let mut writers = Writers::default();
    let queue = Queue {
        loader,
        outlet: Observed { outlet, total, done, file, sources, skipped_paths },
        on_account,
        steps: RefCell::default(),
        room: Cell::new(MOST_BYTES_AHEAD.min(BYTES_AHEAD * readers.current_num_threads()) as isize),
        outcome: RefCell::default(),
    };
    readers.in_place_scope_fifo(|readers| {
        for (path, files) in listed {
            for file in files.iter().take_while(|_| !loader.stop.is_requested()) {
                queue.add_file(file, Name::of(file, Some(file) == path), &mut writers, readers);
                queue.outlet.done.update(|done| done + size(file));
            }
            path.into_iter().for_each(|path| queue.add(Step::EndOfPath(path), 0));
        }
        queue.catch_up();
    });
    let Outcome { stamps, has_unchanged, .. } = queue.outcome.take();
    if !loader.stop.is_requested() {
        // It also says that there is no more backlog.
        outlet.deliver(Batch { stamps, paths: queue.outlet.skipped_paths.take(), ..Batch::default() });
    }
    has_unchanged
}

fn size(file: &PathBuf) -> u64 {
    fs::metadata(file).map_or(0, |metadata| metadata.len())
}

struct Queue<'a> {
    loader: &'a Loader<'a>,
    outlet: Observed<'a>,
    on_account: &'a dyn Fn(Account),
    /// Each with its weight.
    steps: RefCell<VecDeque<(Step<'a>, isize)>>,
    room: Cell<isize>,
    outcome: RefCell<Outcome>,
}

/// What has come of the steps that have left the queue.
#[derive(Default)]
struct Outcome {
    /// Something under the current path was loaded, or reported as failed.
    has_found: bool,
    /// The first thing under it that was knowingly passed over.
    passed_over: Option<&'static str>,
    /// A part of the current file could not be read.
    has_failed: bool,
    has_unchanged: bool,
    stamps: Vec<FileStamp>,
}

impl<'a> Queue<'a> {
    fn add_file(&self, file: &Path, name: Name, writers: &mut Writers, readers: &ScopeFifo<'a>) {
        let (loader, options) = (self.loader, self.loader.options);
        let stamp = stamps::of(file, &name, options);
        let stored = stamp.as_ref().and_then(|stamp| self.outlet.outlet.documents_of_unchanged(stamp));
        if let Some(documents) = stored.filter(|_| !options.checks_stored) {
            return self.add(Step::Unchanged(documents), 0);
        }
        if !file.is_file() || file == Path::new("-") {
            // A pipe may keep this thread waiting.
            self.catch_up();
        }
        walk::file(file, name, writers, loader.stop, &|found| match found {
            Found::Writer => {
                self.catch_up();
                self.outlet.report(Event::Notice(format!("waiting for {}, which is being written", file.display())));
            }
            Found::Position(file) => drop(self.outlet.file.replace(Some(file))),
            Found::Trouble(event) => self.add(Step::Trouble(event), 0),
            Found::Document(content, name, origin) => match SmallDocument::of(content, name, origin) {
                Some(document) => {
                    let ((sender, rehearsal), bytes) = (channel(), document.bytes.len());
                    readers.spawn_fifo(move |_| drop(sender.send(Rehearsal::of(document, loader))));
                    self.add(Step::Document(rehearsal), bytes);
                }
                None => {
                    self.catch_up();
                    self.note(loader.load(content, name, origin, &self.outlet, self.on_account));
                }
            },
        });
        self.outlet.file.take();
        self.add(Step::EndOfFile(stamp), 0);
    }

    fn add(&self, step: Step<'a>, bytes: usize) {
        let weight = bytes.max(LEAST_WEIGHT) as isize;
        self.steps.borrow_mut().push_back((step, weight));
        self.room.update(|room| room - weight);
        while self.room.get() < 0 && self.take_step() {}
    }

    fn catch_up(&self) {
        while self.take_step() {}
    }

    /// False if there is none.
    fn take_step(&self) -> bool {
        let Some((step, weight)) = self.steps.borrow_mut().pop_front() else { return false };
        self.room.update(|room| room + weight);
        match step {
            _ if self.loader.stop.is_requested() => {}
            Step::Document(rehearsal) => {
                let rehearsal = rehearsal.recv().expect("a reader has met an internal error");
                self.note(rehearsal.play(self.loader, &self.outlet, self.on_account));
            }
            Step::Trouble(Event::Failure(error)) => self.note(Err(error)),
            Step::Trouble(warning) => self.outlet.report(warning),
            Step::Unchanged(documents) => {
                (0..documents).for_each(|_| self.outlet.report(Event::AlreadyStored));
                let outcome = &mut *self.outcome.borrow_mut();
                (outcome.has_found, outcome.has_unchanged) = (true, true);
            }
            Step::EndOfFile(stamp) => {
                let (outcome, sources) = (&mut *self.outcome.borrow_mut(), self.outlet.sources.take());
                if !std::mem::take(&mut outcome.has_failed) && !sources.is_empty() {
                    outcome
                        .stamps
                        .extend(stamp.map(|stamp| FileStamp { sources: sources.into_iter().collect(), ..stamp }));
                }
            }
            Step::EndOfPath(path) => {
                let (outcome, path) = (&mut *self.outcome.borrow_mut(), path.display());
                match (std::mem::take(&mut outcome.has_found), outcome.passed_over.take()) {
                    (true, _) => {}
                    (false, Some(what)) => self.outlet.report(Event::Warning(format!(
                        "{path} gives nothing: it is taken for {what}; if its rows are videos, pass --column video_id=NAME \
                         --column views=NAME, or --id-from COLUMNS if they have no ids"
                    ))),
                    (false, None) => {
                        let error = Error::new(format!("found nothing to read in {path}"));
                        self.outlet.report(Event::Failure(error.hint(FORMATS)));
                    }
                }
            }
        }
        true
    }

    fn note(&self, loaded: Result<Loaded>) {
        let outcome = &mut *self.outcome.borrow_mut();
        outcome.has_found |= matches!(loaded, Ok(Loaded::Recognised) | Err(_));
        if let Ok(Loaded::PassedOver(what)) = loaded {
            outcome.passed_over.get_or_insert(what);
        }
        outcome.has_failed |= loaded.is_err();
        if let Err(error) = loaded
            && !self.loader.stop.is_requested()
        {
            self.outlet.report(Event::Failure(error));
        }
    }
}

/// Reports with each batch how many bytes of the files have been read, and notes the sources of the current file.
struct Observed<'a> {
    outlet: &'a dyn Outlet,
    total: u64,
    done: Cell<u64>,
    file: RefCell<Option<File>>,
    sources: RefCell<BTreeSet<SourceId>>,
    /// Where stored documents were found. These go with the last batch, since a skipped file is no news.
    skipped_paths: RefCell<Vec<SourcePath>>,
}

impl Outlet for Observed<'_> {
    fn deliver(&self, batch: Batch) {
        if batch.sources.is_empty() {
            return self.skipped_paths.borrow_mut().extend(batch.paths);
        }
        self.outlet.deliver(batch);
        let in_file = self.file.borrow_mut().as_mut().and_then(|file| file.stream_position().ok());
        self.report(Event::Progress { done: self.done.get() + in_file.unwrap_or(0), total: self.total });
    }

    /// Each document of a file asks this before it is loaded.
    fn has(&self, source: SourceId) -> bool {
        self.sources.borrow_mut().insert(source);
        self.outlet.has(source)
    }

    fn report(&self, event: Event) {
        self.outlet.report(event);
    }
}
