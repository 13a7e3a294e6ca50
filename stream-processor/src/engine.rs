//! Runs the dataflow on its threads, one epoch at a time.

use std::sync::{Arc, Mutex};
use std::thread::Thread;

use differential_dataflow::input::InputSession;
use timely::communication::WorkerGuards;
use timely::worker::Worker;
use tokio::sync::{Notify, mpsc, oneshot};
use tubeflow_events::{Epoch, Error, Explain, Fact, Result, Settings, TableChanges};

use crate::publish::Results;
use crate::{Diff, dataflow};

const QUEUED_COMMANDS: usize = 8;

enum Command {
    Update(Vec<Fact>, Diff),
    Close(oneshot::Sender<Vec<TableChanges>>),
}

pub struct Engine {
    commands: mpsc::Sender<Command>,
    leader: Leader,
    panicked: Arc<Notify>,
}

impl Engine {
    pub fn start(settings: Settings, workers: usize) -> Result<Self> {
        let (commands, receiver) = mpsc::channel(QUEUED_COMMANDS);
        let receiver = Mutex::new(Some(receiver));
        let panicked = Arc::new(Notify::new());
        let alarm = panicked.clone();
        let workers = timely::execute(timely::Config::process(workers), move |worker| {
            let _alarm = PanicAlarm(&alarm);
            let commands = (worker.index() == 0).then(|| receiver.lock().ok()?.take()).flatten();
            work(worker, &settings, commands);
        })
        .explain(|| Error::new("cannot start the dataflow's threads").hint("pass a smaller --workers"))?;
        Ok(Self { commands, leader: Leader::of(workers), panicked })
    }

    /// Adds facts to the open epoch, or with a `diff` of -1 removes facts that were added.
    pub async fn update(&self, facts: Vec<Fact>, diff: Diff) -> Result<()> {
        self.send(Command::Update(facts, diff)).await
    }

    /// Ends the open epoch, and returns what it changed in each table.
    pub async fn close_epoch(&self) -> Result<Vec<TableChanges>> {
        let (reply, changes) = oneshot::channel();
        self.send(Command::Close(reply)).await?;
        self.unless_panicked(changes).await
    }

    async fn send(&self, command: Command) -> Result<()> {
        self.unless_panicked(self.commands.send(command)).await?;
        self.leader.0.unpark();
        Ok(())
    }

    async fn unless_panicked<T, E>(&self, step: impl Future<Output = Result<T, E>>) -> Result<T> {
        let outcome = tokio::select! {
            outcome = step => outcome.ok(),
            () = self.panicked.notified() => None,
        };
        outcome.ok_or_else(|| {
            Error::new("the dataflow stopped on an internal error").hint("what was committed is safe; start again")
        })
    }
}

/// The worker that takes commands. Dropped after `commands`, it wakes to find the channel closed.
struct Leader(Thread);

impl Leader {
    /// Detaches the workers: nobody should wait while gigabytes of state are freed.
    fn of(workers: WorkerGuards<()>) -> Self {
        let leader = Self(workers.guards()[0].thread().clone());
        std::thread::spawn(move || workers.join());
        leader
    }
}

impl Drop for Leader {
    fn drop(&mut self) {
        self.0.unpark();
    }
}

struct PanicAlarm<'a>(&'a Notify);

impl Drop for PanicAlarm<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.notify_one();
        }
    }
}

/// Only the leader has `commands`. The others return at once, and timely steps them until it ends.
fn work(worker: &mut Worker, settings: &Settings, commands: Option<mpsc::Receiver<Command>>) {
    let mut input = InputSession::new();
    let mut results = Results::default();
    worker.dataflow(|scope| dataflow::build(input.to_collection(scope), settings, &mut results));
    let Some(mut commands) = commands else { return };
    let mut epoch = Epoch::default();
    loop {
        match commands.try_recv() {
            Ok(Command::Update(facts, diff)) => {
                facts.into_iter().for_each(|fact| input.update(fact, diff));
                input.flush();
                worker.step();
            }
            Ok(Command::Close(reply)) => {
                epoch = epoch.next();
                input.advance_to(epoch.0);
                input.flush();
                worker.step_or_park_while(None, || results.are_behind(epoch));
                // Nobody listens if the pipeline has failed meanwhile.
                let _ = reply.send(results.take());
            }
            Err(mpsc::error::TryRecvError::Empty) => drop(worker.step_or_park(None)),
            Err(mpsc::error::TryRecvError::Disconnected) => return,
        }
    }
}
