use foldhash::HashMap;
use tubeflow_events::{Category, Cells, Settings, VideoId};

use crate::rankings::ranked;
use crate::state::{Video, counted, grouped};
use crate::table::Wanted;
use crate::{Table, Tables};

/// The stored value of rank 1.
const ONE: f64 = 1_073_741_824.0;
const LEADERS: usize = 1000;
/// A score is promised within 1%, and is one stored rank divided by the mean of all.
const PLAY: f64 = 1.005;
/// Rounding may swap nodes whose ranks are closer than this.
const TIE: f64 = PLAY * PLAY;

struct Node<'a> {
    id: VideoId,
    /// If it has a reading.
    category: Option<&'a Category>,
    inward: u32,
    outward: u32,
    rank: f64,
}

pub fn add(tables: &mut Tables, videos: &[Video], settings: &Settings) {
    let nodes = nodes(videos, settings);
    let degrees = || {
        nodes.iter().flat_map(|node| {
            [("in", node.inward), ("out", node.outward), ("total", node.inward + node.outward)]
                .map(|key| (key, node.id))
        })
    };
    let distribution = counted(degrees().map(|(key, _)| key));
    let is_high = |&((direction, degree), _): &((&str, u32), VideoId)| {
        let above =
            distribution.range((direction, degree + 1)..=(direction, u32::MAX)).map(|(_, nodes)| *nodes as usize);
        degree > 0
            && above
                .scan(0, |sum, nodes| {
                    *sum += nodes;
                    Some(*sum)
                })
                .all(|sum| sum < settings.top)
    };
    let entries = degrees()
        .filter(is_high)
        .map(|((direction, degree), id)| (direction, ((-i64::from(degree), id), (id, degree))));
    tables.insert("top_degrees", ranked(entries, settings.top));
    tables.insert("degree_distribution", Table::of(distribution));

    tables.insert("influence", influence(&nodes));
    tables.insert("influence_levels", levels(&nodes));
    tables.insert("influence_scale", sums(nodes.iter().map(|node| (0u32, node.rank))));
    tables.insert("category_influence", sums(nodes.iter().filter_map(|node| Some((*node.category?, node.rank)))));
    tables.insert("top_influence", top_influence(&nodes, settings.top));
}

fn nodes<'a>(videos: &'a [Video], settings: &Settings) -> Vec<Node<'a>> {
    let (mut nodes, mut index) = (Vec::new(), HashMap::default());
    let mut node = |id| {
        *index.entry(id).or_insert_with(|| {
            nodes.push(Node { id, category: None, inward: 0, outward: 0, rank: 1.0 });
            nodes.len() - 1
        })
    };
    let pairs = videos.iter().flat_map(|video| video.links.iter().map(|&target| (video.id, target)));
    let links: Vec<_> = pairs.map(|(source, target)| (node(source), node(target))).collect();
    for video in videos.iter().filter(|video| video.current.is_some()) {
        index.get(&video.id).into_iter().for_each(|&node| nodes[node].category = Some(&video.category));
    }
    for &(source, target) in &links {
        nodes[source].outward += 1;
        nodes[target].inward += 1;
    }
    for _ in 0..settings.pagerank_rounds {
        let mut received = vec![0.0; nodes.len()];
        for &(source, target) in &links {
            received[target] += nodes[source].rank / f64::from(nodes[source].outward);
        }
        for (node, received) in nodes.iter_mut().zip(received) {
            node.rank = 1.0 - settings.pagerank_damping + settings.pagerank_damping * received;
        }
    }
    nodes
}

fn about(rank: f64) -> Wanted {
    Wanted::Between((rank * ONE / PLAY) as i128, (rank * ONE * PLAY) as i128)
}

fn sums<K: Ord + Cells>(ranks: impl Iterator<Item = (K, f64)>) -> Table {
    let mut table = Table::default();
    for (key, ranks) in grouped(ranks) {
        table.insert(&key, [Wanted::all(&(ranks.len() as i64)), vec![about(ranks.iter().sum())]].concat(), true);
    }
    table
}

fn influence(nodes: &[Node]) -> Table {
    let mut unread: Vec<f64> = nodes.iter().filter(|node| node.category.is_none()).map(|node| node.rank).collect();
    unread.sort_by(|a, b| b.total_cmp(a));
    let last = if unread.len() > LEADERS { unread[LEADERS - 1] } else { 0.0 };
    let mut table = Table::default();
    for node in nodes.iter().filter(|node| node.category.is_some() || node.rank * TIE >= last) {
        let cells = [vec![about(node.rank)], Wanted::all(&(node.inward, node.outward))].concat();
        table.insert(&node.id, cells, node.category.is_some() || node.rank > last * TIE);
    }
    table.expect_optional(unread.iter().take(LEADERS).filter(|&&rank| rank <= last * TIE).count());
    table
}

/// A node at the edge of a level may count on either side of it.
fn levels(nodes: &[Node]) -> Table {
    let spans =
        counted(nodes.iter().map(|node| [node.rank / PLAY, node.rank * PLAY].map(|rank| (rank * ONE).log2() as u32)));
    let mut table = Table::default();
    for level in 0..64 {
        let count = |test: &dyn Fn(&[u32; 2]) -> bool| {
            spans.iter().filter(|(span, _)| test(span)).map(|(_, &nodes)| i128::from(nodes)).sum()
        };
        let (surely, perhaps): (i128, i128) =
            (count(&|span| *span == [level; 2]), count(&|span| span.contains(&level)));
        table.insert(&level, vec![Wanted::Between(surely.max(1), perhaps)], surely > 0);
    }
    table
}

fn top_influence(nodes: &[Node], top: usize) -> Table {
    let entries = nodes.iter().filter_map(|node| Some([(*node.category?, node), (Category::ALL, node)]));
    let mut table = Table::default();
    for (category, mut nodes) in grouped(entries.flatten()) {
        nodes.sort_by(|a, b| b.rank.total_cmp(&a.rank));
        for (node, rank) in nodes.iter().take(top).zip(1u32..) {
            let close = nodes
                .iter()
                .skip_while(|other| other.rank > node.rank * TIE)
                .take_while(|other| other.rank * TIE >= node.rank);
            table.insert(&(category, rank), vec![Wanted::OneOf(close.map(|other| other.id).collect())], true);
        }
    }
    table
}
