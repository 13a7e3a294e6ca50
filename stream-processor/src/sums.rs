//! Sums, carried as differences, so that a change adds to them and rereads nothing.

use std::hash::Hash;

use differential_dataflow::ExchangeData;
use differential_dataflow::difference::Semigroup;
use differential_dataflow::operators::CountTotal;
use differential_dataflow::{AsCollection, Data};
use timely::dataflow::operators::vec::Map;

use crate::Collection;

/// Adds up what each record contributes to its key. `terms` gets the record and its number of copies.
///
/// A key whose sums are all zero has no row.
pub fn by_key<'scope, D, K, S>(
    records: Collection<'scope, D>,
    terms: impl Fn(D, i128) -> Option<(K, S)> + 'static,
) -> Collection<'scope, (K, S)>
where
    D: Data,
    K: ExchangeData + Hash,
    S: ExchangeData + Semigroup,
{
    records
        .inner
        .flat_map(move |(record, epoch, copies)| terms(record, copies as i128).map(|(key, sums)| (key, epoch, sums)))
        .as_collection()
        .count_total()
}
