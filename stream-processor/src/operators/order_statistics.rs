//! Medians and other quantiles of each group, and the values above a cutoff that depends on them.
//!
//! Each group is a sorted list. A change finds its place there, and a cutoff that moves touches only the values that it
//! passes.
//!
//! For the median views of the crawls, a `reduce` takes ten times the memory, and hundreds of times as long on a change.

use std::hash::Hash;

use differential_dataflow::{ExchangeData, Hashable};
use foldhash::HashMap;

use super::sorted_list::SortedList;
use super::state::{self, Progress, REPORT_LENGTH, State, Updates};
use crate::{Collection, Diff};

pub struct Statistics<'scope, K: 'static, V: 'static, S: 'static> {
    pub summaries: Collection<'scope, (K, S)>,
    /// The values from their group's cutoff up.
    pub high_values: Collection<'scope, (K, V)>,
}

/// `summarize` sees each group that has values. A group without a summary, or without a cutoff, has no high values.
pub fn by_key<K, V, S>(
    values: Collection<'_, (K, V)>,
    summarize: fn(&SortedList<V>) -> Option<S>,
    cutoff: fn(&S) -> Option<V>,
) -> Statistics<'_, K, V, S>
where
    K: ExchangeData + Hash,
    V: ExchangeData,
    S: Clone + PartialEq + 'static,
{
    let groups = Groups { summarize, cutoff, groups: HashMap::default(), changed: Vec::new(), high_values: Vec::new() };
    let reports = state::exchanged(values, groups, |(key, _)| key.hashed()).reports();
    Statistics {
        summaries: reports.select(|(key, output)| match output {
            Output::Summary(summary) => Some((key.clone(), summary.clone())),
            Output::High(_) => None,
        }),
        high_values: reports.select(|(key, output)| match output {
            Output::High(value) => Some((key.clone(), value.clone())),
            Output::Summary(_) => None,
        }),
    }
}

enum Output<V, S> {
    Summary(S),
    High(V),
}

struct Groups<K, V, S> {
    summarize: fn(&SortedList<V>) -> Option<S>,
    cutoff: fn(&S) -> Option<V>,
    groups: HashMap<K, Group<V, S>>,
    changed: Vec<K>,
    /// The high values that have come and gone in the open epoch, by the cutoffs as they were before it.
    high_values: Updates<(K, V)>,
}

struct Group<V, S> {
    values: SortedList<V>,
    /// As last reported.
    summary: Option<S>,
    is_changed: bool,
}

impl<K: ExchangeData + Hash, V: ExchangeData, S: Clone + PartialEq + 'static> State for Groups<K, V, S> {
    type Input = (K, V);
    type Output = (K, Output<V, S>);

    fn absorb(&mut self, (key, value): (K, V), diff: Diff) {
        let new = || Group { values: SortedList::default(), summary: None, is_changed: false };
        let group = self.groups.entry(key.clone()).or_insert_with(new);
        if is_high(&value, &group.summary.as_ref().and_then(self.cutoff)) {
            self.high_values.push(((key.clone(), value.clone()), diff));
        }
        group.values.update(value, diff);
        if !std::mem::replace(&mut group.is_changed, true) {
            self.changed.push(key);
        }
    }

    fn report(&mut self, output: &mut Updates<Self::Output>) -> Progress {
        let high_values = std::mem::take(&mut self.high_values).into_iter();
        output.extend(high_values.map(|((key, value), diff)| ((key, Output::High(value)), diff)));
        while let Some(key) = self.changed.pop() {
            self.summarize_again(key, output);
            if output.len() >= REPORT_LENGTH {
                return Progress::More;
            }
        }
        self.changed = Vec::new();
        Progress::Done
    }
}

impl<K: ExchangeData + Hash, V: ExchangeData, S: Clone + PartialEq> Groups<K, V, S> {
    /// Reports a group's new summary, and the values that its cutoff passes on the way to its new place.
    fn summarize_again(&mut self, key: K, output: &mut Updates<(K, Output<V, S>)>) {
        let mut report = |record, diff| output.push(((key.clone(), record), diff));
        let group = self.groups.get_mut(&key).expect("a group stays until its changes are reported");
        let new = if group.values.is_empty() { None } else { (self.summarize)(&group.values) };
        let old = std::mem::replace(&mut group.summary, new.clone());
        group.is_changed = false;
        if old != new {
            let [old_cutoff, new_cutoff] = [&old, &new].map(|summary| summary.as_ref().and_then(self.cutoff));
            for (from, to, sign) in [(&old_cutoff, &new_cutoff, -1), (&new_cutoff, &old_cutoff, 1)] {
                let passed =
                    group.values.after(|value| !is_high(value, from)).take_while(|(value, _)| !is_high(value, to));
                passed.for_each(|(value, copies)| report(Output::High(value.clone()), sign * copies));
            }
            old.into_iter().for_each(|old| report(Output::Summary(old), -1));
            new.into_iter().for_each(|new| report(Output::Summary(new), 1));
        }
        if group.values.is_empty() {
            self.groups.remove(&key);
        }
    }
}

fn is_high<V: Ord>(value: &V, cutoff: &Option<V>) -> bool {
    cutoff.as_ref().is_some_and(|cutoff| value >= cutoff)
}
