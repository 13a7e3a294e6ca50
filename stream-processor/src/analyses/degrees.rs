use std::cmp::Reverse;

use tubeflow_events::{Category, VideoId};

use crate::Collection;
use crate::graph::{Degrees, Direction, Graph};
use crate::operators::sums::{self, Sums};
use crate::operators::top_k::{self, Ranking};

/// How many nodes have each in-degree, out-degree and total degree. Degree 0 counts too.
pub fn distribution<'scope>(graph: &Graph<'scope>) -> Sums<'scope, (Direction, u32), 1> {
    counts(graph.degrees.clone())
}

/// The same of the nodes that have links out. Most others are only the edge of a crawl, whose own lists nobody has read.
pub fn of_listed<'scope>(graph: &Graph<'scope>) -> Sums<'scope, (Direction, u32), 1> {
    counts(graph.degrees.clone().filter(|degrees| degrees.outward > 0))
}

fn counts(degrees: Collection<'_, Degrees>) -> Sums<'_, (Direction, u32), 1> {
    sums::by_key(degrees, |degrees| degrees.each().map(|key| (key, [1])))
}

/// The nodes with the most links, in each direction.
pub fn rankings<'scope>(graph: &Graph<'scope>, top: usize) -> Ranking<'scope, Direction, (VideoId, u32)> {
    top_k::ranking(graph.best_linked.clone(), Some, top)
        .map(|(place, (Reverse(degree), video))| (place, (video, degree)))
}

/// How many links lead from the videos of each category to those of each category.
pub fn between_categories<'scope>(graph: &Graph<'scope>) -> Sums<'scope, (Category, Category), 1> {
    sums::by_key(graph.link_categories.clone(), |pair| [(pair, [1])])
}
