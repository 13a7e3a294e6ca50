//! Turns each result's updates into changes of rows, and gathers those on the first worker.
//!
//! A table's changes leave as soon as they are complete, so Postgres writes them while others are still computed.

use differential_dataflow::Hashable;
use differential_dataflow::consolidation::consolidate;
use differential_dataflow::operators::arrange::arrangement::arrange_core;
use differential_dataflow::operators::arrange::{Arranged, TraceAgent};
use differential_dataflow::trace::implementations::{KeyBatcher, KeySpine};
use differential_dataflow::trace::{Cursor, Navigable};
use timely::dataflow::channels::pact;
use timely::dataflow::operators::vec::Map;
use timely::dataflow::operators::{Exchange, Probe};
use timely::dataflow::{ProbeHandle, StreamVec};
use tubeflow_events::{Change, Changes, PackedRow, Shaped, TableShape};

use crate::operators::state::{self, Progress, State, Updates};
use crate::{Collection, Diff};

const ROWS_AT_ONCE: usize = 8192;

type ToChanges<'scope> = fn(TableShape, Collection<'scope, PackedRow>) -> StreamVec<'scope, u64, Changes>;

#[derive(Default)]
pub struct Results<'scope> {
    pub shapes: Vec<TableShape>,
    changes: Vec<StreamVec<'scope, u64, Changes>>,
}

impl<'scope> Results<'scope> {
    /// Keeps `table` equal to `rows`, which has one value for a key. The key is the table's primary key.
    pub fn publish<K, V>(&mut self, table: &'static str, rows: Collection<'scope, (K, V)>)
    where
        K: Shaped + Clone + 'static,
        V: Shaped + Clone + 'static,
    {
        self.add(table, rows, sorted_changes);
    }

    /// As `publish`, for a large table whose updates need no sorting: an epoch retracts a key's row at most once and adds
    /// at most one, and those two follow each other on one worker.
    ///
    /// The rows then go to Postgres as they come, where `publish` holds them until the epoch ends.
    /// On the crawls, that takes over fifty times the memory.
    pub fn publish_in_order<K, V>(&mut self, table: &'static str, rows: Collection<'scope, (K, V)>)
    where
        K: Shaped + Clone + 'static,
        V: Shaped + Clone + 'static,
    {
        self.add(table, rows, |shape, rows| {
            state::local(rows, InOrder { shape, updates: Vec::new() })
                .collection()
                .typed()
                .inner
                .map(|(changes, ..)| changes)
        });
    }

    fn add<K, V>(&mut self, table: &'static str, rows: Collection<'scope, (K, V)>, changes: ToChanges<'scope>)
    where
        K: Shaped + Clone + 'static,
        V: Shaped + Clone + 'static,
    {
        let shape = TableShape::of::<K, V>(table);
        self.changes.push(changes(shape.clone(), rows.map(|(key, value)| PackedRow::new(&key, &value))));
        self.shapes.push(shape);
    }

    /// Hands all changes to `deliver`, on the first worker. The probe passes an epoch after its last ones.
    pub fn gather(self, deliver: impl Fn(Changes) + Clone + 'static) -> ProbeHandle<u64> {
        let probe = ProbeHandle::new();
        for changes in self.changes {
            changes.exchange(|_| 0).map(deliver.clone()).probe_with(&probe);
        }
        probe
    }
}

/// Arranging the rows adds up an epoch's updates and sorts them, so a key's old and new row are neighbours. Postgres
/// also fills an index fastest in that order. Nothing holds on to the arrangement's trace, so no row is kept.
fn sorted_changes(shape: TableShape, rows: Collection<'_, PackedRow>) -> StreamVec<'_, u64, Changes> {
    // All of a table's rows meet on one worker. Postgres can then append each to its index, in one sorted run.
    let worker = shape.table.hashed();
    let to_one_worker = pact::Exchange::new(move |_: &((PackedRow, ()), u64, Diff)| worker);
    let arranged: Arranged<TraceAgent<KeySpine<PackedRow, u64, Diff>>> =
        arrange_core(rows.map(|row| (row, ())).typed().inner, to_one_worker, "Rows", KeyBatcher::new);
    arranged.stream.flat_map(move |span| {
        let mut updates = Vec::new();
        if let Some(batch) = &span.inner {
            let mut cursor = batch.cursor();
            while let Some(row) = cursor.get_key(batch) {
                cursor.map_times(batch, |_, diff| updates.push((row, *diff)));
                cursor.step_key(batch);
            }
        }
        pack(&shape, &updates)
    })
}

struct InOrder {
    shape: TableShape,
    updates: Updates<PackedRow>,
}

impl State for InOrder {
    type Input = PackedRow;
    type Output = Changes;

    fn absorb(&mut self, row: PackedRow, diff: Diff) {
        self.updates.push((row, diff));
    }

    fn report_early(&mut self, output: &mut Updates<Changes>) {
        if self.updates.len() > ROWS_AT_ONCE / 2 {
            // The last key's other row may still be on its way.
            let last = self.updates.chunk_by(|a, b| a.0.key() == b.0.key()).next_back().map_or(0, <[_]>::len);
            let last = self.updates.split_off(self.updates.len() - last);
            self.report(output);
            self.updates = last;
        }
    }

    fn report(&mut self, output: &mut Updates<Changes>) -> Progress {
        // A video may change in a way that its row does not show.
        consolidate(&mut self.updates);
        let updates: Vec<_> = self.updates.iter().map(|(row, diff)| (row, *diff)).collect();
        output.extend(pack(&self.shape, &updates).into_iter().map(|changes| (changes, 1)));
        self.updates.clear();
        Progress::Done
    }
}

/// Takes updates that are sorted and added up.
fn pack(shape: &TableShape, updates: &[(&PackedRow, Diff)]) -> Vec<Changes> {
    let mut rows = updates.chunk_by(|a, b| a.0.key() == b.0.key()).map(|updates| change(shape.table, updates));
    let next_part = || Some(Changes::of_packed(shape, rows.by_ref().take(ROWS_AT_ONCE))).filter(|part| part.rows > 0);
    std::iter::from_fn(next_part).collect()
}

/// What the updates of one key come to.
fn change<'a>(table: &str, updates: &[(&'a PackedRow, Diff)]) -> (&'a PackedRow, Change) {
    match *updates {
        [(new, 1)] => (new, Change::Insert),
        [(old, -1)] => (old, Change::Delete),
        [(new, 1), (_, -1)] | [(_, -1), (new, 1)] => (new, Change::Update),
        _ => panic!("the analysis for results.{table} gave one key several rows"),
    }
}
