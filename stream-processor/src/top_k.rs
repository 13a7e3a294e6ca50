//! Rankings, in two stages, so that a change touches few rows.
//!
//! Each worker keeps only its contenders, and hands on the best of them. A differential `reduce` then
//! ranks those of all workers. If a group runs out of contenders, the worker scans its records again.

use std::cmp::Reverse;
use std::hash::Hash;

use differential_dataflow::{Data, ExchangeData};
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Cells, Rating, Row};

use crate::contenders::Contenders;
use crate::state::{self, Held, Scan, State};
use crate::{Collection, Diff};

/// What is ranked by. The highest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Score(Reverse<(u32, u64)>);

impl Score {
    /// For a number from 0 to 2^96.
    pub fn whole(number: impl Into<i128>) -> Self {
        let number = number.into();
        Self(Reverse(((number >> 64) as u32, number as u64)))
    }

    pub fn real(number: f64) -> Self {
        let bits = (number + 0.0).to_bits();
        Self(Reverse((0, if number < 0.0 { !bits } else { bits | 1 << 63 })))
    }

    /// More ratings break a tie.
    pub fn rated(rating: Rating, ratings: i64) -> Self {
        Self(Reverse(((rating.get() * 1e6).round() as u32, ratings as u64)))
    }

    pub fn as_whole(self) -> i128 {
        i128::from(self.0.0.0) << 64 | i128::from(self.0.0.1)
    }

    /// The rating and the number of ratings.
    pub fn as_rated(self) -> (f64, i64) {
        (f64::from(self.0.0.0) / 1e6, self.0.0.1 as i64)
    }

    pub fn as_real(self) -> f64 {
        let bits = self.0.0.1;
        f64::from_bits(if bits >> 63 == 0 { !bits } else { bits & !(1 << 63) })
    }
}

/// A group's cells, and an entry with its cells.
pub type Ranked = (Row, (Score, Row));
/// Keyed by the group and the rank, from 1.
pub type Ranking<'scope> = Collection<'scope, ((Row, u32), Row)>;

/// The best `k` entries of each group, of those that the records give. Items must be distinct within a group, and
/// sort as their rows do, since that breaks a tie.
pub fn leaders<'scope, D, G, T, I>(
    records: Held<'scope, D>,
    entries: fn(D) -> I,
    k: usize,
    row: fn(&G, Score, &T) -> Row,
) -> Collection<'scope, Ranked>
where
    D: Data,
    G: Data + Hash + Cells,
    T: Data,
    I: IntoIterator<Item = (G, (Score, T))> + 'static,
{
    let groups = Groups { scan: records.scan, entries, k, row, groups: HashMap::default(), changed: Vec::new() };
    best(state::local(records.changes, groups).collection(|changes| changes), k)
}

/// As `leaders`, where groups are small. A change rereads its whole group.
pub fn best<G, E>(entries: Collection<'_, (G, E)>, k: usize) -> Collection<'_, (G, E)>
where
    G: ExchangeData + Hash,
    E: ExchangeData,
{
    entries.reduce(move |_, entries, best| best.extend(entries.iter().take(k).map(|&(entry, _)| (entry.clone(), 1))))
}

/// Adds the category `All`, where a group ends in a category. The best of all lead their own categories too.
pub fn with_all(leaders: Collection<'_, Ranked>) -> Collection<'_, Ranked> {
    let all = leaders.clone().map(|(mut group, entry)| {
        group.0.pop();
        group.0.extend(Row::of(&Category::ALL).0);
        (group, entry)
    });
    all.concat(leaders)
}

/// The best `k` of each group's leaders, with their ranks.
pub fn ranking(leaders: Collection<'_, Ranked>, k: usize) -> Ranking<'_> {
    leaders
        .reduce(move |_, entries, ranked| {
            ranked.extend(entries.iter().take(k).zip(1..).map(|(((_, row), _), rank)| ((rank, row.clone()), 1)));
        })
        .map(|(group, (rank, row))| ((group, rank), row))
}

struct Groups<D, G, T, I> {
    scan: Scan<D>,
    entries: fn(D) -> I,
    k: usize,
    row: fn(&G, Score, &T) -> Row,
    groups: HashMap<G, Contenders<(Score, T)>>,
    changed: Vec<G>,
}

impl<D, G, T, I> State for Groups<D, G, T, I>
where
    D: Data,
    G: Data + Hash + Cells,
    T: Data,
    I: IntoIterator<Item = (G, (Score, T))> + 'static,
{
    type Input = D;
    type Report = Vec<(Ranked, Diff)>;

    fn absorb(&mut self, record: D, diff: Diff) {
        for (key, entry) in (self.entries)(record) {
            let group = match self.groups.get_mut(&key) {
                Some(group) => group,
                None => self.groups.entry(key.clone()).or_insert(Contenders::new(self.k)),
            };
            let was_changed = group.is_changed();
            group.update(&entry, diff);
            if group.is_changed() && !was_changed {
                self.changed.push(key);
            }
        }
    }

    fn report(&mut self) -> Option<Self::Report> {
        // One scan refills every group, so that the next is far off.
        if self.changed.iter().any(|key| self.groups[key].is_short()) {
            self.changed = self.groups.keys().cloned().collect();
            self.groups.values_mut().for_each(Contenders::clear);
            self.scan.clone()(&mut |record| self.absorb(record, 1));
        }
        let mut report = Vec::new();
        for key in self.changed.drain(..) {
            let group = self.groups.get_mut(&key)?;
            let ranked = |(score, item): &(Score, T)| (Row::of(&key), (*score, (self.row)(&key, *score, item)));
            report.extend(group.take_changes().iter().map(|(entry, diff)| (ranked(entry), *diff)));
            if group.is_empty() {
                self.groups.remove(&key);
            }
        }
        (!report.is_empty()).then_some(report)
    }
}
