use foldhash::HashMap;
use tubeflow_events::{Category, Cells, Settings, VideoId};

use crate::pagerank::{self, Rank};
use crate::rankings::ranked;
use crate::state::{Video, counted, grouped, with_reading};
use crate::table::Wanted;
use crate::{Table, Tables};

const LEADERS: usize = 1000;

struct Node<'a> {
    id: VideoId,
    /// If it has a reading.
    category: Option<&'a Category>,
    inward: u32,
    outward: u32,
    rank: Rank,
}

impl Node<'_> {
    fn degrees(&self) -> [(&'static str, u32); 3] {
        [("in", self.inward), ("out", self.outward), ("total", self.inward + self.outward)]
    }
}

pub fn add(tables: &mut Tables, videos: &[Video], settings: &Settings) {
    let nodes = nodes(videos, settings);
    let degrees = || nodes.iter().flat_map(|node| node.degrees().map(|key| (key, node.id)));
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
    let listed = nodes.iter().filter(|node| node.outward > 0).flat_map(Node::degrees);
    tables.insert("listed_degrees", Table::of(counted(listed)));
    tables.insert("category_links", category_links(videos));

    tables.insert("influence", influence(&nodes));
    tables.insert("influence_levels", levels(&nodes));
    tables.insert("influence_scale", sums(nodes.iter().map(|node| (0u32, node.rank))));
    tables.insert("category_influence", sums(nodes.iter().filter_map(|node| Some((*node.category?, node.rank)))));
    tables.insert("top_influence", top_influence(&nodes, settings.top));
}

fn category_links(videos: &[Video]) -> Table {
    let category_of: HashMap<_, _> = with_reading(videos).map(|(video, _)| (video.id, video.category)).collect();
    let links = with_reading(videos).flat_map(|(video, _)| video.links.iter().map(|target| (video.category, target)));
    Table::of(counted(links.filter_map(|(from, target)| Some((from, *category_of.get(target)?)))))
}

fn nodes<'a>(videos: &'a [Video], settings: &Settings) -> Vec<Node<'a>> {
    let (mut nodes, mut index) = (Vec::new(), HashMap::default());
    let mut node = |id| {
        *index.entry(id).or_insert_with(|| {
            nodes.push(Node { id, category: None, inward: 0, outward: 0, rank: Rank::default() });
            nodes.len() - 1
        })
    };
    let pairs = videos.iter().flat_map(|video| video.links.iter().map(|&target| (video.id, target)));
    let links: Vec<_> = pairs.map(|(from, to)| (node(from), node(to))).collect();
    for video in videos.iter().filter(|video| video.current.is_some()) {
        index.get(&video.id).into_iter().for_each(|&node| nodes[node].category = Some(&video.category));
    }
    for &(from, to) in &links {
        nodes[from].outward += 1;
        nodes[to].inward += 1;
    }
    let out_degrees: Vec<_> = nodes.iter().map(|node| node.outward).collect();
    for (node, rank) in nodes.iter_mut().zip(pagerank::ranks(&links, &out_degrees, settings)) {
        node.rank = rank;
    }
    nodes
}

fn sums<K: Ord + Cells>(ranks: impl Iterator<Item = (K, Rank)>) -> Table {
    let mut table = Table::default();
    for (key, ranks) in grouped(ranks) {
        let count = Wanted::all(&(ranks.len() as i64));
        table.insert(&key, [count, vec![Wanted::Rank(ranks.into_iter().sum())]].concat(), true);
    }
    table
}

/// For each place of a ranking, the least and the most that the rank in that place can be.
fn places<'a>(nodes: impl Iterator<Item = &'a Node<'a>> + Clone) -> Vec<(f64, f64)> {
    let falling = |bound: fn(&Node) -> f64| {
        let mut bounds: Vec<_> = nodes.clone().map(bound).collect();
        bounds.sort_by(|a, b| b.total_cmp(a));
        bounds
    };
    falling(|node| node.rank.least).into_iter().zip(falling(|node| node.rank.most)).collect()
}

/// Rounding decides which of the nodes near the last place are among the leaders.
fn influence(nodes: &[Node]) -> Table {
    let places = places(nodes.iter().filter(|node| node.category.is_none()));
    let last_inside = places.get(LEADERS - 1).map_or(0.0, |(least, _)| *least);
    let first_outside = places.get(LEADERS).map_or(0.0, |(_, most)| *most);
    let (mut table, mut open_places) = (Table::default(), places.len().min(LEADERS));
    for node in nodes.iter().filter(|node| node.category.is_some() || node.rank.most >= last_inside) {
        let is_sure_leader = node.category.is_none() && node.rank.least > first_outside;
        open_places -= usize::from(is_sure_leader);
        let cells = [vec![Wanted::Rank(node.rank)], Wanted::all(&(node.inward, node.outward))].concat();
        table.insert(&node.id, cells, node.category.is_some() || is_sure_leader);
    }
    table.require_optional_rows(open_places);
    table
}

/// A node at the edge of a level may count on either side of it.
fn levels(nodes: &[Node]) -> Table {
    let spans = counted(nodes.iter().map(|node| [node.rank.least, node.rank.most].map(|rank| rank.log2() as u32)));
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

/// Rounding may swap nodes whose ranks are close.
fn top_influence(nodes: &[Node], top: usize) -> Table {
    let entries = nodes.iter().filter_map(|node| Some([(*node.category?, node), (Category::ALL, node)]));
    let mut table = Table::default();
    for (category, mut nodes) in grouped(entries.flatten()) {
        nodes.sort_by(|a, b| b.rank.most.total_cmp(&a.rank.most));
        for ((least, most), place) in places(nodes.iter().copied()).into_iter().take(top).zip(1u32..) {
            let fitting =
                nodes.iter().take_while(|node| node.rank.most >= least).filter(|node| node.rank.least <= most);
            table.insert(&(category, place), vec![Wanted::OneOf(fitting.map(|node| node.id).collect())], true);
        }
    }
    table
}
