//! Counts the links by the categories at their two ends.
//!
//! What must stay true: the changes so far add up to the links that are wired, each with its list's category and its target's.

use foldhash::HashMap;
use tubeflow_events::Category;

use super::indexes::{ListIndex, NodeIndex};
use super::shard::Shard;
use crate::Diff;

/// The changes that are not yet reported.
pub type LinkCategories = HashMap<(Category, Category), Diff>;

impl Shard {
    /// Call it with -1 before a list gets other targets or another category, and with 1 afterwards.
    pub fn count_links_of(&mut self, list: ListIndex, diff: Diff) {
        let Some(from) = self.lists[list].category else { return };
        let mut counts = std::mem::take(&mut self.link_categories);
        for to in self.targets(list).filter_map(|target| self.nodes.details(target).category) {
            *counts.entry((from, to)).or_default() += diff;
        }
        self.link_categories = counts;
    }

    pub fn set_category(&mut self, node: NodeIndex, new: Option<Category>) {
        let old = std::mem::replace(&mut self.nodes.details_mut(node).category, new);
        for from in self.nodes.lists_with(node).into_iter().filter_map(|list| self.lists[list].category) {
            for (to, diff) in [old.zip(Some(-1)), new.zip(Some(1))].into_iter().flatten() {
                *self.link_categories.entry((from, to)).or_default() += diff;
            }
        }
    }
}
