//! PageRank. Rows hold raw ranks and the views scale them, or every update would rewrite every row.

use tubeflow_events::{Category, VideoId};

use crate::Collection;
use crate::graph::{Graph, LEADERS, Node};
use crate::operators::sums::{self, Sums};
use crate::operators::top_k::{self, Ranking};

/// The raw rank, the in-degree and the out-degree of each node with a reading, and of the highest without.
pub fn rows<'scope>(graph: &Graph<'scope>) -> Collection<'scope, (VideoId, (i64, u32, u32))> {
    let leaders = top_k::best(graph.without_reading.clone(), |node| [((), node)], LEADERS).map(|((), node)| node);
    let nodes = graph.with_reading.clone().map(|(_, node)| node).concat(leaders);
    nodes.map(|node| (node.video, (node.rank.0, node.degrees.inward, node.degrees.outward)))
}

/// One row, with the number of nodes and the sum of their raw ranks.
pub fn scale<'scope>(graph: &Graph<'scope>) -> Sums<'scope, u32, 2> {
    sums::by_key(graph.ranks.clone(), |rank| [(0, [1, rank.into()])])
}

/// How many nodes have a raw rank between each power of two and the next.
pub fn levels<'scope>(graph: &Graph<'scope>) -> Sums<'scope, u32, 1> {
    sums::by_key(graph.ranks.clone(), |rank| [(rank.ilog2(), [1])])
}

/// The nodes with a reading in each category, and the sum of their raw ranks.
pub fn by_category<'scope>(graph: &Graph<'scope>) -> Sums<'scope, Category, 2> {
    sums::by_key(graph.with_reading.clone(), |(category, node)| [(category, [1, node.rank.0.into()])])
}

/// The highest nodes with a reading. A row holds the id alone, so it is rewritten only when the order changes.
pub fn rankings<'scope>(graph: &Graph<'scope>, top: usize) -> Ranking<'scope, Category, VideoId> {
    let entry = |(category, node): (Category, Node)| [(((), category), (node.rank, node.video))];
    top_k::ranking_with_all(graph.with_reading.clone(), entry, top)
        .map(|((((), category), rank), (_, video))| ((category, rank), video))
}
