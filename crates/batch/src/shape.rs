//! The figures by which networks are compared: reciprocity, clustering, path length and the tail of the in-degrees.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use tubeflow_events::Row;

use crate::communities::{Graph, components, largest_first};
use crate::power_law;

/// The path length is the mean distance from so many nodes to all others. On the crawls, that mean varies from node to
/// node by less than a quarter, so its standard error is about 1%.
const STARTS: usize = 512;

/// The rows of `computed.network_shape`.
pub fn rows(graph: &Graph) -> Vec<Row> {
    if graph.links.is_empty() {
        return Vec::new();
    }
    // The links are in order, so the nodes that have links out keep theirs.
    let (mut among_listed, mut listed) = (vec![None; graph.ids.len()], 0);
    for links in graph.links.chunk_by(|a, b| a.0 == b.0) {
        among_listed[links[0].0 as usize] = Some(listed as u32);
        listed += 1;
    }
    let renumbered = |&(from, to): &(u32, u32)| among_listed[from as usize].zip(among_listed[to as usize]);
    let links: Vec<_> = graph.links.iter().filter_map(renumbered).collect();
    vec![row("all", graph.ids.len(), &graph.links), row("listed", listed, &links)]
}

/// The links are distinct, and none leads from a node to itself.
fn row(scope: &str, nodes: usize, links: &[(u32, u32)]) -> Row {
    let graph = Undirected::new(nodes, links);
    let pairs = graph.neighbours.len() / 2;
    // Two links make one pair if they are each other's reverse.
    let reciprocity = (!links.is_empty()).then(|| 2.0 * (links.len() - pairs) as f64 / links.len() as f64);
    let largest = largest_first(&components(nodes, links)).swap_remove(0);
    let mut in_degrees = vec![0; nodes];
    links.iter().for_each(|&(_, to)| in_degrees[to as usize] += 1);
    let fit = power_law::fit(&in_degrees);
    let tail = (fit.map(|fit| fit.alpha), fit.map(|fit| fit.xmin), fit.map(|fit| fit.values as i64));
    let against_lognormal = (fit.map(|fit| fit.likelihood_ratio), fit.map(|fit| fit.p_value));
    let sizes = [largest.len() as i64, pairs as i64];
    let measures = (reciprocity, graph.clustering(), graph.path_length(largest));
    Row::of(&((scope, nodes as i64, links.len() as i64), measures, sizes, (tail, against_lognormal)))
}

struct Undirected {
    /// Those of each node, one node after the other.
    neighbours: Vec<u32>,
    /// Where those of each node begin, and where the last end.
    starts: Vec<usize>,
}

impl Undirected {
    fn new(nodes: usize, links: &[(u32, u32)]) -> Self {
        let mut both_ways: Vec<_> = links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        both_ways.sort_unstable();
        both_ways.dedup();
        let starts = (0..=nodes).map(|node| both_ways.partition_point(|&(from, _)| (from as usize) < node)).collect();
        Self { neighbours: both_ways.iter().map(|&(_, to)| to).collect(), starts }
    }

    fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    fn around(&self, node: usize) -> impl ExactSizeIterator<Item = usize> {
        self.neighbours[self.starts[node]..self.starts[node + 1]].iter().map(|&other| other as usize)
    }

    /// The mean share of a node's pairs of neighbours that are linked, over the nodes that have such a pair.
    fn clustering(&self) -> Option<f64> {
        let (mut triangles, mut neighbour_of) = (vec![0u64; self.nodes()], vec![usize::MAX; self.nodes()]);
        // A triangle is found once, from its node with the most neighbours. So a hub's list is not walked for each of them.
        let size = |node: usize| (self.around(node).len(), node);
        for first in 0..self.nodes() {
            self.around(first).for_each(|other| neighbour_of[other] = first);
            for second in self.around(first).filter(|&second| size(second) < size(first)) {
                for third in
                    self.around(second).filter(|&third| neighbour_of[third] == first && size(third) < size(second))
                {
                    [first, second, third].into_iter().for_each(|node| triangles[node] += 1);
                }
            }
        }
        let degrees = (0..self.nodes()).map(|node| self.around(node).len() as f64);
        let shares = degrees.zip(triangles).filter(|(degree, _)| *degree >= 2.0);
        let shares: Vec<_> =
            shares.map(|(degree, triangles)| 2.0 * triangles as f64 / degree / (degree - 1.0)).collect();
        (!shares.is_empty()).then(|| shares.iter().sum::<f64>() / shares.len() as f64)
    }

    /// The mean distance within a component. It is exact for one of up to `STARTS` nodes.
    fn path_length(&self, mut component: Vec<usize>) -> Option<f64> {
        let others = component.len() - 1;
        component.sort_by_cached_key(|&node| FixedState::default().hash_one(node));
        component.truncate(STARTS);
        let sum: u64 = component.chunks(u64::BITS as usize).map(|starts| self.sum_of_distances(starts)).sum();
        (others > 0).then(|| sum as f64 / (component.len() * others) as f64)
    }

    /// A breadth-first search from up to 64 nodes at once, each of which has one bit of a number.
    fn sum_of_distances(&self, starts: &[usize]) -> u64 {
        let (mut reached, mut arriving) = (vec![0u64; self.nodes()], vec![0u64; self.nodes()]);
        let mut frontier: Vec<_> = starts.iter().enumerate().map(|(bit, &node)| (node, 1u64 << bit)).collect();
        frontier.iter().for_each(|&(node, searches)| reached[node] = searches);
        let (mut sum, mut distance) = (0, 0);
        while !frontier.is_empty() {
            let mut next = Vec::new();
            for (node, searches) in frontier {
                sum += distance * u64::from(searches.count_ones());
                for other in self.around(node) {
                    let new = searches & !reached[other];
                    if new != 0 {
                        next.extend((arriving[other] == 0).then_some(other));
                        arriving[other] |= new;
                        reached[other] |= new;
                    }
                }
            }
            frontier = next.into_iter().map(|node| (node, std::mem::take(&mut arriving[node]))).collect();
            distance += 1;
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_with_a_tail_has_the_figures_worked_out_on_paper() {
        let graph = Undirected::new(5, &[(0, 1), (1, 0), (1, 2), (2, 0), (2, 3)]);
        assert_eq!(graph.clustering(), Some((1.0 + 1.0 + 1.0 / 3.0) / 3.0));
        assert_eq!(graph.path_length(vec![0, 1, 2, 3]), Some(8.0 / 6.0));
        assert_eq!(graph.path_length(vec![4]), None);
    }

    #[test]
    fn the_sampled_path_length_of_a_long_chain_is_within_five_percent() {
        let graph = Undirected::new(5000, &Vec::from_iter((0..4999).zip(1..)));
        let length = graph.path_length((0..5000).collect()).unwrap();
        assert!((length / (5001.0 / 3.0) - 1.0).abs() < 0.05, "{length}");
    }
}
