use std::cell::{Cell, RefCell};

use tubeflow_events::internal::{Batch, Fact, Load, LoadId, SourcePath};
use tubeflow_events::{Error, FileStamp, Reject, SourceContent, SourceId, SourceProgress, Time};

/// Where a producer's output goes.
pub trait Outlet {
    /// Blocks while the receiver is behind.
    fn deliver(&self, batch: Batch);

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

/// Gathers the records of one source into batches, each with the source's count so far.
pub(crate) struct Batcher<'a> {
    outlet: &'a dyn Outlet,
    source: RefCell<SourceProgress>,
    load: RefCell<Load>,
    content: Cell<Option<i64>>,
    batch: RefCell<Batch>,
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
        let (content, batch, bytes, last_rejected_line) = Default::default();
        Self { outlet, source: source.into(), load: load.into(), content, batch, bytes, last_rejected_line }
    }

    /// Notes that the source has an end, and so is partial until `complete` is called.
    pub fn begin_document(&self, path: Option<SourcePath>) {
        self.load.borrow_mut().is_partial = Some(true);
        self.batch.borrow_mut().paths.extend(path);
    }

    pub fn id(&self) -> SourceId {
        self.source.borrow().id
    }

    /// Counts a record as accepted, and adds what it says.
    pub fn accept(&self, facts: impl IntoIterator<Item = Fact>) {
        self.source.borrow_mut().accepted += 1;
        self.batch.borrow_mut().accepted += 1;
        self.add(facts);
    }

    /// Counts a message as accepted, and adds what it held. That keeps the source that the message names.
    pub fn accept_message(&self, message: Batch) {
        let Batch { facts, sources, rejects, contents, labels, .. } = message;
        self.batch.borrow_mut().append(Batch { sources, rejects, contents, labels, ..Batch::default() });
        self.load.borrow_mut().has_messages = true;
        self.accept(facts);
    }

    /// Adds facts without counting a record.
    pub fn add(&self, facts: impl IntoIterator<Item = Fact>) {
        let mut bytes = 0;
        self.batch.borrow_mut().facts.extend(facts.into_iter().inspect(|fact| bytes += fact.text_bytes()));
        self.flush_if_full(bytes);
    }

    /// A reject's key is its line. Where JSON has several on one line, each further one takes the next free number.
    pub fn reject(&self, line: i64, reason: &str, record: &str) {
        let line = line.max(self.last_rejected_line.get() + 1);
        self.last_rejected_line.set(line);
        let reject = Reject::new(self.id(), &self.source.borrow().name, line, reason, record);
        self.batch.borrow_mut().rejects.push(reject);
        self.flush_if_full(record.len());
    }

    pub fn end_step(&self) {
        self.batch.borrow_mut().ends_step = true;
        self.flush(false);
    }

    /// Hands on what there is. `backlog` says that more follows at once.
    pub fn flush(&self, backlog: bool) {
        let mut batch = self.batch.take();
        batch.sources.push(self.source.borrow().clone());
        batch.loads.push(*self.load.borrow());
        batch.backlog = backlog;
        batch.contents.extend(self.content.take().map(|digest| SourceContent { source: self.id(), digest }));
        self.bytes.set(0);
        self.outlet.deliver(batch);
    }

    /// Notes the digest of the source's bytes, which goes with the next batch.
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
        let items = self.batch.borrow().items();
        if items >= Batch::FULL || self.bytes.get() >= Batch::FULL_BYTES {
            self.flush(true);
        }
    }
}
