//! `Slots` with an index by key.
//!
//! Building a graph is mostly waiting for memory. `hashbrown` keeps an entry in two places and cannot be told to fetch
//! them ahead, so this is a table of its own: linear probing over words that hold a slot and some bits of the hash.

use std::hash::{BuildHasher, Hash};
use std::hint::black_box;
use std::ops::{Deref, Index, IndexMut};

use foldhash::quality::RandomState;

use super::Slots;

const EMPTY: u32 = 0;
const MOVED_AT_ONCE: u32 = 256;

pub trait Keyed {
    type Key: Hash + Eq;

    fn key(&self) -> &Self::Key;

    /// The value of a key that has just been added.
    fn empty(key: Self::Key) -> Self;
}

pub struct Dense<T> {
    slots: Slots<T>,
    /// Its length is a power of two. The bits of a word that could index it hold a slot plus one, and the rest a tag.
    table: Vec<u32>,
    hasher: RandomState,
}

impl<T> Default for Dense<T> {
    fn default() -> Self {
        Self { slots: Slots::default(), table: vec![EMPTY; 16], hasher: RandomState::default() }
    }
}

impl<T: Keyed> Dense<T> {
    pub fn find(&self, key: &T::Key) -> Option<u32> {
        self.slot_at(self.probe(self.home(key), |slot| self.slots[slot].key() == key))
    }

    #[inline]
    pub fn find_or_add(&mut self, key: T::Key) -> u32 {
        if self.slots.used() >= self.table.len() / 4 * 3 {
            self.grow();
        }
        let home @ (_, tag) = self.home(&key);
        let place = self.probe(home, |slot| *self.slots[slot].key() == key);
        self.slot_at(place).unwrap_or_else(|| {
            let slot = self.slots.add(T::empty(key));
            self.table[place] = tag | (slot + 1);
            slot
        })
    }

    /// Frees the slot. Later words move up into the gap, where a probe for them would otherwise stop.
    pub fn remove(&mut self, slot: u32) {
        let mut gap = self.probe(self.home(self.slots[slot].key()), |other| other == slot);
        let (mask, mut place) = (self.mask(), gap);
        loop {
            place = (place + 1) & mask;
            let Some(later) = self.slot_at(place) else { break };
            let (home, _) = self.home(self.slots[later].key());
            if place.wrapping_sub(home) & mask >= place.wrapping_sub(gap) & mask {
                self.table[gap] = self.table[place];
                gap = place;
            }
        }
        self.table[gap] = EMPTY;
        self.slots.free(slot);
    }

    /// Brings into the cache what finding these keys will read. No read waits for another, so their waits overlap.
    pub fn warm<'a>(&self, keys: impl Iterator<Item = &'a T::Key>)
    where
        T::Key: 'a,
    {
        let homes: Vec<_> = keys.map(|key| (key, self.home(key))).collect();
        black_box(homes.iter().fold(0, |all, (_, (place, _))| all ^ self.table[*place]));
        let mut likely = Vec::with_capacity(homes.len());
        likely
            .extend(homes.into_iter().filter_map(|(key, home)| Some((key, self.slot_at(self.probe(home, |_| true))?))));
        black_box(likely.into_iter().filter(|&(key, slot)| self.slots[slot].key() == key).count());
    }

    /// The place of the first word with the tag whose slot `is_it`, or else the empty place after them.
    #[inline]
    fn probe(&self, (mut place, tag): (usize, u32), is_it: impl Fn(u32) -> bool) -> usize {
        let mask = self.mask();
        while self.slot_at(place).is_some_and(|slot| self.table[place] & !(mask as u32) != tag || !is_it(slot)) {
            place = (place + 1) & mask;
        }
        place
    }

    /// Where a probe for the key starts, and its tag.
    #[inline]
    fn home(&self, key: &T::Key) -> (usize, u32) {
        let hash = self.hasher.hash_one(key);
        (hash as usize & self.mask(), (hash >> 32) as u32 & !(self.mask() as u32))
    }

    #[inline]
    fn slot_at(&self, place: usize) -> Option<u32> {
        (self.table[place] & self.mask() as u32).checked_sub(1)
    }

    fn mask(&self) -> usize {
        self.table.len() - 1
    }

    /// No slot is free here, since more are used than ever before.
    fn grow(&mut self) {
        let length = 2 * std::mem::take(&mut self.table).len();
        self.table.resize(length, EMPTY);
        let mut homes = Vec::new();
        for start in (0..self.slots.end()).step_by(MOVED_AT_ONCE as usize) {
            let slots = start..self.slots.end().min(start + MOVED_AT_ONCE);
            homes.extend(slots.clone().map(|slot| self.home(self.slots[slot].key())));
            black_box(homes.iter().fold(0, |all, (place, _)| all ^ self.table[*place]));
            for (slot, home @ (_, tag)) in slots.zip(homes.drain(..)) {
                let place = self.probe(home, |_| false);
                self.table[place] = tag | (slot + 1);
            }
        }
    }
}

impl<T> Deref for Dense<T> {
    type Target = Slots<T>;

    fn deref(&self) -> &Slots<T> {
        &self.slots
    }
}

impl<T> Index<u32> for Dense<T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: u32) -> &T {
        &self.slots[slot]
    }
}

/// The key must stay as it is.
impl<T> IndexMut<u32> for Dense<T> {
    #[inline]
    fn index_mut(&mut self, slot: u32) -> &mut T {
        &mut self.slots[slot]
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    impl Keyed for u64 {
        type Key = Self;

        fn key(&self) -> &Self {
            self
        }

        fn empty(key: Self) -> Self {
            key
        }
    }

    #[test]
    fn a_key_keeps_its_slot_while_others_come_and_go() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for keys in [20, 70_000] {
            let (mut dense, mut plain, mut most) = (Dense::<u64>::default(), HashMap::new(), 0);
            for _ in 0..400_000 {
                let key = random.random_range(0..keys);
                assert_eq!(dense.find(&key), plain.get(&key).copied());
                if random.random_bool(0.6) {
                    let slot = dense.find_or_add(key);
                    assert_eq!((*plain.entry(key).or_insert(slot), dense[slot]), (slot, key));
                } else if let Some(slot) = plain.remove(&key) {
                    dense.remove(slot);
                }
                most = most.max(plain.len());
            }
            assert_eq!((dense.used(), dense.end() as usize), (plain.len(), most));
        }
    }
}
