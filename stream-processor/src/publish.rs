//! Turns each result's updates into changes of rows, and gathers those on the first worker.
//!
//! A table's changes leave as soon as they are complete, so Postgres writes them while others are still computed.
//! They leave in the order of their keys, in which it fills an index fastest.

use std::hash::Hash;
use std::iter::Peekable;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::{AsCollection, Data, ExchangeData};
use timely::dataflow::ProbeHandle;
use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Exchange, Probe};
use tubeflow_events::{Cells, Change, Changes, Value};

use crate::state::{self, Parts, State, route};
use crate::{Collection, Diff};

const ROWS_AT_ONCE: usize = 8192;

pub struct Results<'scope> {
    workers_in_process: u64,
    changes: Option<Collection<'scope, Changes>>,
}

impl<'scope> Results<'scope> {
    pub fn new(workers_in_process: usize) -> Self {
        Self { workers_in_process: workers_in_process as u64, changes: None }
    }

    /// Keeps `table` equal to `rows`, which has one value for a key. The key is the table's primary key.
    pub fn publish<K, V>(&mut self, table: &'static str, rows: Collection<'scope, (K, V)>)
    where
        K: ExchangeData + Cells + Hash,
        V: ExchangeData + Cells,
    {
        let pairing = Pairing { table, updates: Vec::new(), sorted: None };
        // One worker of each process sorts its share of the rows.
        let (workers, all) = (self.workers_in_process, rows.inner.scope().peers() as u64);
        let changes = state::routed(rows, pairing, move |(key, _)| route(key) % all / workers * workers)
            .collection(|changes| changes);
        self.add(changes);
    }

    /// As `publish`, without holding rows until the epoch ends. The two rows of a key must be neighbours.
    /// One table's changes may be split between the two, if each key takes one way in an epoch.
    pub fn publish_parts<K, V>(&mut self, table: &'static str, parts: Parts<'scope, (K, V)>)
    where
        K: Data + Cells,
        V: Data + Cells,
    {
        let changes = parts.flat_map(move |(part, epoch)| {
            let mut updates = part.into_iter().peekable();
            std::iter::from_fn(move || Some((next_changes(table, &mut updates)?, epoch, 1)))
        });
        self.add(changes.as_collection());
    }

    fn add(&mut self, changes: Collection<'scope, Changes>) {
        self.changes = Some(self.changes.take().into_iter().fold(changes, Collection::concat));
    }

    /// Hands all changes to `deliver`, on the first worker. The probe passes an epoch after its last ones.
    pub fn gather(self, deliver: impl Fn(Changes) + 'static) -> ProbeHandle<u64> {
        let probe = ProbeHandle::new();
        if let Some(changes) = self.changes {
            changes.inner.exchange(|_| 0).map(move |(changes, ..)| deliver(changes)).probe_with(&probe);
        }
        probe
    }
}

type Updates<K, V> = Vec<((K, V), Diff)>;
type Sorted<K, V> = Peekable<<Updates<K, V> as IntoIterator>::IntoIter>;

struct Pairing<K, V> {
    table: &'static str,
    updates: Updates<K, V>,
    sorted: Option<Sorted<K, V>>,
}

impl<K: Data + Cells, V: Data + Cells> State for Pairing<K, V> {
    type Input = (K, V);
    type Report = [(Changes, Diff); 1];

    fn absorb(&mut self, row: (K, V), diff: Diff) {
        self.updates.push((row, diff));
    }

    fn report(&mut self) -> Option<Self::Report> {
        let sorted = self.sorted.get_or_insert_with(|| {
            // In place: sorting for `consolidate` would take as much room again.
            self.updates.sort_unstable();
            consolidate(&mut self.updates);
            std::mem::take(&mut self.updates).into_iter().peekable()
        });
        let changes = next_changes(self.table, sorted);
        self.sorted.take_if(|_| changes.is_none());
        Some([(changes?, 1)])
    }
}

/// Pairs the old and the new row of a key into one update, or into none if their cells are equal.
fn next_changes<K: Cells + Eq, V: Cells>(table: &str, sorted: &mut Sorted<K, V>) -> Option<Changes> {
    let mut rows = Vec::new();
    while rows.len() < ROWS_AT_ONCE
        && let Some((row, diff)) = sorted.next()
    {
        match sorted.next_if(|(next, _)| next.0 == row.0) {
            None => rows.push((row, if diff > 0 { Change::Insert } else { Change::Delete })),
            Some((other, _)) if cells(&other.1) == cells(&row.1) => {}
            Some((other, _)) => rows.push((if diff > 0 { row } else { other }, Change::Update)),
        }
    }
    (!rows.is_empty()).then(|| Changes::pack(table, &rows))
}

fn cells(value: &impl Cells) -> Vec<Value<'_>> {
    let mut cells = Vec::new();
    value.cells(&mut cells);
    cells
}
