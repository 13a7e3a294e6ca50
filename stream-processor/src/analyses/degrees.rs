use tubeflow_events::Row;

use crate::graph::Graph;
use crate::sums::{self, Sums};
use crate::top_k::{self, Ranking, Score};

const DIRECTIONS: [&str; 3] = ["in", "out", "total"];

/// How many nodes have each in-degree, out-degree and total degree. Degree 0 counts too.
pub fn distribution<'scope>(graph: &Graph<'scope>) -> Sums<'scope> {
    sums::by_key(graph.degrees.clone(), |(inward, outward)| {
        DIRECTIONS.into_iter().zip([inward, outward, inward + outward]).map(|key| (key, [1]))
    })
}

pub fn rankings<'scope>(graph: &Graph<'scope>, top: usize) -> Ranking<'scope> {
    let [inward, outward, total] = [0, 1, 2].map(|direction| {
        let entries = graph.best_linked[direction].clone();
        entries.map(move |(degree, video)| {
            (Row::of(&DIRECTIONS[direction]), (Score::whole(degree.0), Row::of(&(video, degree.0))))
        })
    });
    top_k::ranking(inward.concat(outward).concat(total), top)
}
