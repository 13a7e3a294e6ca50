//! Gathers the changes of each result on the first worker.

use std::cell::RefCell;
use std::rc::Rc;

use differential_dataflow::ExchangeData;
use differential_dataflow::consolidation::consolidate;
use timely::container::CapacityContainerBuilder;
use timely::dataflow::ProbeHandle;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::{Operator, Probe};
use tubeflow_events::{Cells, Change, Epoch, TableChanges, Value};

use crate::{Collection, Diff};

#[derive(Default)]
pub struct Results {
    probe: ProbeHandle<u64>,
    tables: Vec<Box<dyn Fn() -> TableChanges>>,
}

impl Results {
    /// Keeps `table` equal to `rows`, which has one value for a key. The key is the table's primary key.
    pub fn publish<K, V>(&mut self, table: &'static str, rows: Collection<'_, (K, V)>)
    where
        K: ExchangeData + Cells + Sync,
        V: ExchangeData + Cells + Sync,
    {
        let updates = Rc::new(RefCell::new(Vec::new()));
        let gathered = updates.clone();
        rows.inner
            .unary::<CapacityContainerBuilder<Vec<()>>, _, _, _>(Exchange::new(|_| 0), table, |_, _| {
                move |input, _| {
                    input.for_each(|_, data| {
                        gathered.borrow_mut().extend(data.drain(..).map(|(row, _, diff)| (row, diff)));
                    });
                }
            })
            .probe_with(&self.probe);
        self.tables.push(Box::new(move || TableChanges { table, rows: Box::new(changes(updates.take())) }));
    }

    pub fn are_behind(&self, open: Epoch) -> bool {
        self.probe.less_than(&open.0)
    }

    pub fn take(&self) -> Vec<TableChanges> {
        self.tables.iter().map(|take| take()).collect()
    }
}

/// Pairs the old and the new row of a key into one update, or into none if their cells are equal.
fn changes<K: Ord, V: Ord + Cells>(mut updates: Vec<((K, V), Diff)>) -> Vec<((K, V), Change)> {
    consolidate(&mut updates);
    let mut updates = updates.into_iter().peekable();
    let mut changes = Vec::with_capacity(updates.len());
    while let Some((row, diff)) = updates.next() {
        match updates.next_if(|(next, _)| next.0 == row.0) {
            None => changes.push((row, if diff > 0 { Change::Insert } else { Change::Delete })),
            Some((other, _)) if cells(&other.1) == cells(&row.1) => {}
            Some((other, _)) => changes.push((if diff > 0 { row } else { other }, Change::Update)),
        }
    }
    changes
}

fn cells(value: &impl Cells) -> Vec<Value<'_>> {
    let mut cells = Vec::new();
    value.cells(&mut cells);
    cells
}
