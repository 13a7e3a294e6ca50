//! Keeps the best few of very many entries, at the cost of one comparison for most changes.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use differential_dataflow::consolidation::consolidate;

use crate::Diff;

/// Every entry at or above a floor. The least entry is the best, and the floor moves to keep from `k` to `2 k`.
pub struct Contenders<E> {
    k: usize,
    members: BTreeMap<E, Diff>,
    floor: Option<E>,
    changes: Vec<(E, Diff)>,
}

impl<E: Ord + Clone> Contenders<E> {
    pub fn new(k: usize) -> Self {
        Self { k, members: BTreeMap::new(), floor: None, changes: Vec::new() }
    }

    #[inline]
    pub fn update(&mut self, entry: &E, diff: Diff) {
        if self.floor.as_ref().is_none_or(|floor| entry <= floor) {
            self.admit(entry, diff);
        }
    }

    fn admit(&mut self, entry: &E, diff: Diff) {
        if self.changes.len() == self.changes.capacity() {
            consolidate(&mut self.changes);
            self.changes.reserve(self.changes.len());
        }
        self.changes.push((entry.clone(), diff));
        match self.members.entry(entry.clone()) {
            Entry::Occupied(known) if *known.get() == -diff => drop(known.remove()),
            known => *known.or_default() += diff,
        }
        if self.members.len() > 2 * self.k {
            self.changes.extend(self.members.pop_last().map(|(lowest, copies)| (lowest, -copies)));
            self.floor = self.members.last_key_value().map(|(lowest, _)| lowest.clone());
        }
    }

    /// Reads `everyone` only if too few are left, which takes `k` falls since it last did.
    pub fn take_changes<I: Iterator<Item = (E, Diff)>>(&mut self, everyone: impl FnOnce() -> I) -> Vec<(E, Diff)> {
        if self.members.len() < self.k && self.floor.take().is_some() {
            self.changes
                .extend(std::mem::take(&mut self.members).into_iter().map(|(member, copies)| (member, -copies)));
            everyone().for_each(|(entry, copies)| self.update(&entry, copies));
        }
        consolidate(&mut self.changes);
        std::mem::take(&mut self.changes)
    }
}
