//! A sorted multiset that finds a value's neighbours, and its n-th value, without reading the rest.
//!
//! A `BTreeMap` cannot do the second, and takes room for eleven entries however few it has. Most of these lists hold
//! one or two, and there are millions of them.

mod block;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::Diff;
use block::Block;
pub use block::Steps;

/// A block is cut in two beyond this length, so that a change unpacks and moves little.
const LONGEST_BLOCK: usize = 64;

/// Distinct values in order, each with its copies. Within an epoch those may be negative.
#[derive(Serialize, Deserialize)]
pub struct SortedList<T> {
    /// None of them is empty.
    blocks: SmallVec<[Block<T>; 1]>,
}

impl<T> Default for SortedList<T> {
    fn default() -> Self {
        Self { blocks: SmallVec::new() }
    }
}

impl<T: Ord + Clone> SortedList<T> {
    /// The values must be distinct and in order.
    pub fn of_sorted(mut entries: Vec<(T, Diff)>) -> Self {
        let mut blocks = SmallVec::new();
        while !entries.is_empty() {
            let rest = entries.split_off(entries.len().min(LONGEST_BLOCK));
            blocks.push(Block::new(std::mem::replace(&mut entries, rest)));
        }
        Self { blocks }
    }

    pub fn update(&mut self, value: T, diff: Diff) {
        if self.blocks.is_empty() {
            self.blocks.push(Block::new(vec![(value, diff)]));
            return;
        }
        let index = self.blocks.partition_point(|block| *block.first() <= value).saturating_sub(1);
        let is_last_block = index + 1 == self.blocks.len();
        let block = &mut self.blocks[index];
        let is_at_end = is_last_block && block.entries().last().is_some_and(|(last, _)| *last < value);
        block.update(value, diff);
        if block.distinct() == 0 {
            self.blocks.remove(index);
        } else if block.distinct() > LONGEST_BLOCK {
            // Values that come in order leave full blocks behind.
            let upper = block.split_off(if is_at_end { LONGEST_BLOCK } else { LONGEST_BLOCK / 2 });
            self.blocks.insert(index + 1, upper);
        }
    }

    /// Makes the list take less room. A block that is read or changed later is unpacked, until the next call.
    pub fn pack<S: Steps<T>>(&mut self) {
        self.blocks.iter_mut().for_each(Block::pack::<S>);
    }

    /// The values for which `is_before` holds, from the last one back. It must hold up to some point, and not after.
    pub fn before(&self, is_before: impl Fn(&T) -> bool) -> impl Iterator<Item = &T> {
        let (whole, [part, _], _) = self.split(is_before);
        let entries = whole.iter().flat_map(Block::entries).chain(part);
        entries.rev().map(|(value, _)| value)
    }

    /// The other values, from the first one on, with their copies.
    pub fn after(&self, is_before: impl Fn(&T) -> bool) -> impl Iterator<Item = &(T, Diff)> {
        let (_, [_, part], whole) = self.split(is_before);
        part.iter().chain(whole.iter().flat_map(Block::entries))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.blocks.iter().flat_map(Block::entries).map(|(value, _)| value)
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// The number of distinct values.
    pub fn distinct(&self) -> usize {
        self.blocks.iter().map(Block::distinct).sum()
    }

    /// The number of values, copies included.
    pub fn copies(&self) -> Diff {
        self.blocks.iter().map(Block::copies).sum()
    }

    /// Counts from 0, copies included. It steps over whole blocks.
    pub fn nth(&self, mut index: Diff) -> &T {
        let mut holds_it = |copies: Diff| {
            let is_inside = index < copies;
            index -= if is_inside { 0 } else { copies };
            is_inside
        };
        let block = self.blocks.iter().find(|block| holds_it(block.copies()));
        let entry = block.and_then(|block| block.entries().iter().find(|(_, copies)| holds_it(*copies)));
        &entry.expect("the index is below the number of values").0
    }

    /// The blocks before the point, the two parts of the block that it lies in, and the blocks after it.
    fn split(&self, is_before: impl Fn(&T) -> bool) -> Split<'_, T> {
        let (started, later) = self.blocks.split_at(self.blocks.partition_point(|block| is_before(block.first())));
        let Some((block, earlier)) = started.split_last() else { return (&[], [&[], &[]], later) };
        let entries = block.entries();
        (earlier, entries.split_at(entries.partition_point(|(value, _)| is_before(value))).into(), later)
    }
}

type Split<'a, T> = (&'a [Block<T>], [&'a [(T, Diff)]; 2], &'a [Block<T>]);

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    /// Leaves some values whole.
    struct SmallGaps;

    impl Steps<i32> for SmallGaps {
        type Step = i32;

        fn between(value: &i32, next: &i32) -> Option<i32> {
            Some(next - value).filter(|&gap| gap < 3)
        }

        fn after(value: &i32, gap: i32) -> i32 {
            value + gap
        }
    }

    proptest! {
        #[test]
        fn it_agrees_with_a_sorted_vector(
            added in vec(0..600, 0..900), kept in 0..900usize, point in 0..600, packed_every in 1..2000usize
        ) {
            let mut list = SortedList::default();
            let updates = added.iter().map(|&value| (value, 1)).chain(added.iter().skip(kept).map(|&value| (value, -1)));
            for (number, (value, diff)) in (1..).zip(updates) {
                list.update(value, diff);
                if number % packed_every == 0 {
                    list.pack::<SmallGaps>();
                }
            }
            let mut plain: Vec<i32> = added.into_iter().take(kept).collect();
            plain.sort_unstable();
            prop_assert_eq!(&Vec::from_iter((0..list.copies()).map(|index| *list.nth(index))), &plain);
            plain.dedup();
            let (before, after) = plain.split_at(plain.partition_point(|&value| value < point));
            prop_assert!(list.before(|&value| value < point).eq(before.iter().rev()));
            prop_assert!(list.after(|&value| value < point).map(|(value, _)| value).eq(after));
            prop_assert_eq!((list.distinct(), list.is_empty()), (plain.len(), plain.is_empty()));
        }
    }
}
