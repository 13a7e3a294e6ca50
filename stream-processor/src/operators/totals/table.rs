//! Packed keys and sums, of which only an index is in memory.
//!
//! The totals are in the order of their keys' hashes, and cut into cold blocks. An epoch's updates wait in logs, one for
//! each first byte of a hash. When it closes they are sorted log by log, and each block that they touch is written anew.

use std::collections::BTreeMap;

use tubeflow_cold::{Cold, ColdLog};
use tubeflow_events::packed;
use xxhash_rust::xxh3::xxh3_64;

use crate::Diff;

/// A block is cut to this size when it has grown to twice as much. Larger ones make a change read more.
const BLOCK_BYTES: usize = 1024;
/// Short logs are settled together, so that a small epoch writes no block twice.
const SETTLED_AT_ONCE: usize = 64 << 10;

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    hash: u64,
    pub key: &'a [u8],
    pub sum: &'a [u8],
}

/// Packs the total of one key's entries. It writes nothing for zero.
type AddUp = fn(&[Entry], &mut Vec<u8>);

pub struct Table {
    /// As they were before the open epoch, by the hash of their first entry. Equal hashes are in one block.
    blocks: BTreeMap<u64, Cold>,
    waiting: BTreeMap<u8, ColdLog>,
    add_up: AddUp,
}

impl Table {
    pub fn new(add_up: AddUp) -> Self {
        Self { blocks: BTreeMap::new(), waiting: BTreeMap::new(), add_up }
    }

    pub fn update(&mut self, entries: &[u8]) {
        let mut bytes = Vec::new();
        for entry in Entry::all_in(entries) {
            bytes.clear();
            entry.write(&mut bytes);
            self.waiting.entry(entry.hash.to_be_bytes()[0]).or_default().append(&bytes);
        }
    }

    /// Adds some of the waiting updates to the totals, and notes each total that goes and comes. False if none was left.
    pub fn settle_some(&mut self, note: &mut dyn FnMut(Entry, Diff)) -> bool {
        let mut bytes = Vec::new();
        while bytes.len() < SETTLED_AT_ONCE
            && let Some((_, log)) = self.waiting.pop_first()
        {
            log.drain_into(&mut bytes);
        }
        let mut updates = Vec::from_iter(Entry::all_in(&bytes));
        updates.sort_unstable_by_key(Entry::order);
        let mut rest = &updates[..];
        while let Some(&Entry { hash, .. }) = rest.first() {
            let start = self.blocks.range(..=hash).next_back().map(|(&start, _)| start);
            let block = start.and_then(|start| self.blocks.remove(&start));
            let end = self.blocks.range(hash..).next().map(|(&end, _)| end);
            let own;
            (own, rest) = rest.split_at(rest.partition_point(|update| end.is_none_or(|end| update.hash < end)));
            let totals = added_up(&block.as_ref().map(Cold::bytes).unwrap_or_default(), own, self.add_up, note);
            drop(block);
            self.insert_blocks(&totals);
        }
        !updates.is_empty()
    }

    fn insert_blocks(&mut self, mut totals: &[u8]) {
        while let Some(first) = Entry::all_in(totals).next() {
            let block;
            (block, totals) = totals.split_at(length_of_first_block(totals));
            self.blocks.insert(first.hash, Cold::new(block));
        }
    }
}

fn length_of_first_block(totals: &[u8]) -> usize {
    let (mut rest, mut last_hash) = (totals, None);
    while totals.len() >= 2 * BLOCK_BYTES && !rest.is_empty() {
        let length = totals.len() - rest.len();
        let hash = Some(Entry::take(&mut rest).hash);
        if length >= BLOCK_BYTES && hash != last_hash {
            return length;
        }
        last_hash = hash;
    }
    totals.len()
}

/// A block's new totals. `note` sees each total that goes, and then the one that comes.
fn added_up(block: &[u8], updates: &[Entry], add_up: AddUp, note: &mut dyn FnMut(Entry, Diff)) -> Vec<u8> {
    let mut old_totals = Entry::all_in(block).peekable();
    let (mut totals, mut terms, mut sum) = (Vec::with_capacity(2 * BLOCK_BYTES), Vec::new(), Vec::new());
    for updates in updates.chunk_by(|a, b| a.order() == b.order()) {
        let order = updates[0].order();
        while let Some(unchanged) = old_totals.next_if(|total| total.order() < order) {
            unchanged.write(&mut totals);
        }
        let old = old_totals.next_if(|total| total.order() == order);
        terms.clear();
        terms.extend(updates.iter().copied().chain(old));
        sum.clear();
        match terms[..] {
            [only] => sum.extend_from_slice(only.sum),
            _ => add_up(&terms, &mut sum),
        }
        let new = (!sum.is_empty()).then_some(Entry { sum: &sum, ..updates[0] });
        new.inspect(|total| total.write(&mut totals));
        if old.map(|old| old.sum) != new.map(|new| new.sum) {
            [old.zip(Some(-1)), new.zip(Some(1))].into_iter().flatten().for_each(|(total, diff)| note(total, diff));
        }
    }
    old_totals.for_each(|unchanged| unchanged.write(&mut totals));
    totals
}

impl<'a> Entry<'a> {
    pub fn new(key: &'a [u8], sum: &'a [u8]) -> Self {
        Self { hash: xxh3_64(key), key, sum }
    }

    /// It takes the low bits of the hash, so that each worker's entries spread over all logs.
    pub fn owner(self, workers: usize) -> usize {
        self.hash as u32 as usize % workers
    }

    pub fn write(self, entries: &mut Vec<u8>) {
        packed::write(entries, &[self.key, self.sum].map(serde_bytes::Bytes::new));
    }

    fn order(&self) -> (u64, &'a [u8]) {
        (self.hash, self.key)
    }

    fn take(entries: &mut &'a [u8]) -> Self {
        let (key, sum) = packed::take(entries);
        Self::new(key, sum)
    }

    fn all_in(mut entries: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || (!entries.is_empty()).then(|| Self::take(&mut entries)))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20))]
        #[test]
        fn it_agrees_with_a_map_while_it_grows(epochs in vec(vec((0..9000u32, prop_oneof![Just(-1), 1..3isize]), 0..20_000), 1..5)) {
            let (mut table, mut plain, mut noted) = (Table::new(super::super::add_up::<Diff>), BTreeMap::new(), BTreeMap::new());
            for updates in epochs {
                for (key, diff) in updates {
                    let (mut sum, mut entry) = (Vec::new(), Vec::new());
                    packed::write(&mut sum, &diff);
                    Entry::new(&key.to_be_bytes(), &sum).write(&mut entry);
                    table.update(&entry);
                    *plain.entry(key.to_be_bytes().to_vec()).or_insert(0) += diff;
                }
                while table.settle_some(&mut |Entry { key, mut sum, .. }, diff| {
                    let sum: Diff = packed::take(&mut sum);
                    let before = if diff > 0 { noted.insert(key.to_vec(), sum) } else { noted.remove(key) };
                    assert_eq!(before, (diff < 0).then_some(sum));
                }) {}
                plain.retain(|_, sum| *sum != 0);
                prop_assert_eq!(&noted, &plain);
            }
        }
    }
}
