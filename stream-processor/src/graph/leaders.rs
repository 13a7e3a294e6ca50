//! Finds the highest of the nodes without a reading. They are most of the graph, too many to arrange.

use std::collections::BTreeSet;

use differential_dataflow::consolidation::consolidate;

use super::Standing;
use crate::Diff;

/// `influence` holds this many nodes without a reading.
pub const LEADERS: usize = 1000;

/// Every node at or above a floor. The floor moves to keep between one and three times `LEADERS` of them.
#[derive(Default)]
pub struct Contenders {
    members: BTreeSet<Standing>,
    floor: Option<Standing>,
    changes: Vec<(Standing, Diff)>,
}

impl Contenders {
    pub fn update(&mut self, standing: Standing, diff: Diff) {
        if self.floor.is_some_and(|floor| standing > floor) {
            return;
        }
        self.changes.push((standing, diff));
        if diff < 0 {
            self.members.remove(&standing);
            return;
        }
        self.members.insert(standing);
        if self.members.len() > 3 * LEADERS {
            self.changes.extend(self.members.pop_last().map(|lowest| (lowest, -1)));
            self.floor = self.members.last().copied();
        }
    }

    /// Reads `everyone` only if too few are left, which takes twice `LEADERS` falls since it last did.
    pub fn take_changes(&mut self, everyone: impl Iterator<Item = Standing>) -> Vec<(Standing, Diff)> {
        if self.members.len() < LEADERS && self.floor.take().is_some() {
            self.changes.extend(std::mem::take(&mut self.members).into_iter().map(|member| (member, -1)));
            everyone.for_each(|standing| self.update(standing, 1));
        }
        consolidate(&mut self.changes);
        std::mem::take(&mut self.changes)
    }
}
