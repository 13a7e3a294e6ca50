//! The life of one worker: it builds the dataflows, and runs them until their input has ended.
//!
//! There is one dataflow for all facts, and one for each study. They are alike and differ only in what they are fed.
//! Timely needs every worker to build each of them, so the first worker tells the others when there is one more.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use differential_dataflow::input::InputSession;
use timely::dataflow::ProbeHandle;
use timely::worker::Worker;
use tokio::sync::{mpsc, oneshot};
use tubeflow_events::internal::Fact;
use tubeflow_events::{Changes, TableShape};

use crate::{Collection, Diff, Setup, dataflow};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DataflowId(usize);

impl DataflowId {
    /// The dataflow that an engine has from its start.
    pub const WHOLE: Self = Self(0);
}

pub enum Command {
    Update(DataflowId, Vec<Fact>, Diff),
    Close(DataflowId),
    Add(oneshot::Sender<DataflowId>),
    Drop(DataflowId),
    Describe(oneshot::Sender<Vec<TableShape>>),
}

/// `None` ends an epoch. Nobody listens once the pipeline has failed.
pub type Outbox = mpsc::Sender<Option<Changes>>;

/// Dropping it ends the input. Timely frees the dataflow once every worker has done so.
struct Dataflow {
    input: InputSession<u64, Fact, Diff>,
    probe: ProbeHandle<u64>,
    shapes: Vec<TableShape>,
    /// Changes are delivered only for as long as this is held.
    _outbox: Rc<Outbox>,
}

impl Dataflow {
    fn build(worker: &mut Worker, setup: &Setup, outbox: &Outbox) -> Self {
        let (mut input, outbox) = (InputSession::new(), Rc::new(outbox.clone()));
        let while_held = Rc::downgrade(&outbox);
        let deliver = move |changes| drop(while_held.upgrade().map(|outbox| outbox.blocking_send(Some(changes))));
        let (shapes, probe) = worker.dataflow(|scope| {
            let results = dataflow::build(input.to_collection(scope).into(), setup);
            (results.shapes.clone(), results.gather(deliver))
        });
        Self { input, probe, shapes, _outbox: outbox }
    }
}

/// A worker's number, sent to that worker, has it build one more dataflow.
type Orders = InputSession<u64, u64, Diff>;

/// Only a process's first worker has an `inbox`, and only that of the first process adds dataflows.
pub fn serve(worker: &mut Worker, setup: &Setup, inbox: Option<mpsc::Receiver<Command>>, outbox: &Outbox) {
    let (mut orders, ordered) = (Orders::new(), Rc::new(Cell::new(0)));
    worker.dataflow(|scope| {
        let ordered = ordered.clone();
        Collection::from(orders.to_collection(scope))
            .exchange(|&worker| worker)
            .map(move |_| ordered.update(|n| n + 1));
    });
    let whole = Dataflow::build(worker, setup, outbox);
    match inbox {
        Some(inbox) => obey(worker, setup, inbox, outbox, whole, orders),
        None => drop((whole, orders)),
    }
    while worker.has_dataflows() {
        worker.step_or_park(None);
        (0..ordered.take()).for_each(|_| drop(Dataflow::build(worker, setup, outbox)));
    }
}

/// Returns when no more commands can come.
fn obey(
    worker: &mut Worker,
    setup: &Setup,
    mut inbox: mpsc::Receiver<Command>,
    outbox: &Outbox,
    whole: Dataflow,
    mut orders: Orders,
) {
    const IS_THERE: &str = "a dataflow is not used after it was dropped";
    let (mut dataflows, mut newest) = (HashMap::from([(DataflowId::WHOLE, whole)]), DataflowId::WHOLE);
    loop {
        match inbox.try_recv() {
            Ok(Command::Update(id, facts, diff)) => {
                let input = &mut dataflows.get_mut(&id).expect(IS_THERE).input;
                facts.into_iter().for_each(|fact| input.update(fact, diff));
                input.flush();
                worker.step();
            }
            Ok(Command::Close(id)) => {
                let Dataflow { input, probe, .. } = dataflows.get_mut(&id).expect(IS_THERE);
                input.advance_to(input.time() + 1);
                input.flush();
                worker.step_or_park_while(None, || probe.less_than(input.time()));
                drop(outbox.blocking_send(None));
            }
            Ok(Command::Add(reply)) => {
                (1..worker.peers() as u64).for_each(|other| orders.insert(other));
                orders.advance_to(orders.time() + 1);
                orders.flush();
                newest.0 += 1;
                dataflows.insert(newest, Dataflow::build(worker, setup, outbox));
                let _ = reply.send(newest);
            }
            Ok(Command::Drop(id)) => drop(dataflows.remove(&id)),
            Ok(Command::Describe(reply)) => drop(reply.send(dataflows[&DataflowId::WHOLE].shapes.clone())),
            Err(mpsc::error::TryRecvError::Empty) => drop(worker.step_or_park(None)),
            Err(mpsc::error::TryRecvError::Disconnected) => return,
        }
    }
}
