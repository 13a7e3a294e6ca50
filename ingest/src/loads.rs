//! Follows the loads that are under way, so that one whose start was forgotten never passes for whole.
//!
//! The rest of a forgotten file is left out. A stream or a poll cannot be read again, so it goes on, and counts from zero.

use std::collections::{HashMap, HashSet};

use tubeflow_events::SourceId;
use tubeflow_events::internal::{Batch, Load, LoadId};

#[derive(Default)]
pub struct Loads(HashMap<LoadId, Running>);

struct Running {
    load: Load,
    accepted: i64,
    /// The number of its records that have been forgotten.
    forgotten: Option<i64>,
    /// A source was forgotten while it delivered messages, which may have named that source.
    may_lack_messages: bool,
    /// For the user, once more of it has come after it was forgotten.
    warning: Option<String>,
}

impl Running {
    fn is_file(&self) -> bool {
        self.load.is_partial.is_some() && !self.load.source.is_provisional()
    }
}

impl Loads {
    /// Call it on each batch as its producer sent it. Returns a warning for each load that turns out to be interrupted.
    pub fn admit(&mut self, batch: &mut Batch) -> Vec<String> {
        let reports: HashMap<_, _> = batch.sources.iter().map(|source| (source.id, source)).collect();
        // Facts name only their source, so loads of one source that share a batch share their fate.
        let forgotten = batch.loads.iter().filter_map(|load| Some((load.source, self.0.get(&load.id)?.forgotten?)));
        let forgotten: HashMap<_, _> = forgotten.collect();
        let (mut warnings, mut left_out, mut incomplete) = (Vec::new(), HashSet::new(), HashSet::new());
        for load in &mut batch.loads {
            let Some(report) = reports.get(&load.source) else { continue };
            let new = Running { load: *load, accepted: 0, forgotten: None, may_lack_messages: false, warning: None };
            let running = self.0.entry(load.id).or_insert(new);
            (running.load, running.accepted) = (*load, report.accepted);
            running.forgotten = forgotten.get(&load.source).copied();
            incomplete.extend(running.may_lack_messages.then_some(load.source));
            if running.forgotten.is_some() {
                left_out.extend(running.is_file().then_some(load.source));
                load.is_partial = load.is_partial.map(|_| true);
                if running.warning.is_none() {
                    warnings.push(running.warning.insert(warning(&report.name, running.is_file())).clone());
                }
            } else if load.is_partial == Some(false) {
                self.0.remove(&load.id);
            }
        }
        for report in &mut batch.sources {
            report.is_complete &= !incomplete.contains(&report.id);
            if let Some(records) = forgotten.get(&report.id) {
                (report.accepted, report.is_complete, report.same_as) =
                    ((report.accepted - records).max(0), false, None);
            }
        }
        if !left_out.is_empty() {
            leave_out(batch, &left_out);
        }
        warnings
    }

    pub fn forget(&mut self, sources: &[SourceId]) {
        let sources: HashSet<_> = sources.iter().collect();
        for running in self.0.values_mut() {
            running.may_lack_messages |= running.load.has_messages;
            if sources.contains(&running.load.source) {
                running.forgotten = Some(running.accepted);
            }
        }
    }

    /// Those that `admit` has given about these loads.
    pub fn warnings(&self, loads: &HashSet<LoadId>) -> Vec<String> {
        loads.iter().filter_map(|load| self.0.get(load)?.warning.clone()).collect()
    }
}

fn warning(name: &str, is_file: bool) -> String {
    let outcome = if is_file { "none of it is stored; replay it again to have it" } else { "only the rest is stored" };
    format!("{name} was forgotten while it was being loaded, so {outcome}")
}

fn leave_out(batch: &mut Batch, sources: &HashSet<SourceId>) {
    batch.facts.retain(|fact| !sources.contains(&fact.source()));
    batch.rejects.retain(|reject| !sources.contains(&reject.source));
    batch.sources.retain(|report| !sources.contains(&report.id));
    batch.paths.retain(|path| !sources.contains(&path.source));
}
