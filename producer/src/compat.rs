//! What versions 0.1.0 and 0.1.1 have released, and tubeflow itself does not use.

use std::path::PathBuf;

use tubeflow_events::{Batch, FileStamp, Parcel, Result, SourceId, Stop, internal};

use crate::demo::Demo;
use crate::poll::{self, Clock, Poller, WatchFile};
use crate::replay::{Account, Hints, Options, Speed};
use crate::{Event, outlet};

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

impl outlet::Outlet for &dyn Outlet {
    fn deliver(&self, batch: internal::Batch) {
        self.deliver_parcel(batch.into());
    }

    fn report(&self, event: Event) {
        Outlet::report(*self, event);
    }

    fn has(&self, source: SourceId) -> bool {
        Outlet::has(*self, source)
    }

    fn documents_of_unchanged(&self, file: &FileStamp) -> Option<usize> {
        Outlet::documents_of_unchanged(*self, file)
    }
}

/// Reads `paths`, where `-` is standard input. One that cannot be read is reported, and the rest go on.
pub fn run(paths: &[PathBuf], hints: &Hints, speed: Option<Speed>, outlet: &dyn Outlet, stop: &Stop) {
    Options { hints: hints.clone(), ..Options::default() }.replay(paths, speed, outlet, stop);
}

impl Options {
    /// As `run`. When all is read, it reports how, in a notice for each line of the summary.
    pub fn replay(&self, paths: &[PathBuf], speed: Option<Speed>, outlet: &dyn Outlet, stop: &Stop) {
        self.replay_into(paths, speed, &outlet, stop);
    }

    /// Replays each file in these folders once it is whole, and again when it has changed, until a stop is requested.
    pub fn watch(&self, folders: &[PathBuf], speed: Option<Speed>, outlet: &dyn Outlet, stop: &Stop) {
        self.watch_into(folders, speed, &outlet, stop);
    }

    /// Hands `on_account` the account of each document, after the outlet has had its records.
    pub fn read(&self, paths: &[PathBuf], outlet: &dyn Outlet, stop: &Stop, on_account: &dyn Fn(Account)) {
        self.read_into(paths, &outlet, stop, on_account);
    }
}

impl Demo {
    pub fn run(&self, outlet: &dyn Outlet, stop: &Stop) {
        self.run_into(&outlet, stop);
    }
}

impl Poller {
    pub fn run(&self, clock: &dyn Clock, outlet: &dyn Outlet, stop: &Stop) -> Result<()> {
        self.run_with(poll::Options::default(), None, clock, outlet, stop)
    }

    /// Also follows the targets of a file, and takes them up again whenever it changes.
    pub fn run_with(
        &self,
        options: poll::Options,
        file: Option<WatchFile>,
        clock: &dyn Clock,
        outlet: &dyn Outlet,
        stop: &Stop,
    ) -> Result<()> {
        self.run_into(options, file, clock, &outlet, stop)
    }
}
