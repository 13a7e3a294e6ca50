//! A `reduce` for very many small groups, which keeps their values and not its own output.

use std::hash::Hash;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::{Data, ExchangeData, Hashable};
use foldhash::HashMap;

use crate::state::{self, State};
use crate::{Collection, Diff};

const REPORT_VALUES: usize = 8192;

/// Gets a key and its values, sorted and each with its copies, and adds to the output.
type Derive<K, V, O> = fn(&K, &[(V, Diff)], &mut Vec<O>);

/// When a group changes, `derive` runs on it as it was and as it is, and the difference goes on.
pub fn by_key<K, V, O>(pairs: Collection<'_, (K, V)>, derive: Derive<K, V, O>) -> Collection<'_, O>
where
    K: ExchangeData + Hash,
    V: ExchangeData,
    O: Data,
{
    let groups = Groups { derive, groups: HashMap::default(), changes: HashMap::default(), settling: None };
    state::routed(pairs, groups, |(key, _)| key.hashed()).collection(|changes| changes)
}

type Changes<K, V> = HashMap<K, Vec<(V, Diff)>>;

struct Groups<K, V, O> {
    derive: Derive<K, V, O>,
    groups: HashMap<K, Box<[(V, Diff)]>>,
    changes: Changes<K, V>,
    settling: Option<<Changes<K, V> as IntoIterator>::IntoIter>,
}

impl<K: Data + Hash, V: Data, O: Data> State for Groups<K, V, O> {
    type Input = (K, V);
    type Report = Vec<(O, Diff)>;

    fn absorb(&mut self, (key, value): (K, V), diff: Diff) {
        let changes = self.changes.entry(key).or_insert_with(|| Vec::with_capacity(1));
        if changes.len() == changes.capacity() && changes.len() >= 16 {
            consolidate(changes);
            changes.reserve(changes.len());
        }
        changes.push((value, diff));
    }

    fn report(&mut self) -> Option<Self::Report> {
        let settling = self.settling.get_or_insert_with(|| std::mem::take(&mut self.changes).into_iter());
        let (mut report, mut outputs, mut work) = (Vec::new(), Vec::new(), 0);
        while work < REPORT_VALUES
            && let Some((key, mut values)) = settling.next()
        {
            let before = self.groups.remove(&key).unwrap_or_default();
            let start = report.len();
            let mut derive = |values: &[(V, Diff)], diff| {
                if !values.is_empty() {
                    (self.derive)(&key, values, &mut outputs);
                    report.extend(outputs.drain(..).map(|output| (output, diff)));
                }
            };
            derive(&before, -1);
            let is_new = before.is_empty();
            values.extend(before);
            consolidate(&mut values);
            derive(&values, 1);
            if !is_new {
                let mut difference = report.split_off(start);
                consolidate(&mut difference);
                report.append(&mut difference);
            }
            work += values.len() + 1;
            if !values.is_empty() {
                self.groups.insert(key, values.into());
            }
        }
        if work == 0 {
            self.settling = None;
        }
        (work > 0).then_some(report)
    }
}
