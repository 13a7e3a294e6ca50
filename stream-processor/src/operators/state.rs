//! The frame of every hand-written operator: state that absorbs an epoch's updates, and then reports its own.

use std::rc::Rc;

use differential_dataflow::ExchangeData;
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::{Capability, Operator as _};
use tubeflow_events::packed;

use super::collection::{Message, Messages};
use crate::{Collection, Diff};

/// A report ends at about this many updates. The next operators then find them in the processor's cache, and a large
/// epoch never holds all of its output at once.
pub const REPORT_LENGTH: usize = 4096;

pub type Updates<D> = Vec<(D, Diff)>;

/// One worker's part of some state.
pub trait State: 'static {
    type Input: Clone + 'static;
    type Output: 'static;

    fn absorb(&mut self, input: Self::Input, diff: Diff);

    /// Called while the epoch is still open, for output that need not wait for its end.
    fn report_early(&mut self, _output: &mut Updates<Self::Output>) {}

    /// Called once the epoch has closed, and again for as long as it says that there is `More`.
    fn report(&mut self, output: &mut Updates<Self::Output>) -> Progress;
}

pub enum Progress {
    More,
    Done,
}

/// What a `State` reports. Its readers share each report, and copy only what they select.
pub struct Reports<'scope, O: 'static>(Collection<'scope, Rc<Updates<O>>>);

impl<'scope, O> Reports<'scope, O> {
    /// The collection of the outputs for which `select` gives a record.
    pub fn select<D: Clone + 'static>(&self, select: impl Fn(&O) -> Option<D> + 'static) -> Collection<'scope, D> {
        self.0.clone().each_message(move |reports, output| {
            for (report, epoch, _) in reports {
                output.extend(report.iter().filter_map(|(record, diff)| Some((select(record)?, epoch, *diff))));
            }
        })
    }
}

/// The collection of what one variant of the reports' output holds.
macro_rules! select {
    ($reports:expr, $variant:path) => {
        $reports.select(|output| if let $variant(record) = output { Some(Clone::clone(record)) } else { None })
    };
}
pub(crate) use select;

/// A state with its input.
pub struct Operator<'scope, S: State> {
    input: Collection<'scope, S::Input>,
    state: S,
}

/// Each input stays on its worker.
pub fn local<S: State>(input: Collection<'_, S::Input>, state: S) -> Operator<'_, S> {
    Operator { input, state }
}

/// A worker's number, and some packed updates for it.
type Packet = (u64, Vec<u8>);

/// Inputs with the same `hash` meet on one worker. They travel packed, so that all types share one copy of timely's exchange.
pub fn exchanged<'scope, S: State<Input: ExchangeData>>(
    input: Collection<'scope, S::Input>,
    state: S,
    hash: impl Fn(&S::Input) -> u64 + 'static,
) -> Operator<'scope, impl State<Output = S::Output>> {
    let workers = input.scope().peers();
    let packets = input.each_message(move |updates, packets: &mut Vec<(Packet, u64, Diff)>| {
        let Some(&(_, epoch, _)) = updates.first() else { return };
        packets.extend((0..workers as u64).map(|worker| ((worker, Vec::new()), epoch, 1)));
        for (record, _, diff) in updates {
            let ((_, bytes), ..) = &mut packets[hash(&record) as usize % workers];
            packed::write(bytes, &(record, diff));
        }
        packets.retain(|((_, bytes), ..)| !bytes.is_empty());
    });
    local(packets.exchange(|(worker, _)| *worker), Unpacking(state))
}

struct Unpacking<S>(S);

impl<S: State<Input: ExchangeData>> State for Unpacking<S> {
    type Input = Packet;
    type Output = S::Output;

    fn absorb(&mut self, (_, bytes): Packet, _: Diff) {
        let mut bytes = &bytes[..];
        while !bytes.is_empty() {
            let (record, diff) = packed::take(&mut bytes);
            self.0.absorb(record, diff);
        }
    }

    fn report_early(&mut self, output: &mut Updates<S::Output>) {
        self.0.report_early(output);
    }

    fn report(&mut self, output: &mut Updates<S::Output>) -> Progress {
        self.0.report(output)
    }
}

impl<'scope, S: State> Operator<'scope, S> {
    /// For a state whose outputs are one collection.
    pub fn collection(self) -> Collection<'scope, S::Output>
    where
        S::Output: Clone,
    {
        self.build(|report, epoch| report.into_iter().map(|(record, diff)| (record, epoch, diff)).collect())
    }

    /// For a state whose outputs are several.
    pub fn reports(self) -> Reports<'scope, S::Output> {
        Reports(self.build(|report, epoch| vec![(Rc::new(report), epoch, 1)]))
    }

    fn build<D: Clone + 'static>(self, send: ToUpdates<S::Output, D>) -> Collection<'scope, D> {
        Collection::of(run(self.input.messages, Box::new(Sending { state: self.state, send })))
    }
}

/// Turns a report of an epoch into updates.
type ToUpdates<O, D> = fn(Updates<O>, u64) -> Vec<(D, u64, Diff)>;

/// A `State` that takes and gives messages, so that all states share one copy of timely's code.
trait AnyState {
    fn absorb(&mut self, message: &mut Message);

    /// There is no progress while the epoch is open.
    fn report(&mut self, epoch: u64, is_open: bool) -> (Message, Option<Progress>);
}

struct Sending<S: State, D> {
    state: S,
    send: ToUpdates<S::Output, D>,
}

impl<S: State, D: Clone + 'static> AnyState for Sending<S, D> {
    fn absorb(&mut self, message: &mut Message) {
        for (record, _, diff) in message.take() {
            self.state.absorb(record, diff);
        }
    }

    fn report(&mut self, epoch: u64, is_open: bool) -> (Message, Option<Progress>) {
        let mut report = Vec::new();
        let progress = if is_open {
            self.state.report_early(&mut report);
            None
        } else {
            Some(self.state.report(&mut report))
        };
        (if report.is_empty() { Message::default() } else { Message::of((self.send)(report, epoch)) }, progress)
    }
}

/// Relies on the engine's rule that an epoch's results are complete before the next one gets input.
fn run(input: Messages<'_>, mut state: Box<dyn AnyState>) -> Messages<'_> {
    let scope = input.scope();
    input.unary_frontier(Pipeline, "State", move |_, info| {
        let activator = scope.activator_for(info.address);
        // The right to send output in the epoch that has had input, and is not yet reported in full.
        let mut open: Option<Capability<u64>> = None;
        move |(input, frontier), output| {
            input.for_each(|capability, message| {
                let Some(epoch) = message.epoch() else { return };
                let open = open.get_or_insert_with(|| capability.delayed(&epoch, 0));
                assert_eq!(*open.time(), epoch, "an epoch got input before the one before it was complete");
                state.absorb(message);
            });
            let Some(capability) = &open else { return };
            let (mut report, progress) = state.report(*capability.time(), frontier.less_equal(capability.time()));
            output.session(capability).give_container(&mut report);
            match progress {
                Some(Progress::More) => activator.activate(),
                Some(Progress::Done) => open = None,
                None => {}
            }
        }
    })
}
