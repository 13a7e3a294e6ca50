//! Rankings: the best `k` entries of each group.
//!
//! Each worker first picks the best of its own entries, and then one worker ranks those of all. In both stages a group
//! keeps a few times `k` contenders ready, and all other entries packed in a cold reserve, which is read only when the
//! contenders run out.
//!
//! The least entry is the best, so put what is ranked by into a `Reverse`, and after it what breaks a tie. A record must
//! be retracted on the worker that added it, as the outputs of `history`, `graph`, `totals`, `join` and `reduce` are.
//!
//! On the crawls, a `reduce` in two stages takes about seven times the time and the memory.

use std::hash::Hash;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::{Data, ExchangeData, Hashable};
use foldhash::HashMap;
use tubeflow_cold::ColdLog;
use tubeflow_events::{Category, packed};

use super::contenders::Contenders;
use super::state::{self, Progress, REPORT_LENGTH, State, Updates};
use crate::{Collection, Diff};

/// Keyed by the group and the rank, from 1.
pub type Ranking<'scope, G, E> = Collection<'scope, ((G, u32), E)>;

/// The best `k` distinct entries of each group, with their ranks. `entries` gives a record's entries with their groups.
pub fn ranking<D: Clone + 'static, G: Key, E: ExchangeData, I: IntoIterator<Item = (G, E)> + 'static>(
    records: Collection<'_, D>,
    entries: fn(D) -> I,
    k: usize,
) -> Ranking<'_, G, E> {
    overall(on_each_worker(records, entries, k), k, |group, rank, entry| ((group, rank), entry))
}

/// The same without ranks, so that a newcomer changes two records and not all that follow it.
pub fn best<D: Clone + 'static, G: Key, E: ExchangeData, I: IntoIterator<Item = (G, E)> + 'static>(
    records: Collection<'_, D>,
    entries: fn(D) -> I,
    k: usize,
) -> Collection<'_, (G, E)> {
    overall(on_each_worker(records, entries, k), k, |group, _, entry| (group, entry))
}

/// As `ranking`, with the extra category `All`. The best of all are among the best of their own categories.
pub fn ranking_with_all<
    D: Clone + 'static,
    G: Key,
    E: ExchangeData,
    I: IntoIterator<Item = ((G, Category), E)> + 'static,
>(
    records: Collection<'_, D>,
    entries: fn(D) -> I,
    k: usize,
) -> Ranking<'_, (G, Category), E> {
    let finalists = on_each_worker(records, entries, k).flat_map(|((group, category), entry)| {
        [((group.clone(), Category::ALL), entry.clone()), ((group, category), entry)]
    });
    overall(finalists, k, |group, rank, entry| ((group, rank), entry))
}

/// As `ranking_with_all`, for very many small groups. A first stage would only store much of each group twice.
pub fn small_rankings_with_all<G: Key, E: ExchangeData>(
    entries: Collection<'_, ((G, Category), E)>,
    k: usize,
) -> Ranking<'_, (G, Category), E> {
    let by_category = overall(entries, k, |group, rank, entry| ((group, rank), entry));
    let finalists = by_category.clone().map(|(((group, _), _), entry)| ((group, Category::ALL), entry));
    overall(finalists, k, |group, rank, entry| ((group, rank), entry)).concat(by_category)
}

pub trait Key: ExchangeData + Hash {}

impl<G: ExchangeData + Hash> Key for G {}

fn on_each_worker<D: Clone + 'static, G: Key, E: ExchangeData, I: IntoIterator<Item = (G, E)> + 'static>(
    records: Collection<'_, D>,
    entries: fn(D) -> I,
    k: usize,
) -> Collection<'_, (G, E)> {
    state::local(records, Stage { entries, output: |group, _, entry| (group, entry), groups: Groups::new(k) })
        .collection()
}

fn overall<G: Key, E: ExchangeData, O: Data>(
    finalists: Collection<'_, (G, E)>,
    k: usize,
    output: fn(G, u32, E) -> O,
) -> Collection<'_, O> {
    let stage = Stage { entries: Some, output, groups: Groups::new(k) };
    state::exchanged(finalists, stage, |(group, _)| group.hashed()).collection()
}

