//! Rankings. An entry's own order is its rank: the least is the best.

use std::hash::Hash;

use differential_dataflow::{ExchangeData, Hashable};
use tubeflow_events::Category;

use crate::Collection;

const BUCKETS: u64 = 64;

/// The best `k` entries of each group. A change rereads its whole group, so groups should be small.
pub fn best<G, E>(entries: Collection<'_, (G, E)>, k: usize) -> Collection<'_, (G, E)>
where
    G: ExchangeData + Hash,
    E: ExchangeData,
{
    entries.reduce(move |_, entries, best| best.extend(entries.iter().take(k).map(|&(entry, _)| (entry.clone(), 1))))
}

/// As `best`, for groups of any size. Entries first compete in buckets, so that a change rereads
/// one bucket, and goes no further unless it is among that bucket's best.
pub fn best_in_stages<G, E>(entries: Collection<'_, (G, E)>, k: usize) -> Collection<'_, (G, E)>
where
    G: ExchangeData + Hash,
    E: ExchangeData + Hash,
{
    let bucketed = entries.map(|(group, entry)| (((entry.hashed() % BUCKETS) as u8, group), entry));
    best(best(bucketed, k).map(|((_, group), entry)| (group, entry)), k)
}

/// Adds the category `All`. The best of all are among the best of their own category, so those are enough.
pub fn with_all<G, E>(entries: Collection<'_, ((G, Category), E)>) -> Collection<'_, ((G, Category), E)>
where
    G: ExchangeData,
    E: ExchangeData,
{
    entries.clone().map(|((group, _), entry)| ((group, Category::ALL), entry)).concat(entries)
}

/// The best `k` entries of each group, keyed by the group and their rank from 1.
pub fn numbered<G, E>(entries: Collection<'_, (G, E)>, k: usize) -> Collection<'_, ((G, u32), E)>
where
    G: ExchangeData + Hash,
    E: ExchangeData,
{
    entries
        .reduce(move |_, entries, ranked| {
            ranked.extend(entries.iter().take(k).zip(1..).map(|(&(entry, _), rank)| ((rank, entry.clone()), 1)));
        })
        .map(|(group, (rank, entry))| ((group, rank), entry))
}
