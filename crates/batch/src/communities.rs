//! Connected components, communities, HITS and the network's shape. One link can change any of them anywhere, so they
//! are computed on demand and not kept live.

use foldhash::HashMap;
use petgraph::unionfind::UnionFind;
use tubeflow_events::internal::Fact;
use tubeflow_events::{Category, Row, VideoId};

pub use crate::compat::community_tables as tables;
use crate::shape;
use crate::state::{self, counted};

const MOST_SWEEPS: usize = 20;
const HITS_ROUNDS: usize = 50;
/// This many of the largest groups are described, each with this many leading videos.
const GROUPS: usize = 1000;
const LEADERS: usize = 5;

/// The rows of each table in schema `computed`.
#[doc(hidden)]
pub fn of(facts: Vec<Fact>, top: usize) -> Vec<(&'static str, Vec<Row>)> {
    let graph = Graph::new(&state::videos(facts));
    let (mut groups, mut sizes) = (Vec::new(), Vec::new());
    for (kind, labels) in [("component", components(graph.ids.len(), &graph.links)), ("community", graph.communities())]
    {
        let members = largest_first(&labels);
        groups.extend(
            members
                .iter()
                .take(GROUPS)
                .zip(1u32..)
                .map(|(members, rank)| Row::of(&(kind, rank, graph.describe(members)))),
        );
        sizes.extend(
            counted(members.iter().map(|members| members.len() as i64))
                .iter()
                .map(|(size, count)| Row::of(&(kind, *size, *count))),
        );
    }
    let mut hits = Vec::new();
    for (role, scores) in ["hub", "authority"].into_iter().zip(graph.hits()) {
        let mut nodes: Vec<usize> = (0..scores.len()).filter(|&node| scores[node] > 0.0).collect();
        nodes.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        hits.extend(
            nodes
                .into_iter()
                .take(top)
                .zip(1u32..)
                .map(|(node, rank)| Row::of(&(role, rank, graph.ids[node], scores[node]))),
        );
    }
    vec![("groups", groups), ("group_sizes", sizes), ("hits", hits), ("network_shape", shape::rows(&graph))]
}

/// A label for each node, which it shares with those that links join it to in either direction.
pub(crate) fn components(nodes: usize, links: &[(u32, u32)]) -> Vec<u32> {
    let mut sets = UnionFind::new(nodes);
    for &(source, target) in links {
        sets.union(source, target);
    }
    sets.into_labeling()
}

/// The nodes of each label. Groups of one size are in the order of their first nodes.
pub(crate) fn largest_first(labels: &[u32]) -> Vec<Vec<usize>> {
    let mut nodes: Vec<usize> = (0..labels.len()).collect();
    nodes.sort_by_key(|&node| labels[node]);
    let mut groups: Vec<_> = nodes.chunk_by(|&a, &b| labels[a] == labels[b]).map(<[usize]>::to_vec).collect();
    groups.sort_by_key(|members| (usize::MAX - members.len(), members[0]));
    groups
}

/// Nodes are numbered in the order of their ids, so that the order of the facts changes nothing.
pub(crate) struct Graph {
    pub ids: Vec<VideoId>,
    pub links: Vec<(u32, u32)>,
    pub in_degrees: Vec<u32>,
    categories: HashMap<VideoId, Category>,
}

impl Graph {
    pub fn new(videos: &[state::Video]) -> Self {
        let pairs = || videos.iter().flat_map(|video| video.links.iter().map(|&target| [video.id, target]));
        let mut ids: Vec<_> = pairs().flatten().collect();
        ids.sort_unstable();
        ids.dedup();
        let index: HashMap<_, _> = ids.iter().zip(0u32..).collect();
        let links: Vec<_> = pairs().map(|[source, target]| (index[&source], index[&target])).collect();
        let mut in_degrees = vec![0; ids.len()];
        links.iter().for_each(|&(_, target)| in_degrees[target as usize] += 1);
        let categories = videos.iter().filter_map(|video| Some((video.id, video.profile.category?))).collect();
        Self { ids, links, in_degrees, categories }
    }

    /// Label propagation: each node in turn takes the label that most of its neighbours have.
    pub fn communities(&self) -> Vec<u32> {
        let mut both_ways: Vec<_> = self.links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
        both_ways.sort_unstable();
        let mut labels: Vec<u32> = (0..self.ids.len() as u32).collect();
        let mut around = Vec::new();
        for _ in 0..MOST_SWEEPS {
            let mut is_settled = true;
            for links in both_ways.chunk_by(|a, b| a.0 == b.0) {
                let node = links[0].0 as usize;
                around.clear();
                around.extend(links.iter().map(|&(_, neighbour)| labels[neighbour as usize]));
                around.sort_unstable();
                // On a tie it keeps its own, or else takes the one that a fixed shuffle puts last.
                let most = around.chunk_by(u32::eq).max_by_key(|same| {
                    (same.len(), same[0] == labels[node], (same[0] ^ links[0].0).wrapping_mul(0x9e37_79b1))
                });
                let label = most.map_or(labels[node], |same| same[0]);
                is_settled &= std::mem::replace(&mut labels[node], label) == label;
            }
            if is_settled {
                break;
            }
        }
        labels
    }

    /// Hub and authority scores, each scaled so that the highest is 1.
    fn hits(&self) -> [Vec<f64>; 2] {
        let pass = |scores: &[f64], forward: bool| {
            let mut sums = vec![0.0; scores.len()];
            for &(source, target) in &self.links {
                let (from, to) = if forward { (source, target) } else { (target, source) };
                sums[to as usize] += scores[from as usize];
            }
            let highest = sums.iter().copied().fold(0.0, f64::max);
            // Scores that fade to nothing would become slow subnormal numbers.
            sums.iter().map(|sum| if sum / highest < 1e-100 { 0.0 } else { sum / highest }).collect::<Vec<_>>()
        };
        let (mut hubs, mut authorities) = (vec![1.0; self.ids.len()], Vec::new());
        for _ in 0..HITS_ROUNDS {
            authorities = pass(&hubs, true);
            hubs = pass(&authorities, false);
        }
        [hubs, authorities]
    }

    /// The size, the main category with its share of the known ones, and the most linked-to videos.
    fn describe(&self, members: &[usize]) -> Row {
        let categories = counted(members.iter().filter_map(|&node| self.categories.get(&self.ids[node])));
        let main = categories.iter().rev().max_by_key(|(_, videos)| **videos);
        let share = main.map(|(_, &videos)| videos as f64 / categories.values().sum::<i64>() as f64);
        let mut leaders = members.to_vec();
        leaders.sort_by_key(|&node| u32::MAX - self.in_degrees[node]);
        let leaders: Vec<_> = leaders.iter().take(LEADERS).map(|&node| self.ids[node].to_string()).collect();
        Row::of(&(members.len() as i64, main.map(|(category, _)| category.as_str()), share, leaders.join(" ").as_str()))
    }
}
