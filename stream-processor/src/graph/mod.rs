//! The link graph: each node's PageRank and degrees.
//!
//! There are two engines. `differential` is the plain one, and the one to read first. `dense` gives the same faster.

mod arithmetic;
mod dense;
mod differential;

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, VideoId};

use crate::analyses::labels;
use crate::history::OutLinks;
use crate::{Collection, PageRankEngine, Setup};

/// `influence` holds this many nodes without a reading.
pub const LEADERS: usize = 1000;

/// Most nodes are only linked to, and no result names them. So an engine may leave out those that cannot lead.
pub struct Graph<'scope> {
    /// The raw rank of every node.
    pub ranks: Collection<'scope, i64>,
    /// The degrees of every node.
    pub degrees: Collection<'scope, Degrees>,
    /// Every node that has a reading, with its category.
    pub with_reading: Collection<'scope, (Category, Node)>,
    /// Of the other nodes, at least the `LEADERS` highest.
    pub without_reading: Collection<'scope, Node>,
    /// For each direction, at least the `top` nodes with the highest degree.
    pub best_linked: Collection<'scope, (Direction, Linked)>,
    /// For each link between two videos with a reading, the categories that it leads from and to.
    pub link_categories: Collection<'scope, (Category, Category)>,
}

/// A video with a link in or out. The highest rank sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Node {
    /// PageRank before it is scaled to mean 1, in fixed point.
    pub rank: Reverse<i64>,
    pub video: VideoId,
    pub degrees: Degrees,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Degrees {
    pub inward: u32,
    pub outward: u32,
}

labels!(Direction { In = "in", Out = "out", Total = "total" });

/// An entry in a ranking by degree.
pub type Linked = (Reverse<u32>, VideoId);

/// From links to ranks and degrees. Each collection has one value for a video, and `categories` has the videos with a
/// reading. An epoch retracts a video's list at most once, and adds at most one.
pub fn of<'scope>(
    links: Collection<'scope, OutLinks>,
    categories: Collection<'scope, (VideoId, Category)>,
    setup: &Setup,
) -> Graph<'scope> {
    match setup.pagerank {
        PageRankEngine::Dense => dense::graph(links, categories, &setup.settings),
        PageRankEngine::Differential => differential::graph(links, categories, &setup.settings),
    }
}

impl Degrees {
    pub fn each(self) -> [(Direction, u32); 3] {
        [(Direction::In, self.inward), (Direction::Out, self.outward), (Direction::Total, self.inward + self.outward)]
    }
}

impl Node {
    /// Its entries in the rankings by degree. A degree of 0 is not ranked.
    fn linked(self) -> impl Iterator<Item = (Direction, Linked)> {
        let ranked = self.degrees.each().into_iter().filter(|&(_, degree)| degree > 0);
        ranked.map(move |(direction, degree)| (direction, (Reverse(degree), self.video)))
    }
}
