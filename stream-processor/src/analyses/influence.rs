//! PageRank. Rows hold raw ranks and the view scales them, or every update would rewrite every row.

use differential_dataflow::operators::CountTotal;
use tubeflow_events::VideoId;

use crate::graph::{Graph, LEADERS};
use crate::{Collection, Diff, top_k};

/// The raw rank, in-degree and out-degree of each node with a reading, and of the highest without.
pub fn standings<'scope>(graph: &Graph<'scope>) -> Collection<'scope, (VideoId, (i64, u32, u32))> {
    let leaders = top_k::best(graph.contenders.clone().map(|node| ((), node)), LEADERS).map(|(_, node)| node);
    leaders.concat(graph.read.clone()).map(|node| (node.video, (node.rank.0, node.in_degree, node.out_degree)))
}

/// One row, with the number of nodes and the sum of their raw ranks.
pub fn scale<'scope>(graph: &Graph<'scope>) -> Collection<'scope, (u32, (Diff, Diff))> {
    let nodes = graph.degrees.clone().explode(|_| Some((0, (1 as Diff, 0 as Diff))));
    nodes.concat(graph.mass.clone().explode(|()| Some((0, (0 as Diff, 1 as Diff))))).count_total()
}
