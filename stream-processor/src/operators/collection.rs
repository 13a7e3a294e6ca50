//! A collection whose type of record is hidden from timely.
//!
//! The compiler makes a copy of timely's channels and operators for each type of message, and those copies would be most
//! of the first build. Here all messages have one type, so a `map` or a `filter` adds only its own loop. The methods mean what
//! differential's do. For its other operators, call [`Collection::typed`], and come back with `into`.

use std::any::Any;
use std::marker::PhantomData;

use differential_dataflow::consolidation::consolidate_updates;
use differential_dataflow::{AsCollection, ExchangeData, VecCollection};
use timely::container::Accountable;
use timely::dataflow::channels::pact::{Exchange, ParallelizationContract, Pipeline};
use timely::dataflow::operators::{Concat, Operator};
use timely::dataflow::{Scope, Stream};

use crate::Diff;

/// Differential's own collection. Its time is the number of an epoch.
pub type Typed<'scope, D> = VecCollection<'scope, u64, D, Diff>;
pub type Messages<'scope> = Stream<'scope, u64, Message>;

/// A record, its epoch, and how many copies of it come or go.
type Update<D> = (D, u64, Diff);

pub struct Collection<'scope, D> {
    pub(super) messages: Messages<'scope>,
    updates: PhantomData<Update<D>>,
}

impl<'scope, D: Clone + 'static> Collection<'scope, D> {
    /// The messages must hold updates of this type.
    pub(super) fn of(messages: Messages<'scope>) -> Self {
        Self { messages, updates: PhantomData }
    }

    pub fn scope(&self) -> Scope<'scope, u64> {
        self.messages.scope()
    }

    pub fn map<E: Clone + 'static>(self, logic: impl Fn(D) -> E + 'static) -> Collection<'scope, E> {
        self.each_message(move |updates, output| {
            output.reserve(updates.len());
            for (record, epoch, diff) in updates {
                output.push((logic(record), epoch, diff));
            }
        })
    }

    pub fn filter(self, keeps: impl Fn(&D) -> bool + 'static) -> Self {
        self.flat_map(move |record| keeps(&record).then_some(record))
    }

    pub fn flat_map<I>(self, logic: impl Fn(D) -> I + 'static) -> Collection<'scope, I::Item>
    where
        I: IntoIterator<Item: Clone + 'static>,
    {
        self.each_message(move |updates, output| {
            for (record, epoch, diff) in updates {
                for item in logic(record) {
                    output.push((item, epoch, diff));
                }
            }
        })
    }

    pub fn concat(self, other: Self) -> Self {
        Self::of(self.messages.concat(other.messages))
    }

    /// Adds up the updates within each message.
    pub fn consolidate_stream(self) -> Self
    where
        D: Ord,
    {
        self.each_message(|updates, output| {
            *output = updates;
            consolidate_updates(output);
        })
    }

    /// Records with the same `hash` meet on one worker. Within a process they keep sharing what is behind an `Arc`.
    pub fn exchange(self, hash: fn(&D) -> u64) -> Self
    where
        D: ExchangeData,
    {
        Self::receive(self.typed(), Exchange::new(move |(record, ..): &Update<D>| hash(record)))
    }

    pub fn typed(self) -> Typed<'scope, D> {
        let updates = self.messages.unary(Pipeline, "Typed", |_, _| {
            |input, output| input.for_each(|time, message| output.session(&time).give_container(&mut message.take()))
        });
        <Stream<_, Vec<Update<D>>>>::as_collection(updates)
    }

    /// Turns the updates of each message into those of another.
    pub fn each_message<E: Clone + 'static>(
        self,
        convert: impl Fn(Vec<Update<D>>, &mut Vec<Update<E>>) + 'static,
    ) -> Collection<'scope, E> {
        let convert = move |message: &mut Message| {
            let mut output = Vec::new();
            convert(message.take(), &mut output);
            Message::of(output)
        };
        Collection::of(convert_messages(self.messages, Box::new(convert)))
    }

    fn receive(typed: Typed<'scope, D>, pact: impl ParallelizationContract<u64, Vec<Update<D>>>) -> Self {
        Self::of(typed.inner.unary(pact, "Untyped", |_, _| {
            |input, output| {
                input.for_each(|time, updates| {
                    output.session(&time).give_container(&mut Message::of(std::mem::take(updates)));
                });
            }
        }))
    }
}

impl<'scope, D: Clone + 'static> From<Typed<'scope, D>> for Collection<'scope, D> {
    fn from(typed: Typed<'scope, D>) -> Self {
        Self::receive(typed, Pipeline)
    }
}

impl<D> Clone for Collection<'_, D> {
    fn clone(&self) -> Self {
        Self { messages: self.messages.clone(), updates: PhantomData }
    }
}

fn convert_messages(messages: Messages<'_>, convert: Box<dyn Fn(&mut Message) -> Message>) -> Messages<'_> {
    messages.unary(Pipeline, "Convert", move |_, _| {
        move |input, output| input.for_each(|time, message| output.session(&time).give_container(&mut convert(message)))
    })
}

/// Some updates of one epoch, or none.
#[derive(Default)]
pub struct Message(Option<Box<dyn AnyUpdates>>);

impl Message {
    pub(super) fn of<D: Clone + 'static>(updates: Vec<Update<D>>) -> Self {
        Self(if updates.is_empty() { None } else { Some(Box::new(updates)) })
    }

    pub(super) fn take<D: 'static>(&mut self) -> Vec<Update<D>> {
        let Some(updates) = self.0.take() else { return Vec::new() };
        *<Box<dyn Any>>::downcast(updates).expect("a collection's messages have its type")
    }

    pub(super) fn epoch(&self) -> Option<u64> {
        Some(self.0.as_ref()?.epoch())
    }
}

impl Clone for Message {
    fn clone(&self) -> Self {
        Self(self.0.as_ref().map(|updates| updates.copy()))
    }
}

impl Accountable for Message {
    fn record_count(&self) -> i64 {
        self.0.as_ref().map_or(0, |updates| updates.count() as i64)
    }
}

/// There is at least one.
trait AnyUpdates: Any {
    fn count(&self) -> usize;
    fn epoch(&self) -> u64;
    fn copy(&self) -> Box<dyn AnyUpdates>;
}

impl<D: Clone + 'static> AnyUpdates for Vec<Update<D>> {
    fn count(&self) -> usize {
        self.len()
    }

    fn epoch(&self) -> u64 {
        self[0].1
    }

    fn copy(&self) -> Box<dyn AnyUpdates> {
        Box::new(self.clone())
    }
}
