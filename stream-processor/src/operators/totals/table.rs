//! A hash table of packed keys and sums, which takes little more room than their bytes.
//!
//! A bucket holds some dozen entries back to back. An update is only appended to its bucket, and added up later. The table
//! grows by linear hashing: one bucket is split at a time, so no change waits for all to be moved.

use tubeflow_events::packed;
use xxhash_rust::xxh3::xxh3_64;

use crate::Diff;

/// The mean size of a bucket. Larger ones take a little less room, and make a change read more.
const BUCKET_BYTES: usize = 1024;

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub key: &'a [u8],
    pub sum: &'a [u8],
}

/// Packs the total of one key's entries. It writes nothing for zero.
type AddUp = fn(&[Entry], &mut Vec<u8>);

pub struct Table {
    buckets: Vec<Bucket>,
    /// Those that have been updated in the open epoch.
    changed: Vec<usize>,
    /// Of all entries.
    bytes: usize,
    add_up: AddUp,
}

#[derive(Default)]
struct Bucket {
    /// As they were before the open epoch, in the order of the keys.
    totals: Box<[u8]>,
    updates: Vec<u8>,
    /// The length of `updates` when they were last added up.
    added_up: usize,
}

impl Table {
    pub fn new(add_up: AddUp) -> Self {
        Self { buckets: vec![Bucket::default()], changed: Vec::new(), bytes: 0, add_up }
    }

    pub fn update(&mut self, entries: &[u8]) {
        let mut bytes = Vec::new();
        for entry in Entry::all_in(entries) {
            let place = self.place_of(entry);
            let bucket = &mut self.buckets[place];
            self.changed.extend(bucket.updates.is_empty().then_some(place));
            self.bytes -= bucket.updates.len();
            bytes.clear();
            entry.write(&mut bytes);
            packed::append(&mut bucket.updates, &bytes);
            // Waiting until they have doubled bounds both their room and the work for each.
            if bucket.updates.len() > (2 * bucket.added_up).max(BUCKET_BYTES) {
                bucket.updates = added_up(&[&bucket.updates], self.add_up, |_, _| {});
                bucket.added_up = bucket.updates.len();
            }
            self.bytes += bucket.updates.len();
            if self.bytes > BUCKET_BYTES * self.buckets.len() {
                self.split_one();
            }
        }
    }

    /// Adds one bucket's updates to its totals, and notes each total that goes and comes. False if none is left.
    pub fn settle_some(&mut self, note: &mut dyn FnMut(Entry, Diff)) -> bool {
        let Some(place) = self.changed.pop() else {
            self.changed.shrink_to_fit();
            return false;
        };
        let Bucket { totals, updates, .. } = std::mem::take(&mut self.buckets[place]);
        let new_totals = added_up(&[&totals, &updates], self.add_up, |entries, new| {
            // The sort is stable, so a key's old total is its first entry.
            let old = Some(entries[0]).filter(|first| totals.as_ptr_range().contains(&first.sum.as_ptr()));
            if old.map(|old| old.sum) != new.map(|new| new.sum) {
                [old.zip(Some(-1)), new.zip(Some(1))].into_iter().flatten().for_each(|(entry, diff)| note(entry, diff));
            }
        });
        self.bytes = self.bytes + new_totals.len() - totals.len() - updates.len();
        self.buckets[place].totals = new_totals.into();
        true
    }

    /// The low bits of the hash, and one less if that bucket has not been made yet.
    fn place_of(&self, entry: Entry) -> usize {
        let end = self.buckets.len().next_power_of_two();
        let place = xxh3_64(entry.key) as usize & (end - 1);
        if place < self.buckets.len() { place } else { place - end / 2 }
    }

    fn split_one(&mut self) {
        let new = self.buckets.len();
        self.buckets.push(Bucket::default());
        let old = new - self.buckets.len().next_power_of_two() / 2;
        let Bucket { totals, updates, added_up } = std::mem::take(&mut self.buckets[old]);
        for place in [old, new] {
            let part = |entries: &[u8]| {
                let mut part = Vec::with_capacity(entries.len());
                Entry::all_in(entries)
                    .filter(|&entry| self.place_of(entry) == place)
                    .for_each(|it| it.write(&mut part));
                part[..].to_vec()
            };
            self.buckets[place] =
                Bucket { totals: part(&totals).into(), updates: part(&updates), added_up: added_up / 2 };
        }
        self.changed.extend((!self.buckets[new].updates.is_empty()).then_some(new));
    }
}

/// One entry for each key of these runs of entries. `look` sees each key's entries, and its total unless that is zero.
fn added_up(runs: &[&[u8]], add_up: AddUp, mut look: impl FnMut(&[Entry], Option<Entry>)) -> Vec<u8> {
    let mut entries = Vec::with_capacity(BUCKET_BYTES / 8);
    runs.iter().for_each(|run| entries.extend(Entry::all_in(run)));
    entries.sort_by_key(|entry| entry.key);
    let (mut totals, mut sum) = (Vec::with_capacity(runs.iter().map(|run| run.len()).sum()), Vec::new());
    for entries in entries.chunk_by(|a, b| a.key == b.key) {
        let total = if let [only] = entries {
            Some(*only)
        } else {
            sum.clear();
            add_up(entries, &mut sum);
            (!sum.is_empty()).then_some(Entry { key: entries[0].key, sum: &sum })
        };
        total.inspect(|total| total.write(&mut totals));
        look(entries, total);
    }
    // Shrinking in place would keep up to half of the room.
    totals[..].to_vec()
}

impl<'a> Entry<'a> {
    /// It takes other bits of the hash than a table does.
    pub fn owner(self, workers: usize) -> usize {
        (xxh3_64(self.key) >> 40) as usize % workers
    }

    pub fn write(self, entries: &mut Vec<u8>) {
        packed::write(entries, &[self.key, self.sum].map(serde_bytes::Bytes::new));
    }

    fn all_in(mut entries: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || (!entries.is_empty()).then(|| packed::take::<(_, _)>(&mut entries).into()))
    }
}

impl<'a> From<(&'a [u8], &'a [u8])> for Entry<'a> {
    fn from((key, sum): (&'a [u8], &'a [u8])) -> Self {
        Self { key, sum }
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
        fn it_agrees_with_a_map_while_it_grows(epochs in vec(vec((0..3000u32, prop_oneof![Just(-1), 1..3isize]), 0..6000), 1..5)) {
            let (mut table, mut plain, mut noted) = (Table::new(super::super::add_up::<Diff>), BTreeMap::new(), BTreeMap::new());
            for updates in epochs {
                for (key, diff) in updates {
                    let (mut sum, mut entry) = (Vec::new(), Vec::new());
                    packed::write(&mut sum, &diff);
                    Entry { key: &key.to_be_bytes(), sum: &sum }.write(&mut entry);
                    table.update(&entry);
                    *plain.entry(key.to_be_bytes().to_vec()).or_insert(0) += diff;
                }
                while table.settle_some(&mut |Entry { key, mut sum }, diff| {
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
