//! Sums by key. They travel as differences, so a change adds to them and rereads nothing.
//!
//! Differential's `count_total` keeps the sums. Ahead of it, each worker adds up its own terms in a hash table.
//! On the crawls, leaving that to `explode` takes about four times as long.

use std::hash::Hash;

use foldhash::HashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tubeflow_events::packed;

use super::state::{self, Progress, State, Updates};
use crate::{Collection, Diff};

/// Each key with its `N` sums. A key whose sums are all zero is left out.
pub type Sums<'scope, K, const N: usize> = Collection<'scope, (K, [i128; N])>;

/// Adds up the terms that each record gives to keys.
pub fn by_key<'scope, D, K, I, const N: usize>(
    records: Collection<'scope, D>,
    terms: impl Fn(D) -> I + 'static,
) -> Sums<'scope, K, N>
where
    D: Clone + 'static,
    K: Clone + Hash + Eq + Serialize + DeserializeOwned + 'static,
    I: IntoIterator<Item = (K, [i128; N])>,
{
    let subtotals = state::local(records, Subtotals { terms, sums: HashMap::default(), input: Default::default() });
    totals(subtotals.collection())
        .map(|(key, sums)| (packed::take(&mut &key[..]), std::array::from_fn(|term| sums[term])))
}

/// A number that may be unknown, as two terms: whether it is known, and its value.
pub fn known(number: Option<impl Into<i128>>) -> [i128; 2] {
    number.map_or([0, 0], |number| [1, number.into()])
}

/// A packed key and its sums. With one type for all analyses, `count_total` is compiled only once.
type Untyped = (Vec<u8>, Vec<i128>);

fn totals(subtotals: Collection<'_, Untyped>) -> Collection<'_, Untyped> {
    // Each subtotal is reported once, so its own difference is 1.
    let differences = subtotals.each_message(|subtotals, differences| {
        differences.extend(subtotals.into_iter().map(|((key, sums), epoch, _)| (key, epoch, sums)));
    });
    differences.count_total()
}

/// What one worker adds in one epoch.
struct Subtotals<D, F, K, const N: usize> {
    terms: F,
    sums: HashMap<K, [i128; N]>,
    input: std::marker::PhantomData<D>,
}

impl<D, F, K, I, const N: usize> State for Subtotals<D, F, K, N>
where
    D: Clone + 'static,
    F: Fn(D) -> I + 'static,
    K: Hash + Eq + Serialize + 'static,
    I: IntoIterator<Item = (K, [i128; N])>,
{
    type Input = D;
    type Output = Untyped;

    fn absorb(&mut self, record: D, diff: Diff) {
        for (key, terms) in (self.terms)(record) {
            for (sum, term) in self.sums.entry(key).or_insert([0; N]).iter_mut().zip(terms) {
                // A checked product of this width is slow, and nearly every diff is 1.
                *sum += if diff == 1 { term } else { term * diff as i128 };
            }
        }
    }

    fn report(&mut self, output: &mut Updates<Untyped>) -> Progress {
        for (key, sums) in std::mem::take(&mut self.sums).into_iter().filter(|(_, sums)| *sums != [0; N]) {
            let mut bytes = Vec::new();
            packed::write(&mut bytes, &key);
            output.push(((bytes, sums.to_vec()), 1));
        }
        Progress::Done
    }
}
