//! An operator for state that is cheaper in a plain data structure than in an arrangement.

use std::rc::Rc;

use differential_dataflow::{AsCollection, Data, ExchangeData};
use timely::dataflow::StreamVec;
use timely::dataflow::channels::pact::{Exchange, ParallelizationContract, Pipeline};
use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Capability, Operator};

use crate::{Collection, Diff};

/// One worker's share of some state. What it reports must depend only on the sum of what it absorbed.
pub trait State: 'static {
    type Input: Data;
    /// Changes to one or more collections.
    type Report: 'static;

    fn absorb(&mut self, input: Self::Input, diff: Diff);

    /// Called when the epoch has closed, until it gives `None`. Other operators run between the calls.
    fn report(&mut self) -> Option<Self::Report>;
}

/// A stream of reports, each with its epoch.
pub struct Reports<'scope, R>(pub StreamVec<'scope, u64, (Rc<R>, u64)>);

impl<'scope, R: 'static> Reports<'scope, R> {
    /// The collection whose changes are in one part of the reports.
    pub fn collection<D: Data, C: Data>(&self, part: fn(&R) -> &[(D, C)]) -> Collection<'scope, D, C> {
        let updates = move |(report, epoch): (Rc<R>, u64)| {
            part(&report).iter().map(|(record, diff)| (record.clone(), epoch, diff.clone())).collect::<Vec<_>>()
        };
        self.0.clone().flat_map(updates).as_collection()
    }
}

/// Inputs with the same `route` meet on one worker.
pub fn routed<'scope, S: State<Input: ExchangeData>>(
    input: Collection<'scope, S::Input>,
    state: S,
    route: fn(&S::Input) -> u64,
) -> Reports<'scope, S::Report> {
    maintain(input, state, Exchange::new(move |(input, _, _): &(S::Input, u64, Diff)| route(input)))
}

/// Each input stays on its worker. A record is always retracted on the worker that added it.
pub fn local<'scope, S: State>(input: Collection<'scope, S::Input>, state: S) -> Reports<'scope, S::Report> {
    maintain(input, state, Pipeline)
}

/// Relies on the engine's rule that an epoch's results are complete before the next one gets input.
fn maintain<'scope, S: State>(
    input: Collection<'scope, S::Input>,
    mut state: S,
    pact: impl ParallelizationContract<u64, Vec<(S::Input, u64, Diff)>>,
) -> Reports<'scope, S::Report> {
    let scope = input.inner.scope();
    Reports(input.inner.unary_frontier(pact, std::any::type_name::<S>(), move |_, info| {
        let again = scope.activator_for(info.address);
        let mut ahead = None;
        let mut open: Option<Capability<u64>> = None;
        move |(input, frontier), output| {
            input.for_each(|capability, updates| {
                for (record, epoch, diff) in updates.drain(..) {
                    let held = open.get_or_insert_with(|| capability.delayed(&epoch, 0));
                    assert_eq!(*held.time(), epoch, "two epochs are open");
                    state.absorb(record, diff);
                }
            });
            if let Some(closed) = open.take_if(|held| !frontier.less_equal(held.time())) {
                // Looking one ahead lets a small epoch, with its single report, end in one turn.
                if let Some(report) = ahead.take().or_else(|| state.report()) {
                    output.session(&closed).give((Rc::new(report), *closed.time()));
                    ahead = state.report();
                }
                if ahead.is_some() {
                    open = Some(closed);
                    again.activate();
                }
            }
        }
    }))
}
