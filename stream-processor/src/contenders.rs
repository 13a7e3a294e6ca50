//! Keeps the best few of very many entries, at the cost of one comparison for most changes.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use differential_dataflow::consolidation::consolidate;

use crate::Diff;

/// So many more entries than `k` have to fall out, with none coming in, before all must be read again.
const SPARE: usize = 300;

/// Every entry at or above a floor, which rises to keep them few. The least entry is the best.
pub struct Contenders<E> {
    k: usize,
    members: BTreeMap<E, Diff>,
    floor: Option<E>,
    /// The best `k`, as last taken.
    best: Vec<E>,
    is_changed: bool,
}

impl<E: Ord + Clone> Contenders<E> {
    pub fn new(k: usize) -> Self {
        Self { k, members: BTreeMap::new(), floor: None, best: Vec::new(), is_changed: false }
    }

    #[inline]
    pub fn update(&mut self, entry: &E, diff: Diff) {
        if self.floor.as_ref().is_none_or(|floor| entry <= floor) {
            self.admit(entry, diff);
        }
    }

    fn admit(&mut self, entry: &E, diff: Diff) {
        self.is_changed |= self.best.get(self.k - 1).is_none_or(|last| entry <= last);
        match self.members.entry(entry.clone()) {
            Entry::Occupied(known) if *known.get() == -diff => drop(known.remove()),
            known => *known.or_default() += diff,
        }
        if self.members.len() > 2 * self.k + SPARE {
            self.members.pop_last();
            self.floor = self.members.last_key_value().map(|(lowest, _)| lowest.clone());
        }
    }

    /// Whether the best `k` may differ from those last taken.
    pub fn is_changed(&self) -> bool {
        self.is_changed
    }

    /// Whether some of the best `k` may lie below the floor. Then `clear`, and `update` with every entry.
    pub fn is_short(&self) -> bool {
        self.members.len() < self.k && self.floor.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn clear(&mut self) {
        (self.members, self.floor, self.is_changed) = (BTreeMap::new(), None, true);
    }

    /// How the best `k` have changed.
    pub fn take_changes(&mut self) -> Vec<(E, Diff)> {
        if !std::mem::take(&mut self.is_changed) {
            return Vec::new();
        }
        let before = std::mem::replace(&mut self.best, self.members.keys().take(self.k).cloned().collect());
        let mut changes: Vec<_> = before.into_iter().map(|entry| (entry, -1)).collect();
        changes.extend(self.best.iter().map(|entry| (entry.clone(), 1)));
        consolidate(&mut changes);
        changes
    }
}
