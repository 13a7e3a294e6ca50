//! Finds matches by backtracking, while the graph is still being read.
//!
//! A match depends on the rows of some of its videos. It is found by the first search that has
//! them all, so searching again as rows come in gives each match once, and the first ones early.

use std::ops::ControlFlow;

use tubeflow_events::VideoId;

use compact_str::CompactString;

use crate::graph::{Graph, Neighbours};
use crate::shape::MOST_VARIABLES;
use crate::{Filter, Pattern};

/// After this many steps, the search asks whether to go on.
const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;

pub struct Matcher {
    pattern: Pattern,
    filter: Filter,
    graph: Graph,
    searched_rows: u32,
}

impl Matcher {
    pub fn new(pattern: Pattern, filter: Filter) -> Self {
        Self { pattern, filter, graph: Graph::default(), searched_rows: 0 }
    }

    /// Adds a video, with its targets between spaces, its uploader and its cells in the filter's columns.
    pub fn add(&mut self, video: VideoId, targets: &str, user: Option<&str>, cells: &[Option<&str>]) {
        let values = cells.iter().zip(&self.filter.columns).map(|(cell, (_, kind))| kind.read((*cell)?)).collect();
        let user = user.filter(|_| self.pattern.names().any(|(_, is_user)| is_user));
        self.graph.add_row(video, targets.split(' ').filter_map(VideoId::parse), user, values);
    }

    /// Shows `found` each match that no earlier search has shown. `is_last` says that all videos were added.
    pub fn search(
        &mut self,
        is_last: bool,
        goes_on: &dyn Fn() -> bool,
        found: &mut dyn FnMut(&[&str]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let neighbours = self.graph.neighbours();
        let (pattern, graph) = (&self.pattern, &self.graph);
        let needs_row = |variable: usize| {
            let has_edge =
                |&(from, to): &(usize, usize)| variable == if pattern.variables[from].is_user { to } else { from };
            pattern.edges.iter().any(has_edge)
                || self.filter.parts.iter().any(|(_, variables)| variables >> variable & 1 == 1)
        };
        let variables = 0..pattern.variables.len();
        let allowed = variables.clone().map(|variable| {
            let (is_user, may_lack_row) = (pattern.variables[variable].is_user, is_last || !needs_row(variable));
            let own: Vec<_> =
                self.filter.parts.iter().filter(|(_, variables)| variables & !(1 << variable) == 0).collect();
            let allows = |node| {
                graph.is_user(node) == is_user
                    && (may_lack_row || graph.row(node).is_some())
                    && own.iter().all(|(part, _)| part.holds(&|_, column| graph.value(node, column)) == Some(true))
            };
            graph.nodes().map(allows).collect()
        });
        let allowed: Vec<Vec<bool>> = allowed.collect();
        let search = Search {
            matcher: self,
            order: order(pattern, &allowed),
            needing_rows: variables.filter(|&variable| needs_row(variable)).collect(),
            neighbours,
            allowed,
            goes_on,
        };
        let outcome = search.extend(&mut Binding { nodes: [0; MOST_VARIABLES], steps: 0, found }, 0);
        self.searched_rows = self.graph.rows;
        outcome
    }
}

/// Starts with the variable that the fewest nodes fit, and goes on with the most tightly joined.
fn order(pattern: &Pattern, allowed: &[Vec<bool>]) -> Vec<usize> {
    let fitting: Vec<_> = allowed.iter().map(|nodes| nodes.iter().filter(|&&fits| fits).count()).collect();
    let (mut order, mut rest) = (Vec::new(), Vec::from_iter(0..allowed.len()));
    while !rest.is_empty() {
        let joins = |variable| {
            pattern
                .edges
                .iter()
                .filter(|&&(a, b)| a == variable && order.contains(&b) || b == variable && order.contains(&a))
                .count()
        };
        rest.sort_by_key(|&variable| (joins(variable), usize::MAX - fitting[variable]));
        order.extend(rest.pop());
    }
    order
}

struct Search<'a> {
    matcher: &'a Matcher,
    neighbours: [Neighbours; 2],
    allowed: Vec<Vec<bool>>,
    order: Vec<usize>,
    needing_rows: Vec<usize>,
    goes_on: &'a dyn Fn() -> bool,
}

struct Binding<'a> {
    nodes: [u32; MOST_VARIABLES],
    steps: u64,
    found: &'a mut dyn FnMut(&[&str]) -> ControlFlow<()>,
}

impl Search<'_> {
    /// Tries each node for the variable at `depth`, with those before it bound.
    fn extend(&self, binding: &mut Binding, depth: usize) -> ControlFlow<()> {
        let Matcher { pattern, filter, graph, searched_rows } = self.matcher;
        let Some(&variable) = self.order.get(depth) else {
            let is_new = |&variable: &usize| graph.row(binding.nodes[variable]).is_none_or(|row| row >= *searched_rows);
            if !self.needing_rows.iter().any(is_new) {
                return ControlFlow::Continue(());
            }
            let mut names: [CompactString; MOST_VARIABLES] = Default::default();
            names.iter_mut().zip(&binding.nodes[..depth]).for_each(|(name, &node)| *name = graph.name(node));
            return (binding.found)(&names.each_ref().map(|name| name.as_str())[..depth]);
        };
        let bound = &self.order[..depth];
        let lists = pattern.edges.iter().flat_map(|&(from, to)| [(from, to, 0), (to, from, 1)]);
        let lists = lists.filter(|(other, this, _)| *this == variable && bound.contains(other));
        let mut lists: Vec<_> =
            lists.map(|(other, _, direction)| self.neighbours[direction].of(binding.nodes[other])).collect();
        lists.sort_by_key(|list| list.len());
        let everyone: Vec<_> = if depth == 0 { graph.nodes().collect() } else { Vec::new() };
        let known = bound.iter().fold(1 << variable, |known, other| known | 1 << other);
        let is_due =
            |variables: u8| variables >> variable & 1 == 1 && variables & !known == 0 && variables != 1 << variable;

        for &node in lists.first().copied().unwrap_or(&everyone) {
            binding.steps += 1;
            if binding.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) && !(self.goes_on)() {
                return ControlFlow::Break(());
            }
            binding.nodes[variable] = node;
            let cell = |variable: usize, column| graph.value(binding.nodes[variable], column);
            if self.allowed[variable][node as usize]
                && bound.iter().all(|&other| binding.nodes[other] != node)
                && lists.iter().skip(1).all(|list| list.binary_search(&node).is_ok())
                && filter.parts.iter().all(|(part, variables)| !is_due(*variables) || part.holds(&cell) == Some(true))
            {
                self.extend(binding, depth + 1)?;
            }
        }
        ControlFlow::Continue(())
    }
}
