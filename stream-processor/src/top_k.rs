//! Rankings, in two stages, so that a change touches few rows.
//!
//! Each worker keeps its own entries unsorted, and hands on only its contenders. A differential
//! `reduce` then ranks the contenders of all workers.

use std::cmp::Reverse;
use std::hash::Hash;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::{Data, ExchangeData};
use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Cells, Rating, Row};

use crate::contenders::Contenders;
use crate::state::{self, State};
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

    pub fn as_real(self) -> f64 {
        let bits = self.0.0.1;
        f64::from_bits(if bits >> 63 == 0 { !bits } else { bits & !(1 << 63) })
    }
}

/// A group's cells, and an entry with its cells.
pub type Ranked = (Row, (Score, Row));
/// Keyed by the group and the rank, from 1.
pub type Ranking<'scope> = Collection<'scope, ((Row, u32), Row)>;

/// The best `k` entries of each group. Items must sort as their rows do, since that breaks a tie.
pub fn leaders<'scope, G, T>(
    entries: Collection<'scope, (G, (Score, T))>,
    k: usize,
    row: fn(&G, Score, &T) -> Row,
) -> Collection<'scope, Ranked>
where
    G: Data + Hash + Cells,
    T: Data,
{
    let groups = Groups { k, row, groups: HashMap::default(), changed: Vec::new() };
    best(state::local(entries, groups).collection(|changes| changes), k)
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

struct Groups<G, T> {
    k: usize,
    row: fn(&G, Score, &T) -> Row,
    groups: HashMap<G, Group<(Score, T)>>,
    changed: Vec<G>,
}

struct Group<E> {
    contenders: Contenders<E>,
    /// Every change, tidied when a quarter of it is retractions.
    log: Vec<(E, Diff)>,
    retractions: usize,
    is_changed: bool,
}

impl<G: Data + Hash + Cells, T: Data> State for Groups<G, T> {
    type Input = (G, (Score, T));
    type Report = Vec<(Ranked, Diff)>;

    fn absorb(&mut self, (key, entry): Self::Input, diff: Diff) {
        let new = || Group { contenders: Contenders::new(self.k), log: Vec::new(), retractions: 0, is_changed: false };
        let group = self.groups.entry(key.clone()).or_insert_with(new);
        if !std::mem::replace(&mut group.is_changed, true) {
            self.changed.push(key);
        }
        group.contenders.update(&entry, diff);
        group.log.push((entry, diff));
        group.retractions += usize::from(diff < 0);
    }

    fn report(&mut self) -> Option<Self::Report> {
        let mut report = Vec::new();
        for key in self.changed.drain(..) {
            let Group { contenders, log, retractions, is_changed } = self.groups.get_mut(&key)?;
            *is_changed = false;
            let changes = contenders.take_changes(|| {
                consolidate(log);
                log.iter().cloned()
            });
            let ranked = |(score, item): &(Score, T)| (Row::of(&key), (*score, (self.row)(&key, *score, item)));
            report.extend(changes.iter().map(|(entry, diff)| (ranked(entry), *diff)));
            if *retractions * 4 > log.len() {
                consolidate(log);
                *retractions = 0;
            }
            if log.is_empty() {
                self.groups.remove(&key);
            }
        }
        (!report.is_empty()).then_some(report)
    }
}
