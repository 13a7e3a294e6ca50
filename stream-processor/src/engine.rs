//! Runs the dataflows on their threads, one epoch at a time.

use std::any::Any;
use std::net::TcpStream;
use std::sync::Mutex;
use std::thread::Thread;

use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{AllocatorBuilder, ProcessBuilder};
use timely::communication::{Hooks, WorkerGuards};
use timely::worker::Worker;
use tokio::sync::{mpsc, oneshot, watch};
use tubeflow_events::internal::Fact;
use tubeflow_events::{Changes, Error, Explain, Result, Settings, TableShape};

use crate::worker::{self, Command, DataflowId};
use crate::{Diff, Setup};

const QUEUED_COMMANDS: usize = 4;
/// Results come only after an epoch has closed, so a worker that waits for room never holds up the input.
const QUEUED_CHANGES: usize = 64;

/// In a cluster, the first process owns the epochs. The others add facts to the first epoch, and then `end_input`.
pub struct Engine {
    commands: Option<mpsc::Sender<Command>>,
    changes: mpsc::Receiver<Option<Changes>>,
    /// The thread of this process's first worker, which takes the commands and must be woken for them.
    first_worker: Thread,
    failed: watch::Sender<bool>,
}

impl Engine {
    pub fn new(setup: Setup) -> Result<Self> {
        Self::run(setup, timely::CommunicationConfig::Process(setup.workers).try_build(), watch::Sender::new(false))
    }

    /// As `new`, with the default PageRank engine.
    pub fn start(settings: Settings, workers: usize) -> Result<Self> {
        Self::new(Setup::new(settings, workers))
    }

    /// `peers` has a connection to each other process, and `None` in this one's place.
    pub fn in_cluster(setup: Setup, peers: Vec<Option<TcpStream>>) -> Result<Self> {
        let failed = watch::Sender::new(false);
        stand_still_when_a_peer_goes(failed.clone());
        let (index, hooks) = (peers.iter().take_while(|peer| peer.is_some()).count(), Hooks::default());
        let local = ProcessBuilder::new_typed_vector(setup.workers, hooks.refill.clone(), hooks.spill.clone());
        let network = initialize_networking_from_sockets(local, peers, index, setup.workers, hooks)
            .map_err(|error| error.to_string());
        let network = network
            .map(|(builders, guard)| (builders.into_iter().map(AllocatorBuilder::Tcp).collect(), Box::new(guard) as _));
        Self::run(setup, network, failed)
    }

    fn run(
        setup: Setup,
        network: Result<(Vec<AllocatorBuilder>, Box<dyn Any + Send>), String>,
        failed: watch::Sender<bool>,
    ) -> Result<Self> {
        let (commands, inbox) = mpsc::channel(QUEUED_COMMANDS);
        let (outbox, changes) = mpsc::channel(QUEUED_CHANGES);
        let inbox = Mutex::new(Some(inbox));
        let alarm = failed.clone();
        let work = move |worker: &mut Worker| {
            let _alarm = PanicAlarm(&alarm);
            let is_first = worker.index().is_multiple_of(setup.workers);
            let inbox = is_first
                .then(|| inbox.lock().ok().and_then(|mut inbox| inbox.take()).expect("one worker is the first"));
            worker::serve(worker, &setup, inbox, &outbox);
        };
        let started = network
            .and_then(|(builders, guard)| timely::execute::execute_from(builders, guard, Default::default(), work));
        let guards: WorkerGuards<()> =
            started.explain(|| Error::new("cannot start the dataflow's threads").hint("pass a smaller --workers"))?;
        let first_worker = guards.guards()[0].thread().clone();
        // Nobody should wait while gigabytes of state are freed.
        std::thread::spawn(move || guards.join());
        Ok(Self { commands: Some(commands), changes, first_worker, failed })
    }

    /// The tables that the dataflow fills, and what their rows look like.
    pub async fn shapes(&self) -> Result<Vec<TableShape>> {
        let (reply, shapes) = oneshot::channel();
        self.send(Command::Describe(reply)).await?;
        unless_failed(&self.failed, async { shapes.await.ok() }).await
    }

    /// Adds facts to the open epoch, or with a `diff` of -1 removes facts that were added.
    #[doc(hidden)]
    pub async fn feed(&self, facts: Vec<Fact>, diff: Diff) -> Result<()> {
        self.feed_to(DataflowId::WHOLE, facts, diff).await
    }

    /// Ends the open epoch. Take all of `next_changes` before adding to the next one.
    pub async fn close_epoch(&self) -> Result<()> {
        self.close_epoch_of(DataflowId::WHOLE).await
    }

    /// Builds the dataflow once more, on the same workers, with no facts and with epochs of its own.
    ///
    /// Its row of settings comes at once, so close its first epoch before that of any other.
    #[doc(hidden)]
    pub async fn add_dataflow(&self) -> Result<DataflowId> {
        let (reply, id) = oneshot::channel();
        self.send(Command::Add(reply)).await?;
        unless_failed(&self.failed, async { id.await.ok() }).await
    }

    /// Frees its state. Nothing comes of the facts of its open epoch.
    #[doc(hidden)]
    pub async fn drop_dataflow(&self, dataflow: DataflowId) -> Result<()> {
        self.send(Command::Drop(dataflow)).await
    }

    #[doc(hidden)]
    pub async fn feed_to(&self, dataflow: DataflowId, facts: Vec<Fact>, diff: Diff) -> Result<()> {
        self.send(Command::Update(dataflow, facts, diff)).await
    }

    /// `next_changes` then gives this dataflow's. Take them all before closing any other epoch.
    #[doc(hidden)]
    pub async fn close_epoch_of(&self, dataflow: DataflowId) -> Result<()> {
        self.send(Command::Close(dataflow)).await
    }

    /// More of what the closed epoch changed, until there is no more.
    pub async fn next_changes(&mut self) -> Result<Option<Changes>> {
        unless_failed(&self.failed, self.changes.recv()).await
    }

    pub fn end_input(&mut self) {
        self.commands = None;
        self.first_worker.unpark();
    }

    /// Waits until a worker has failed, which may be never.
    pub async fn failure(&self) -> Error {
        let never = unless_failed(&self.failed, std::future::pending::<Option<std::convert::Infallible>>());
        let Err(error) = never.await;
        error
    }

    async fn send(&self, command: Command) -> Result<()> {
        unless_failed(&self.failed, async { self.commands.as_ref()?.send(command).await.ok() }).await?;
        self.first_worker.unpark();
        Ok(())
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.end_input();
    }
}

async fn unless_failed<T>(failed: &watch::Sender<bool>, step: impl Future<Output = Option<T>>) -> Result<T> {
    let mut failed = failed.subscribe();
    let outcome = tokio::select! {
        outcome = step => outcome,
        _ = failed.wait_for(|failed| *failed) => None,
    };
    outcome.ok_or_else(|| {
        Error::new("the dataflow has stopped: it lost a process of its cluster, or met an internal error")
            .hint("what was committed is safe; start again")
    })
}

/// timely panics when it loses a peer, and panics again while unwinding, which would abort the process.
/// Such a thread raises the alarm instead, and waits for the process to end in good order.
fn stand_still_when_a_peer_goes(failed: watch::Sender<bool>) {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.location().is_some_and(|place| place.file().contains("timely_communication")) {
            failed.send_replace(true);
            loop {
                std::thread::park();
            }
        }
        report(panic);
    }));
}

/// Tells the engine when a worker's thread ends in a panic.
struct PanicAlarm<'a>(&'a watch::Sender<bool>);

impl Drop for PanicAlarm<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.send_replace(true);
        }
    }
}