struct Stage<D, I, G, E, O> {
    entries: fn(D) -> I,
    /// Makes a record of a group, a rank and the entry that has it.
    output: fn(G, u32, E) -> O,
    groups: Groups<G, E>,
}

struct Groups<G, E> {
    k: usize,
    groups: HashMap<G, Group<E>>,
    /// The groups that need attention when the epoch closes.
    changed: Vec<G>,
    buffer: Vec<u8>,
}

struct Group<E> {
    contenders: Contenders<E>,
    reserve: Reserve,
    is_listed: bool,
}

/// Updates to the entries that are no contenders, packed in the order in which they came.
#[derive(Default)]
struct Reserve {
    log: ColdLog,
    updates: usize,
    retractions: usize,
}

impl<D, I, G, E, O> State for Stage<D, I, G, E, O>
where
    D: Clone + 'static,
    I: IntoIterator<Item = (G, E)> + 'static,
    G: Key,
    E: ExchangeData,
    O: Data,
{
    type Input = D;
    type Output = O;

    fn absorb(&mut self, record: D, diff: Diff) {
        (self.entries)(record).into_iter().for_each(|(group, entry)| self.groups.update(group, entry, diff));
    }

    fn report(&mut self, output: &mut Updates<O>) -> Progress {
        let Groups { groups, changed, buffer, .. } = &mut self.groups;
        while output.len() < REPORT_LENGTH {
            let Some(key) = changed.pop() else { return Progress::Done };
            let group = groups.get_mut(&key).expect("a group stays until its changes are reported");
            group.is_listed = false;
            if group.contenders.is_short() || group.reserve.is_wasteful() {
                group.refill(buffer);
            }
            output.extend(group.contenders.take_changes(|rank, entry| (self.output)(key.clone(), rank, entry)));
            if group.contenders.is_empty() {
                groups.remove(&key);
            }
        }
        Progress::More
    }
}

impl<G: Key, E: ExchangeData> Groups<G, E> {
    fn new(k: usize) -> Self {
        Self { k, groups: HashMap::default(), changed: Vec::new(), buffer: Vec::new() }
    }

    fn update(&mut self, key: G, entry: E, diff: Diff) {
        let new = || Group { contenders: Contenders::new(self.k), reserve: Reserve::default(), is_listed: false };
        let group = self.groups.entry(key.clone()).or_insert_with(new);
        group.offer(entry, diff, &mut self.buffer);
        if !group.is_listed && (group.contenders.is_changed() || group.reserve.is_wasteful()) {
            group.is_listed = true;
            self.changed.push(key);
        }
    }
}

impl<E: ExchangeData> Group<E> {
    #[inline]
    fn offer(&mut self, entry: E, diff: Diff, buffer: &mut Vec<u8>) {
        self.contenders.offer(entry, diff, |entry, diff| {
            buffer.clear();
            packed::write(buffer, &(entry, diff));
            self.reserve.log.append(buffer);
            self.reserve.updates += 1;
            self.reserve.retractions += usize::from(diff < 0);
        });
    }

    /// Chooses the contenders anew from all entries, and drops those that have been retracted.
    fn refill(&mut self, buffer: &mut Vec<u8>) {
        let (mut entries, reserve) = (self.contenders.clear(), std::mem::take(&mut self.reserve));
        let mut bytes = Vec::new();
        reserve.log.drain_into(&mut bytes);
        let mut bytes = &bytes[..];
        entries.extend((0..reserve.updates).map(|_| packed::take::<(E, Diff)>(&mut bytes)));
        consolidate(&mut entries);
        entries.into_iter().for_each(|(entry, copies)| self.offer(entry, copies, buffer));
    }
}

impl Reserve {
    /// Whether over a quarter of its updates are retractions, so that over half of them cancel out. Reading it all
    /// again then costs at most four steps for each retraction.
    fn is_wasteful(&self) -> bool {
        self.retractions * 4 > self.updates
    }
}
