//! An operator for state that is cheaper in a plain data structure than in an arrangement.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

use differential_dataflow::{AsCollection, Data, ExchangeData};
use foldhash::quality::FixedState;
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

    /// Sees inputs just before they are absorbed, to fetch into the cache what they will need.
    fn expect<'a>(&self, _inputs: impl Iterator<Item = &'a Self::Input>) {}

    fn absorb(&mut self, input: Self::Input, diff: Diff);

    /// Called when the epoch has closed, until it gives `None`. Other operators run between the calls.
    fn report(&mut self) -> Option<Self::Report>;
}

/// What a `State` reports, each report with its epoch.
pub struct Reports<'scope, S: State> {
    stream: StreamVec<'scope, u64, (Rc<S::Report>, u64)>,
    state: Rc<RefCell<S>>,
}

/// A collection that some state holds or can derive, so that its readers need no copy of it.
#[derive(Clone)]
pub struct Held<'scope, D: 'static> {
    pub changes: Collection<'scope, D>,
    /// Visits this worker's records. They match the changes once an epoch's changes are complete.
    pub scan: Scan<D>,
}

pub type Scan<D> = Rc<dyn Fn(&mut dyn FnMut(D))>;

/// Changes that come in parts, of which each has all that its epoch changes for its keys.
pub type Parts<'scope, D> = StreamVec<'scope, u64, (Vec<(D, Diff)>, u64)>;

impl<'scope, S: State> Reports<'scope, S> {
    /// The collection whose changes are in one part of the reports.
    pub fn collection<D: Data, C: Data>(&self, part: fn(&S::Report) -> &[(D, C)]) -> Collection<'scope, D, C> {
        let updates = move |(report, epoch): (Rc<S::Report>, u64)| {
            (0..part(&report).len()).map(move |index| {
                let (record, diff) = part(&report)[index].clone();
                (record, epoch, diff)
            })
        };
        self.stream.clone().flat_map(updates).as_collection()
    }

    pub fn held<D: Data>(
        &self,
        part: fn(&S::Report) -> &[(D, Diff)],
        scan: fn(&S, &mut dyn FnMut(D)),
    ) -> Held<'scope, D> {
        let state = self.state.clone();
        Held { changes: self.collection(part), scan: Rc::new(move |visit| scan(&state.borrow(), visit)) }
    }

    pub fn parts<D: 'static>(&self, part: fn(&S::Report) -> Vec<(D, Diff)>) -> Parts<'scope, D> {
        self.stream.clone().map(move |(report, epoch)| (part(&report), epoch))
    }
}

/// Picks a key's worker, alike in every process.
#[inline]
pub fn route(key: &impl Hash) -> u64 {
    FixedState::default().hash_one(key)
}

/// Inputs with the same `route` meet on one worker.
pub fn routed<'scope, S: State<Input: ExchangeData>>(
    input: Collection<'scope, S::Input>,
    state: S,
    route: impl Fn(&S::Input) -> u64 + 'static,
) -> Reports<'scope, S> {
    maintain(input, state, Exchange::new(move |(input, _, _): &(S::Input, u64, Diff)| route(input)))
}

/// Each input stays on its worker. A record is always retracted on the worker that added it.
pub fn local<'scope, S: State>(input: Collection<'scope, S::Input>, state: S) -> Reports<'scope, S> {
    maintain(input, state, Pipeline)
}

/// Relies on the engine's rule that an epoch's results are complete before the next one gets input.
fn maintain<'scope, S: State>(
    input: Collection<'scope, S::Input>,
    state: S,
    pact: impl ParallelizationContract<u64, Vec<(S::Input, u64, Diff)>>,
) -> Reports<'scope, S> {
    let state = Rc::new(RefCell::new(state));
    let shared = state.clone();
    let scope = input.inner.scope();
    let stream = input.inner.unary_frontier(pact, std::any::type_name::<S>(), move |_, info| {
        let again = scope.activator_for(info.address);
        let mut ahead = None;
        let mut open: Option<Capability<u64>> = None;
        move |(input, frontier), output| {
            let mut state = shared.borrow_mut();
            input.for_each(|capability, updates| {
                state.expect(updates.iter().map(|(record, ..)| record));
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
    });
    Reports { stream, state }
}
