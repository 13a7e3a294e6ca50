//! The link graph with all that is known of its nodes, for programs that draw or analyse networks.

use std::collections::HashMap;

use tubeflow_events::internal::Fact;
use tubeflow_events::{Counts, Profile, Settings, VideoId};

use crate::communities::{Graph, largest_first};
use crate::{pagerank, state};

pub struct Network {
    /// In the order of their ids.
    pub nodes: Vec<Node>,
    /// Pairs of indexes into `nodes`.
    pub links: Vec<(u32, u32)>,
}

/// The measures are those of the whole graph, also in a part of it.
pub struct Node {
    pub id: VideoId,
    /// `None` for a video that is only known as the target of a link.
    pub video: Option<Box<Described>>,
    /// Scaled to a mean of 1.
    pub pagerank: f64,
    /// The rank of its community by size, as in the view `communities`.
    pub community: u32,
    pub in_degree: u32,
    pub out_degree: u32,
}

pub struct Described {
    pub title: Option<Box<str>>,
    pub profile: Profile,
    pub counts: Option<Counts>,
}

impl Network {
    #[doc(hidden)]
    pub fn of_facts(facts: Vec<Fact>, settings: &Settings) -> Self {
        let videos = state::videos(facts);
        let graph = Graph::new(&videos);
        let described = |video: state::Video| {
            (
                video.id,
                Box::new(Described { title: video.title_text, profile: video.profile.into(), counts: video.current }),
            )
        };
        let mut videos: HashMap<_, _> = videos.into_iter().map(described).collect();
        let mut out_degrees = vec![0; graph.ids.len()];
        graph.links.iter().for_each(|&(source, _)| out_degrees[source as usize] += 1);
        let links = graph.links.iter().map(|&(source, target)| (source as usize, target as usize));
        let ranks = pagerank::exact_ranks(&links.collect::<Vec<_>>(), &out_degrees, settings);
        let mean = ranks.iter().sum::<f64>() / ranks.len() as f64;
        let mut communities = vec![0; graph.ids.len()];
        for (members, rank) in largest_first(&graph.communities()).into_iter().zip(1..) {
            members.into_iter().for_each(|node| communities[node] = rank);
        }
        let nodes = graph.ids.iter().enumerate().map(|(node, &id)| Node {
            id,
            video: videos.remove(&id),
            pagerank: ranks[node] / mean,
            community: communities[node],
            in_degree: graph.in_degrees[node],
            out_degree: out_degrees[node],
        });
        Self { nodes: nodes.collect(), links: graph.links }
    }

    /// The nodes that are at most `hops` links from a video, in either direction. `None` if it is no node.
    pub fn around(self, video: VideoId, hops: u32) -> Option<Self> {
        let mut is_reached = vec![false; self.nodes.len()];
        is_reached[self.nodes.binary_search_by_key(&video, |node| node.id).ok()?] = true;
        for _ in 0..hops {
            let before = is_reached.clone();
            for &(source, target) in &self.links {
                is_reached[source as usize] |= before[target as usize];
                is_reached[target as usize] |= before[source as usize];
            }
            if is_reached == before {
                break;
            }
        }
        Some(self.part(&is_reached))
    }

    /// The `count` nodes of the highest PageRank. Ties go by id.
    pub fn top(self, count: usize) -> Self {
        let mut ranked: Vec<_> = (0..self.nodes.len()).collect();
        ranked.sort_by(|&a, &b| self.nodes[b].pagerank.total_cmp(&self.nodes[a].pagerank));
        let mut is_kept = vec![false; self.nodes.len()];
        ranked.into_iter().take(count).for_each(|node| is_kept[node] = true);
        self.part(&is_kept)
    }

    /// The kept nodes, and the links among them.
    fn part(self, is_kept: &[bool]) -> Self {
        let (mut nodes, mut new_indexes) = (Vec::new(), Vec::new());
        for (node, &is_kept) in self.nodes.into_iter().zip(is_kept) {
            new_indexes.push(is_kept.then_some(nodes.len() as u32));
            nodes.extend(is_kept.then_some(node));
        }
        let renumbered = |(source, target): (u32, u32)| new_indexes[source as usize].zip(new_indexes[target as usize]);
        Self { nodes, links: self.links.into_iter().filter_map(renumbered).collect() }
    }
}
