use compact_str::CompactString;
use foldhash::HashMap;
use tubeflow_events::{Settings, VideoId};

use crate::state::{Video, counted};
use crate::{Cell, Table, Tables};

/// The stored value of rank 1.
const ONE: f64 = 1_073_741_824.0;
const LEADERS: usize = 1000;
/// Rounding may swap nodes whose ranks are closer than this.
const TIE: f64 = 1.01;

struct Node {
    id: VideoId,
    is_read: bool,
    inward: u32,
    outward: u32,
    rank: f64,
}

pub fn add(tables: &mut Tables, videos: &[Video], settings: &Settings) {
    let nodes = nodes(videos, settings);
    let degrees = nodes
        .iter()
        .flat_map(|node| [("in", node.inward), ("out", node.outward), ("total", node.inward + node.outward)]);
    let degrees = counted(degrees)
        .into_iter()
        .map(|((direction, degree), count)| ((CompactString::from(direction), degree), count));
    tables.insert("degree_distribution", Table::of(degrees));

    let mut scale = Table::default();
    if !nodes.is_empty() {
        let mass: f64 = nodes.iter().map(|node| node.rank).sum();
        scale.insert(&0u32, vec![Cell::Integer(nodes.len() as i128), Cell::Rank((mass * ONE).into())], true);
    }
    tables.insert("influence_scale", scale);
    tables.insert("influence", influence(&nodes));
}

fn nodes(videos: &[Video], settings: &Settings) -> Vec<Node> {
    let (mut nodes, mut index) = (Vec::new(), HashMap::default());
    let mut node = |id| {
        *index.entry(id).or_insert_with(|| {
            nodes.push(Node { id, is_read: false, inward: 0, outward: 0, rank: 1.0 });
            nodes.len() - 1
        })
    };
    let pairs = videos.iter().flat_map(|video| video.links.iter().map(|&target| (video.id, target)));
    let links: Vec<_> = pairs.map(|(source, target)| (node(source), node(target))).collect();
    for video in videos.iter().filter(|video| video.current.is_some()) {
        index.get(&video.id).into_iter().for_each(|&node| nodes[node].is_read = true);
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

fn influence(nodes: &[Node]) -> Table {
    let mut unread: Vec<f64> = nodes.iter().filter(|node| !node.is_read).map(|node| node.rank).collect();
    unread.sort_by(|a, b| b.total_cmp(a));
    let last = if unread.len() > LEADERS { unread[LEADERS - 1] } else { 0.0 };
    let mut table = Table::default();
    for node in nodes.iter().filter(|node| node.is_read || node.rank * TIE >= last) {
        let cells = vec![
            Cell::Rank((node.rank * ONE).into()),
            Cell::Integer(node.inward.into()),
            Cell::Integer(node.outward.into()),
        ];
        table.insert(&node.id, cells, node.is_read || node.rank > last * TIE);
    }
    table.expect_optional(unread.iter().take(LEADERS).filter(|&&rank| rank <= last * TIE).count());
    table
}
