//! A `reduce` for very many small groups, which keeps their values packed, and not its own output.

use std::hash::Hash;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::{Data, ExchangeData};
use tubeflow_events::packed;

use crate::state::{self, Held, State, route};
use crate::store::{Dense, Keyed};
use crate::{Collection, Diff};

const REPORT_VALUES: usize = 2048;
/// A group's changes are added up when they are twice as long as after the last time, and so many bytes more.
const UNTIDY: usize = 512;

/// Gets a key and its values, sorted and each with its copies, and adds to the output.
type Derive<K, V, O> = fn(&K, &[(V, Diff)], &mut Vec<O>);

/// When a group changes, `derive` runs on it as it was and as it is, and the difference goes on.
pub fn by_key<K, V, O>(pairs: Collection<'_, (K, V)>, derive: Derive<K, V, O>) -> Held<'_, O>
where
    K: ExchangeData + Hash,
    V: ExchangeData,
    O: Data,
{
    let groups = Groups { derive, groups: Dense::default(), changed: Vec::new(), buffer: Vec::new() };
    state::routed(pairs, groups, |(key, _)| route(key)).held(|changes| changes, Groups::scan)
}

struct Groups<K, V, O> {
    derive: Derive<K, V, O>,
    groups: Dense<Group<K>>,
    changed: Vec<u32>,
    buffer: Vec<u8>,
}

struct Group<K> {
    key: K,
    /// Values with their copies: first those that the last report was derived from, and then the changes.
    log: Vec<u8>,
    reported: u32,
    /// The length of the changes when they were last added up.
    tidied: u32,
}

impl<K: Hash + Eq> Keyed for Group<K> {
    type Key = K;

    fn key(&self) -> &K {
        &self.key
    }

    fn empty(key: K) -> Self {
        Self { key, log: Vec::new(), reported: 0, tidied: 0 }
    }
}

fn unpack<V: ExchangeData>(mut log: &[u8], values: &mut Vec<(V, Diff)>) {
    while !log.is_empty() {
        values.push(packed::take(&mut log));
    }
}

fn pack<'a, V: ExchangeData>(values: &[(V, Diff)], buffer: &'a mut Vec<u8>) -> &'a [u8] {
    buffer.clear();
    values.iter().for_each(|value| packed::write(buffer, value));
    buffer
}

impl<K: Data + Hash, V: ExchangeData, O: Data> State for Groups<K, V, O> {
    type Input = (K, V);
    type Report = Vec<(O, Diff)>;

    fn expect<'a>(&self, pairs: impl Iterator<Item = &'a (K, V)>) {
        self.groups.warm(pairs.map(|(key, _)| key));
    }

    fn absorb(&mut self, (key, value): (K, V), diff: Diff) {
        let slot = self.groups.find_or_add(key);
        let Group { log, reported, tidied, .. } = &mut self.groups[slot];
        let reported = *reported as usize;
        if log.len() == reported {
            self.changed.push(slot);
        } else if log.len() - reported > 2 * *tidied as usize + UNTIDY {
            let mut changes = Vec::new();
            unpack::<V>(&log[reported..], &mut changes);
            consolidate(&mut changes);
            log.truncate(reported);
            log.extend_from_slice(pack(&changes, &mut self.buffer));
            *tidied = packed::length(&self.buffer);
        }
        packed::append(log, pack(&[(value, diff)], &mut self.buffer));
    }

    fn report(&mut self) -> Option<Self::Report> {
        let (mut report, mut values, mut outputs, mut work) = (Vec::new(), Vec::new(), Vec::new(), 0);
        while work < REPORT_VALUES
            && let Some(slot) = self.changed.pop()
        {
            let Group { key, log, reported, tidied } = &mut self.groups[slot];
            let start = report.len();
            let mut is_tidy = true;
            values.clear();
            for (part, diff) in [(&log[..*reported as usize], -1), (&log[*reported as usize..], 1)] {
                unpack(part, &mut values);
                let length = values.len();
                consolidate(&mut values);
                is_tidy &= values.len() == length;
                if !values.is_empty() {
                    (self.derive)(key, &values, &mut outputs);
                    report.extend(outputs.drain(..).map(|output| (output, diff)));
                }
            }
            if *reported > 0 {
                let mut difference = report.split_off(start);
                consolidate(&mut difference);
                report.append(&mut difference);
            }
            if !is_tidy {
                *log = pack(&values, &mut self.buffer).to_vec();
            }
            (*reported, *tidied) = (packed::length(log), 0);
            if values.is_empty() {
                self.groups.remove(slot);
            }
            work += values.len() + 1;
        }
        (work > 0).then_some(report)
    }
}

impl<K: Data + Hash, V: ExchangeData, O> Groups<K, V, O> {
    fn scan(&self, visit: &mut dyn FnMut(O)) {
        let (mut values, mut outputs) = (Vec::new(), Vec::new());
        for group in self.groups.iter().filter(|group| !group.log.is_empty()) {
            values.clear();
            unpack(&group.log, &mut values);
            values.sort_unstable();
            (self.derive)(&group.key, &values, &mut outputs);
            outputs.drain(..).for_each(&mut *visit);
        }
    }
}
