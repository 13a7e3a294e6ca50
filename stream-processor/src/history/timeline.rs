//! Statements over time, of which the latest counts.

use std::ops::{Bound, RangeBounds};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;
use tubeflow_events::Time;

use super::steps::Repeated;
use crate::Diff;
use crate::operators::sorted_list::SortedList;

/// Values by group, and within a group by time.
///
/// A statement may leave fields out, so the latest one need not have every field. Statements that have the same fields
/// are therefore put in one group. A field's latest value is then at the end of one of a few groups.
pub struct Timeline<G, T>(SortedList<(G, Time, T)>);

impl<G, T> Default for Timeline<G, T> {
    fn default() -> Self {
        Self(SortedList::default())
    }
}

impl<G: Ord + Copy, T: Ord + Clone> Timeline<G, T> {
    /// A value is a shared pointer. Most repeat their neighbour in time, and then share its allocation.
    pub fn update(&mut self, group: G, at: Time, value: T, diff: Diff) {
        let is_earlier = |entry: &(G, Time, T)| (entry.0, entry.1) < (group, at);
        let neighbours = [self.0.before(is_earlier).next(), self.0.after(is_earlier).next().map(|(entry, _)| entry)];
        let equal = neighbours.into_iter().flatten().map(|(.., other)| other).find(|&other| *other == value);
        self.0.update((group, at, equal.cloned().unwrap_or(value)), diff);
    }

    /// What each of these groups has at its last time.
    pub fn newest(&self, groups: impl RangeBounds<G>) -> SmallVec<[&(G, Time, T); 4]> {
        let (mut newest, mut end) = (SmallVec::new(), groups.end_bound().cloned());
        loop {
            let mut entries = self.0.before(|(group, ..)| (Bound::Unbounded, end).contains(group)).peekable();
            let Some(&&(group, at, _)) = entries.peek().filter(|(group, ..)| groups.contains(group)) else {
                return newest;
            };
            newest.extend(entries.take_while(|entry| (entry.0, entry.1) == (group, at)));
            end = Bound::Excluded(group);
        }
    }

    pub fn pack_blocks(&mut self) {
        self.0.pack::<Repeated>();
    }

    pub fn distinct(&self) -> usize {
        self.0.distinct()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// A value that repeats the one before it is left out, so a title that was read on a hundred days is packed once.
impl<G: Ord + Copy + Serialize, T: Ord + Clone + Serialize> Serialize for Timeline<G, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut previous = None;
        let entries = self.0.after(|_| false).map(|((group, at, value), copies)| {
            (group, at, (previous.replace(value) != Some(value)).then_some(value), copies)
        });
        SmallVec::<[_; 8]>::from_iter(entries).serialize(serializer)
    }
}

impl<'de, G: Ord + Copy + Deserialize<'de>, T: Ord + Clone + Deserialize<'de>> Deserialize<'de> for Timeline<G, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut previous = None;
        let entries = SmallVec::<[(G, Time, Option<T>, Diff); 8]>::deserialize(deserializer)?;
        let entries = entries.into_iter().map(|(group, at, value, copies)| {
            previous = value.or(previous.take());
            ((group, at, previous.clone().expect("the first value is never left out")), copies)
        });
        Ok(Self(SortedList::of_sorted(entries.collect())))
    }
}

/// A field's value in the latest entry that has one. On a tie, the value that sorts last.
pub fn latest<'a, G, T, F: Ord>(entries: &[&'a (G, Time, T)], field: impl Fn(&'a G, &'a T) -> Option<F>) -> Option<F> {
    entries.iter().filter_map(|(group, at, value)| Some((at, field(group, value)?))).max().map(|(_, value)| value)
}
