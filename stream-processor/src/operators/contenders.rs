//! The few entries of a ranking that have a chance of a place. Most changes are turned away by one comparison.

use differential_dataflow::consolidation::consolidate;

use super::state::Updates;
use crate::Diff;

/// How many entries are kept beyond twice the ranking's length.
const SPARE: usize = 40;

/// Every entry up to a bound, which tightens to keep them few. The least entry is the best.
///
/// The others are handed to `evict`. If so many contenders go that some of the best `k` may be among the evicted, the
/// owner must `clear` this and offer it every entry again.
pub struct Contenders<E> {
    k: usize,
    /// In no order and not yet added up, unless `is_consolidated`.
    updates: Updates<E>,
    bound: Option<E>,
    /// How many the best were when they were last taken. They are the first of `updates`, until they change.
    taken: usize,
    /// Those best, once they may have changed.
    before: Option<Vec<E>>,
    is_consolidated: bool,
}

impl<E: Ord + Clone> Contenders<E> {
    pub fn new(k: usize) -> Self {
        Self { k, updates: Vec::new(), bound: None, taken: 0, before: None, is_consolidated: true }
    }

    #[inline]
    pub fn offer(&mut self, entry: E, diff: Diff, mut evict: impl FnMut(E, Diff)) {
        if self.bound.as_ref().is_some_and(|bound| entry > *bound) {
            return evict(entry, diff);
        }
        if !self.is_changed() && (self.taken < self.k || entry <= self.updates[self.k - 1].0) {
            self.note_change();
        }
        self.updates.push((entry, diff));
        self.is_consolidated = false;
        if self.updates.len() >= 2 * self.capacity() {
            self.consolidate();
            if self.updates.len() > self.capacity() {
                self.updates.drain(self.capacity()..).for_each(|(entry, diff)| evict(entry, diff));
                self.bound = self.updates.last().map(|(last, _)| last.clone());
            }
        }
    }

    /// Whether the best `k` may differ from those last taken.
    pub fn is_changed(&self) -> bool {
        self.before.is_some()
    }

    /// Whether some of the best `k` may have been evicted.
    pub fn is_short(&mut self) -> bool {
        if !self.is_changed() || self.bound.is_none() {
            return false;
        }
        self.consolidate();
        self.updates.len() < self.k
    }

    /// Takes all contenders out, and lifts the bound.
    pub fn clear(&mut self) -> Updates<E> {
        self.note_change();
        self.bound = None;
        std::mem::take(&mut self.updates)
    }

    pub fn is_empty(&self) -> bool {
        self.updates.is_empty()
    }

    /// How the best `k` have changed. `record` makes a record of a rank, from 1, and the entry that has it. If it leaves
    /// the rank out, an entry that has only moved is no change.
    pub fn take_changes<D: PartialEq>(&mut self, record: impl Fn(u32, E) -> D) -> Updates<D> {
        let mut changes = Vec::new();
        let Some(before) = self.before.take() else { return changes };
        self.consolidate();
        assert!(
            self.updates.iter().all(|&(_, copies)| copies > 0),
            "an entry was retracted where it had not been added"
        );
        // A day's list seldom changes again, and there are very many.
        if before.is_empty() {
            self.updates.shrink_to_fit();
        }
        self.taken = self.k.min(self.updates.len());
        let mut before = before.into_iter().zip(1..).peekable();
        for ((entry, _), rank) in self.updates[..self.taken].iter().zip(1..) {
            while let Some((gone, old_rank)) = before.next_if(|(old, _)| old < entry) {
                changes.push((record(old_rank, gone), -1));
            }
            match before.next_if(|(old, _)| old == entry) {
                Some((_, old_rank)) if old_rank == rank => {}
                Some((moved, old_rank)) => {
                    let (old, new) = (record(old_rank, moved), record(rank, entry.clone()));
                    changes.extend((old != new).then_some([(old, -1), (new, 1)]).into_iter().flatten());
                }
                None => changes.push((record(rank, entry.clone()), 1)),
            }
        }
        changes.extend(before.map(|(gone, old_rank)| (record(old_rank, gone), -1)));
        changes
    }

    fn note_change(&mut self) {
        self.before.get_or_insert_with(|| self.updates[..self.taken].iter().map(|(entry, _)| entry.clone()).collect());
    }

    fn consolidate(&mut self) {
        if !std::mem::replace(&mut self.is_consolidated, true) {
            consolidate(&mut self.updates);
        }
    }

    fn capacity(&self) -> usize {
        2 * self.k + SPARE
    }
}
