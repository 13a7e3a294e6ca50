use compact_str::CompactString;
use differential_dataflow::operators::CountTotal;

use crate::graph::Graph;
use crate::{Collection, Diff};

/// How many nodes have each in-degree, out-degree and total degree. Degree 0 counts too.
pub fn distribution<'scope>(graph: &Graph<'scope>) -> Collection<'scope, ((CompactString, u32), Diff)> {
    let by_direction = |(inward, outward): (u32, u32)| {
        [("in", inward), ("out", outward), ("total", inward + outward)].map(|(name, degree)| (name.into(), degree))
    };
    graph.degrees.clone().flat_map(by_direction).count_total()
}
