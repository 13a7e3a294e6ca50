use std::cmp::Reverse;

use tubeflow_events::VideoId;

use crate::graph::{Direction, Graph};
use crate::operators::sums::{self, Sums};
use crate::operators::top_k::{self, Ranking};

/// How many nodes have each in-degree, out-degree and total degree. Degree 0 counts too.
pub fn distribution<'scope>(graph: &Graph<'scope>) -> Sums<'scope, (Direction, u32), 1> {
    sums::by_key(graph.degrees.clone(), |degrees| degrees.each().map(|key| (key, [1])))
}

/// The nodes with the most links, in each direction.
pub fn rankings<'scope>(graph: &Graph<'scope>, top: usize) -> Ranking<'scope, Direction, (VideoId, u32)> {
    top_k::ranking(graph.best_linked.clone(), Some, top)
        .map(|(place, (Reverse(degree), video))| (place, (video, degree)))
}
