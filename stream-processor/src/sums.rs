//! Sums, carried as differences, so that a change adds to them and rereads nothing.

use std::hash::Hash;

use differential_dataflow::Data;
use differential_dataflow::operators::CountTotal;
use foldhash::HashMap;
use tubeflow_events::{Cell, Cells, Row};

use crate::state::{self, State};
use crate::{Collection, Diff};

/// Each key's cells, and its sums. A key whose sums are all zero has no row.
pub type Sums<'scope> = Collection<'scope, (Row, Row)>;

/// Adds up the terms that each record gives to keys.
pub fn by_key<'scope, D, K, I, const N: usize>(
    records: Collection<'scope, D>,
    terms: impl Fn(D) -> I + 'static,
) -> Sums<'scope>
where
    D: Data,
    K: Cells + Hash + Eq + 'static,
    I: IntoIterator<Item = (K, [i128; N])> + 'static,
{
    total(state::local(records, Subtotals { terms: Box::new(terms), sums: HashMap::default() }).collection(|sums| sums))
}

/// A number that may be unknown, as two terms: whether it is known, and its value.
pub fn known(number: Option<impl Into<i128>>) -> [i128; 2] {
    number.map_or([0, 0], |number| [1, number.into()])
}

fn total(subtotals: Collection<'_, Row, Vec<i128>>) -> Sums<'_> {
    subtotals.count_total().map(|(key, sums)| (key, Row(sums.into_iter().map(Cell::Integer).collect())))
}

/// What one worker adds in one epoch.
struct Subtotals<D, K, I, const N: usize> {
    terms: Box<dyn Fn(D) -> I>,
    sums: HashMap<K, [i128; N]>,
}

impl<D, K, I, const N: usize> State for Subtotals<D, K, I, N>
where
    D: Data,
    K: Cells + Hash + Eq + 'static,
    I: IntoIterator<Item = (K, [i128; N])> + 'static,
{
    type Input = D;
    type Report = Vec<(Row, Vec<i128>)>;

    fn absorb(&mut self, record: D, diff: Diff) {
        for (key, terms) in (self.terms)(record) {
            let sums = self.sums.entry(key).or_insert([0; N]);
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += if diff == 1 { term } else { term * diff as i128 });
        }
    }

    fn report(&mut self) -> Option<Self::Report> {
        let changed = std::mem::take(&mut self.sums).into_iter().filter(|(_, sums)| *sums != [0; N]);
        Some(changed.map(|(key, sums)| (Row::of(&key), sums.to_vec())).collect::<Vec<_>>())
            .filter(|sums| !sums.is_empty())
    }
}
