//! Loads a small document on another thread, and keeps all that comes of it until it is that document's turn.

use std::cell::{Cell, RefCell};
use std::io::Read;

use tubeflow_events::internal::Batch;
use tubeflow_events::{Result, SourceId};

use super::Account;
use super::content::Content;
use super::document::{Loaded, Loader};
use super::names::Name;
use crate::Event;
use crate::formats::Origin;
use crate::outlet::Outlet;

/// A larger document is loaded as it is read, since its records would take too much memory.
const SMALL: u64 = 4 << 20;

pub struct SmallDocument {
    pub bytes: Vec<u8>,
    name: Name,
    origin: Origin,
}

impl SmallDocument {
    /// `None` also for a pipe, and for content that cannot be read. Loading it then tells why.
    pub fn of(content: &mut dyn Content, name: &Name, origin: Origin) -> Option<Self> {
        if content.pipe().is_some() {
            return None;
        }
        let mut bytes = Vec::new();
        let length = content.open().ok()?.take(SMALL).read_to_end(&mut bytes).ok()?;
        (length < SMALL as usize).then(|| Self { bytes, name: name.clone(), origin })
    }
}

pub struct Rehearsal {
    document: SmallDocument,
    recording: Recording,
    loaded: Result<Loaded>,
}

impl Rehearsal {
    pub fn of(mut document: SmallDocument, loader: &Loader) -> Self {
        let recording = Recording::default();
        let on_account = |account| recording.outputs.borrow_mut().push(Output::Account(account));
        let loaded = loader.load(&mut document.bytes, &document.name, document.origin, &recording, &on_account);
        Self { document, recording, loaded }
    }

    /// Gives what `Loader::load` would give now.
    pub fn play(self, loader: &Loader, outlet: &dyn Outlet, on_account: &dyn Fn(Account)) -> Result<Loaded> {
        let Self { document: SmallDocument { mut bytes, name, origin }, recording, loaded } = self;
        if recording.taken_for_new.get().is_some_and(|source| outlet.has(source)) {
            return loader.load(&mut bytes, &name, origin, outlet, on_account);
        }
        for output in recording.outputs.take() {
            match output {
                Output::Batch(batch) => outlet.deliver(batch),
                Output::Event(event) => outlet.report(event),
                Output::Account(account) => on_account(account),
            }
        }
        loaded
    }
}

/// Stands in for the outlet, which only its own thread may ask whether a source is stored.
#[derive(Default)]
struct Recording {
    outputs: RefCell<Vec<Output>>,
    taken_for_new: Cell<Option<SourceId>>,
}

enum Output {
    Batch(Batch),
    Event(Event),
    Account(Account),
}

impl Outlet for Recording {
    fn deliver(&self, batch: Batch) {
        self.outputs.borrow_mut().push(Output::Batch(batch));
    }

    fn report(&self, event: Event) {
        self.outputs.borrow_mut().push(Output::Event(event));
    }

    fn has(&self, source: SourceId) -> bool {
        self.taken_for_new.set(Some(source));
        false
    }
}
