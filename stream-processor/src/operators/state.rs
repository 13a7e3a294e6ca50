//! The frame of every hand-written operator: state that absorbs an epoch's updates, and then reports its own.

use std::rc::Rc;

use differential_dataflow::{AsCollection, ExchangeData};
use timely::dataflow::StreamVec;
use timely::dataflow::channels::pact::{Exchange, ParallelizationContract, Pipeline};
use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Capability, Operator as _};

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
pub struct Reports<'scope, O: 'static>(StreamVec<'scope, u64, (Rc<Updates<O>>, u64)>);

impl<'scope, O> Reports<'scope, O> {
    /// The collection of the outputs for which `select` gives a record.
    pub fn select<D: Clone + 'static>(
        &self,
        select: impl Fn(&O) -> Option<D> + Copy + 'static,
    ) -> Collection<'scope, D> {
        let updates = self.0.clone().flat_map(move |(report, epoch)| {
            (0..report.len()).filter_map(move |index| Some((select(&report[index].0)?, epoch, report[index].1)))
        });
        updates.as_collection()
    }
}

/// A state with its input, and `P`, which says which worker each input goes to.
pub struct Operator<'scope, S: State, P> {
    input: Collection<'scope, S::Input>,
    state: S,
    pact: P,
}

type Container<S> = Vec<(<S as State>::Input, u64, Diff)>;

/// Inputs with the same `hash` meet on one worker.
pub fn exchanged<'scope, S: State<Input: ExchangeData>>(
    input: Collection<'scope, S::Input>,
    state: S,
    hash: impl Fn(&S::Input) -> u64 + 'static,
) -> Operator<'scope, S, impl ParallelizationContract<u64, Container<S>>> {
    Operator { input, state, pact: Exchange::new(move |(input, _, _): &(S::Input, u64, Diff)| hash(input)) }
}

/// Each input stays on its worker.
pub fn local<S: State>(input: Collection<'_, S::Input>, state: S) -> Operator<'_, S, Pipeline> {
    Operator { input, state, pact: Pipeline }
}

impl<'scope, S: State, P: ParallelizationContract<u64, Container<S>>> Operator<'scope, S, P> {
    /// For a state whose outputs are one collection.
    pub fn collection(self) -> Collection<'scope, S::Output> {
        self.build(|report, epoch| report.into_iter().map(move |(record, diff)| (record, epoch, diff))).as_collection()
    }

    /// For a state whose outputs are several.
    pub fn reports(self) -> Reports<'scope, S::Output> {
        Reports(self.build(|report, epoch| [(Rc::new(report), epoch)].into_iter()))
    }

    /// Relies on the engine's rule that an epoch's results are complete before the next one gets input.
    fn build<I: Iterator<Item: 'static> + 'static>(
        self,
        send: fn(Updates<S::Output>, u64) -> I,
    ) -> StreamVec<'scope, u64, I::Item> {
        let (scope, mut state) = (self.input.scope(), self.state);
        self.input.inner.unary_frontier(self.pact, std::any::type_name::<S>(), move |_, info| {
            let activator = scope.activator_for(info.address);
            // The right to send output in the epoch that has had input, and is not yet reported in full.
            let mut open: Option<Capability<u64>> = None;
            move |(input, frontier), output| {
                input.for_each(|capability, updates| {
                    for (record, epoch, diff) in updates.drain(..) {
                        let open = open.get_or_insert_with(|| capability.delayed(&epoch, 0));
                        assert_eq!(*open.time(), epoch, "an epoch got input before the one before it was complete");
                        state.absorb(record, diff);
                    }
                });
                let Some(capability) = &open else { return };
                let (epoch, mut report) = (*capability.time(), Vec::new());
                let progress = if frontier.less_equal(&epoch) {
                    state.report_early(&mut report);
                    None
                } else {
                    Some(state.report(&mut report))
                };
                if !report.is_empty() {
                    output.session(capability).give_iterator(send(report, epoch));
                }
                match progress {
                    Some(Progress::More) => activator.activate(),
                    Some(Progress::Done) => open = None,
                    None => {}
                }
            }
        })
    }
}
