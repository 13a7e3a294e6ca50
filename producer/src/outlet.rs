use std::cell::{Cell, RefCell};

use tubeflow_events::internal::{Load, LoadId, SourcePath};
use tubeflow_events::{
    Batch, Error, FileStamp, Observation, Parcel, Reject, SideFact, SourceContent, SourceId, SourceProgress, Time,
};

/// Where a producer's output goes.
pub trait Outlet {
    /// Blocks while the receiver is behind.
    fn deliver(&self, batch: Batch);

    /// An outlet that does not define this gets the batch alone.
    fn deliver_parcel(&self, parcel: Parcel) {
        self.deliver(parcel.batch);
    }

    fn report(&self, event: Event);

    /// Whether all of a source is stored already.
    fn has(&self, _: SourceId) -> bool {
        false
    }

    /// The number of a file's documents, if it had this stamp when it was loaded, and all of them are still stored.
    fn documents_of_unchanged(&self, _: &FileStamp) -> Option<usize> {
        None
    }
}

#[derive(Debug)]
pub enum Event {
    Notice(String),
    Warning(String),
    /// An input could not be read. The others still are.
    Failure(Error),
    /// An input was skipped, since all of it is stored.
    AlreadyStored,
    Progress {
        done: u64,
        total: u64,
    },
    Quota {
        bucket: &'static str,
        spent: u32,
        limit: u32,
        resets_at: Time,
    },
    ApiCall {
        succeeded: bool,
    },
}

/// Drops all that it is given.
pub(crate) struct Nowhere;

impl Outlet for Nowhere {
    fn deliver(&self, _: Batch) {}

    fn report(&self, _: Event) {}
}

/// Gathers the records of one source into parcels, each with the source's count so far.
pub(crate) struct Batcher<'a> {
    outlet: &'a dyn Outlet,
    source: RefCell<SourceProgress>,
    load: RefCell<Load>,
    content: Cell<Option<i64>>,
    parcel: RefCell<Parcel>,
    bytes: Cell<usize>,
    last_rejected_line: Cell<i64>,
}

impl<'a> Batcher<'a> {
    pub fn new(outlet: &'a dyn Outlet, id: SourceId, name: &str) -> Self {
        let source = SourceProgress {
            id,
            name: name.replace('\0', ""),
            accepted: 0,
            same_as: None,
            is_complete: false,
            is_loading: false,
        };
        let load = Load { id: LoadId::random(), source: id, is_partial: None, has_messages: false };
        let (content, parcel, bytes, last_rejected_line) = Default::default();
        Self { outlet, source: source.into(), load: load.into(), content, parcel, bytes, last_rejected_line }
    }

    /// Notes that the source has an end, and so is partial until `complete` is called.
    pub fn begin_document(&self, path: Option<SourcePath>) {
        self.load.borrow_mut().is_partial = Some(true);
        self.parcel.borrow_mut().paths.extend(path);
    }

    pub fn id(&self) -> SourceId {
        self.source.borrow().id
    }

    /// Counts a record as accepted, and adds what it says.
    pub fn accept(&self, observation: Option<Observation>, side_facts: impl IntoIterator<Item = SideFact>) {
        self.source.borrow_mut().accepted += 1;
        self.parcel.borrow_mut().accepted += 1;
        self.add_side_facts(side_facts);
        observation.into_iter().for_each(|observation| self.add(observation));
        self.flush_if_full(0);
    }

    pub fn add_side_facts(&self, facts: impl IntoIterator<Item = SideFact>) {
        self.parcel.borrow_mut().side_facts.extend(facts);
    }

    /// Counts a message as accepted, and adds what it held. That keeps the source that the message names.
    pub fn accept_message(&self, message: Parcel) {
        let Parcel { batch, side_facts, contents, labels, .. } = message;
        let Batch { mut observations, sources, rejects, .. } = batch;
        let mut parcel = self.parcel.borrow_mut();
        parcel.batch.sources.extend(sources);
        parcel.batch.rejects.extend(rejects);
        parcel.contents.extend(contents);
        parcel.labels.extend(labels);
        drop(parcel);
        self.load.borrow_mut().has_messages = true;
        self.accept(observations.pop(), side_facts);
    }

    /// Adds an observation whose records have been counted already.
    pub fn add(&self, observation: Observation) {
        let bytes = observation.text_bytes();
        self.parcel.borrow_mut().batch.observations.push(observation);
        self.flush_if_full(bytes);
    }

    /// A reject's key is its line. Where JSON has several on one line, each further one takes the next free number.
    pub fn reject(&self, line: i64, reason: &str, record: &str) {
        let line = line.max(self.last_rejected_line.get() + 1);
        self.last_rejected_line.set(line);
        let reject = Reject::new(self.id(), &self.source.borrow().name, line, reason, record);
        self.parcel.borrow_mut().batch.rejects.push(reject);
        self.flush_if_full(record.len());
    }

    pub fn end_step(&self) {
        self.parcel.borrow_mut().batch.ends_step = true;
        self.flush(false);
    }

    /// Hands on what there is. `backlog` says that more follows at once.
    pub fn flush(&self, backlog: bool) {
        let mut parcel = self.parcel.take();
        parcel.batch.sources.push(self.source.borrow().clone());
        parcel.loads.push(*self.load.borrow());
        parcel.batch.backlog = backlog;
        parcel.contents.extend(self.content.take().map(|digest| SourceContent { source: self.id(), digest }));
        self.bytes.set(0);
        self.outlet.deliver_parcel(parcel);
    }

    /// Notes the digest of the source's bytes, which goes with the next parcel.
    pub fn note_content(&self, digest: i64) {
        self.content.set(Some(digest));
    }

    /// Notes that the source was read to its end, and that its content has this id.
    pub fn complete(&self, id: SourceId) {
        let mut source = self.source.borrow_mut();
        source.is_complete = true;
        source.same_as = (id != source.id).then_some(id);
        self.load.borrow_mut().is_partial = Some(false);
    }

    fn flush_if_full(&self, bytes: usize) {
        self.bytes.update(|sum| sum + bytes);
        let items = self.parcel.borrow().items();
        if items >= Batch::FULL || self.bytes.get() >= Parcel::FULL_BYTES {
            self.flush(true);
        }
    }
}
