//! PageRank. Rows hold raw ranks and the views scale them, or every update would rewrite every row.

use tubeflow_events::{Category, Row};

use crate::Collection;
use crate::graph::{Graph, Influence, LEADERS, Standing};
use crate::sums::{self, Sums};
use crate::top_k::{self, Ranking, Score};

/// `influence` has each node with a reading, and the highest without. These are the changes beyond `graph.rows`.
pub fn leaders<'scope>(graph: &Graph<'scope>) -> Collection<'scope, Influence> {
    let leaders = top_k::best(graph.contenders.clone().map(|node| ((), node)), LEADERS).map(|((), node)| node);
    leaders.concat(graph.crossing.clone()).map(Standing::row)
}

/// One row, with the number of nodes and the sum of their raw ranks.
pub fn scale<'scope>(graph: &Graph<'scope>) -> Sums<'scope> {
    let terms = graph.levels.clone().map(|_| [1, 0]).concat(graph.mass.clone().map(|()| [0, 1]));
    sums::by_key(terms, |terms| [(0u32, terms)])
}

/// How many nodes have a raw rank between each power of two and the next.
pub fn levels<'scope>(graph: &Graph<'scope>) -> Sums<'scope> {
    sums::by_key(graph.levels.clone(), |level| [(level, [1])])
}

/// The nodes with a reading in each category, and the sum of their raw ranks.
pub fn by_category<'scope>(graph: &Graph<'scope>) -> Sums<'scope> {
    sums::by_key(graph.read.changes.clone(), |(node, category)| [(category, [1, node.rank.0.into()])])
}

/// The highest nodes with a reading. A row holds the id alone, so it is rewritten only when the order changes.
pub fn rankings<'scope>(graph: &Graph<'scope>, top: usize) -> Ranking<'scope> {
    let entry = |(node, category): (Standing, Category)| [(category, (Score::whole(node.rank.0), node.video))];
    top_k::ranking(top_k::with_all(top_k::leaders(graph.read.clone(), entry, top, |_, _, video| Row::of(video))), top)
}
