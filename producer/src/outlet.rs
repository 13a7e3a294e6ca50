use std::cell::{Cell, RefCell};

use tubeflow_events::{Batch, Error, Observation, Parcel, Reject, SourceId, SourceProgress, Time};

/// A batch is handed on once its texts have this many bytes, however few its records are.
const BATCH_BYTES: usize = 4 << 20;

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

/// Gathers the records of one source into batches, each with the source's count so far.
pub(crate) struct Batcher<'a> {
    outlet: &'a dyn Outlet,
    source: RefCell<SourceProgress>,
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
        Self {
            outlet,
            source: source.into(),
            batch: RefCell::default(),
            bytes: Cell::new(0),
            last_rejected_line: Cell::new(0),
        }
    }

    pub fn id(&self) -> SourceId {
        self.source.borrow().id
    }

    pub fn accept(&self, observation: Observation) {
        self.add(observation.text_bytes(), |batch| batch.observations.push(observation));
    }

    /// Counts a record as accepted, and lets it put what it holds into the batch.
    pub fn add(&self, bytes: usize, put: impl FnOnce(&mut Batch)) {
        self.source.borrow_mut().accepted += 1;
        put(&mut self.batch.borrow_mut());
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
        batch.backlog = backlog;
        self.bytes.set(0);
        self.outlet.deliver(batch);
    }

    /// Notes that the source was read to its end, and that its content has this id.
    pub fn complete(&self, id: SourceId) {
        let mut source = self.source.borrow_mut();
        source.is_complete = true;
        source.same_as = (id != source.id).then_some(id);
    }

    fn flush_if_full(&self, bytes: usize) {
        self.bytes.update(|sum| sum + bytes);
        let records = self.batch.borrow().records();
        if records >= Batch::FULL || self.bytes.get() >= BATCH_BYTES {
            self.flush(true);
        }
    }
}
