//! A stretch of a sorted list, which can be packed.

use std::cell::OnceCell;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tubeflow_events::packed;

use crate::Diff;

/// Packing fewer values would save too little.
const SHORTEST_PACKED: usize = 16;

/// How a value follows from the one before it, which takes less room than the value.
pub trait Steps<T> {
    type Step: Serialize + DeserializeOwned;

    /// `None` if `next` must be kept whole.
    fn between(value: &T, next: &T) -> Option<Self::Step>;

    fn after(value: &T, step: Self::Step) -> T;
}

/// It has its entries, or their packed form, or both.
pub struct Block<T> {
    entries: OnceCell<Vec<(T, Diff)>>,
    packed: Option<Box<Packed<T>>>,
    copies: Diff,
}

struct Packed<T> {
    /// The values that no step leads to, of which the block's first is one.
    whole: Box<[T]>,
    /// Each entry's step, if it has one, and its copies.
    bytes: Box<[u8]>,
    distinct: usize,
    /// Knows the kind of steps, so that reading a list need not.
    unpack: fn(&Self) -> Vec<(T, Diff)>,
}

impl<T> Block<T> {
    pub fn new(entries: Vec<(T, Diff)>) -> Self {
        Self { copies: entries.iter().map(|(_, copies)| copies).sum(), entries: entries.into(), packed: None }
    }

    pub fn entries(&self) -> &[(T, Diff)] {
        self.entries.get_or_init(|| self.packed.as_ref().map_or_else(Vec::new, |packed| (packed.unpack)(packed)))
    }

    pub fn first(&self) -> &T {
        self.packed.as_ref().map_or_else(|| &self.entries()[0].0, |packed| &packed.whole[0])
    }

    pub fn distinct(&self) -> usize {
        self.packed.as_ref().map_or_else(|| self.entries().len(), |packed| packed.distinct)
    }

    pub fn copies(&self) -> Diff {
        self.copies
    }

    fn entries_mut(&mut self) -> &mut Vec<(T, Diff)> {
        self.entries();
        self.packed = None;
        self.entries.get_mut().expect("they have just been unpacked")
    }
}

impl<T: Ord + Clone> Block<T> {
    pub fn update(&mut self, value: T, diff: Diff) {
        self.copies += diff;
        let entries = self.entries_mut();
        match entries.binary_search_by(|(other, _)| other.cmp(&value)) {
            Ok(place) if entries[place].1 == -diff => drop(entries.remove(place)),
            Ok(place) => entries[place].1 += diff,
            Err(place) => {
                if entries.len() == entries.capacity() {
                    entries.reserve_exact(entries.len() / 4 + 1);
                }
                entries.insert(place, (value, diff));
            }
        }
    }

    pub fn split_off(&mut self, place: usize) -> Self {
        let upper = Self::new(self.entries_mut().split_off(place));
        self.entries_mut().shrink_to_fit();
        self.copies -= upper.copies;
        upper
    }

    pub fn pack<S: Steps<T>>(&mut self) {
        if self.distinct() >= SHORTEST_PACKED
            && let Some(entries) = self.entries.take()
        {
            self.packed.get_or_insert_with(|| Box::new(Packed::of::<S>(&entries)));
        }
    }
}

impl<T: Clone> Packed<T> {
    fn of<S: Steps<T>>(entries: &[(T, Diff)]) -> Self {
        let (mut whole, mut bytes, mut previous) = (Vec::new(), Vec::with_capacity(4096), None);
        for (value, copies) in entries {
            let step = previous.replace(value).and_then(|previous| S::between(previous, value));
            whole.extend(step.is_none().then(|| value.clone()));
            packed::write(&mut bytes, &(step, copies));
        }
        Self { whole: whole.into(), bytes: bytes[..].into(), distinct: entries.len(), unpack: Self::entries::<S> }
    }

    fn entries<S: Steps<T>>(&self) -> Vec<(T, Diff)> {
        let (mut whole, mut bytes) = (self.whole.iter().cloned(), &self.bytes[..]);
        // A block is mostly unpacked to take one more entry.
        let mut entries: Vec<(T, Diff)> = Vec::with_capacity(self.distinct + 1);
        while !bytes.is_empty() {
            let (step, copies): (Option<S::Step>, Diff) = packed::take(&mut bytes);
            let stepped = entries.last().zip(step).map(|((previous, _), step)| S::after(previous, step));
            entries.push((stepped.or_else(|| whole.next()).expect("a value without a step is kept whole"), copies));
        }
        entries
    }
}

impl<T: Serialize> Serialize for Block<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.entries().serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Block<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::new)
    }
}
