//! Loads the videos of one file of crawl lines, and then replaces those of a second, one in each transaction.
//!
//! It prints its times and its answers as JSON. The clock starts when the lines are parsed and the ids are numbered.

mod circuit;

use std::collections::HashMap;
use std::time::Instant;

use dbsp::typed_batch::IndexedZSetReader;
use dbsp::utils::{Tup2, Tup3};
use dbsp::{Runtime, ZWeight};
use serde_json::json;

use circuit::{Category, Handles, Node};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Where a crawl's line has these fields.
const CATEGORY: usize = 3;
const VIEWS: usize = 5;
const FIRST_LINK: usize = 9;

struct Video {
    node: Node,
    category: Category,
    views: i64,
    links: Vec<Node>,
}

fn send<'a>(handles: &Handles, videos: impl Iterator<Item = (&'a Video, ZWeight)>) {
    let (mut rows, mut links) = (Vec::new(), Vec::new());
    for (video, weight) in videos {
        rows.push(Tup2(Tup3(video.node, video.category, video.views), weight));
        links.extend(video.links.iter().map(|&target| Tup2(Tup2(video.node, target), weight)));
    }
    handles.videos.append(&mut rows);
    handles.links.append(&mut links);
}

fn main() {
    let files: Vec<_> = std::env::args().skip(1).map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let [loaded, changed] = &files[..] else { panic!("the arguments are a file of videos and a file of changes") };
    // Ids and categories are numbered alike.
    let mut names = Vec::new();
    for line in loaded.lines().chain(changed.lines()) {
        let fields: Vec<_> = line.split('\t').collect();
        names.extend([fields[0], fields[CATEGORY]].iter().chain(&fields[FIRST_LINK..]));
    }
    names.sort_unstable();
    names.dedup();
    let number = |name: &&str| names.binary_search(name).unwrap() as u32;
    let video = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let (views, links) = (fields[VIEWS].parse().unwrap(), fields[FIRST_LINK..].iter().map(number).collect());
        Video { node: number(&fields[0]), category: number(&fields[CATEGORY]), views, links }
    };
    let videos: HashMap<_, _> = loaded.lines().map(video).map(|video| (video.node, video)).collect();

    let workers = std::thread::available_parallelism().unwrap().get();
    let (mut dbsp, handles) = Runtime::init_circuit(workers, |circuit| Ok(circuit::build(circuit))).unwrap();
    let mut timed = |videos: &mut dyn Iterator<Item = (&Video, ZWeight)>| {
        let started = Instant::now();
        send(&handles, videos);
        dbsp.transaction().unwrap();
        started.elapsed().as_secs_f64()
    };
    let load = timed(&mut videos.values().map(|video| (video, 1)));

    let in_degrees = Vec::from_iter(handles.degrees[0].concat().iter().map(|(degree, count, _)| (degree, count)));
    let name = |node: Node| names[node as usize];
    let top = Vec::from_iter(handles.top_videos.concat().iter().map(|(_, Tup2(_, node), _)| name(node)));
    let mut ranks = Vec::from_iter(handles.ranks.concat().iter().map(|(node, rank, _)| (-rank, name(node))));
    ranks.sort_unstable();
    let leaders = Vec::from_iter(ranks.into_iter().take(100).map(|(rank, video)| (video, -rank)));

    let changes = changed.lines().map(video).map(|new| timed(&mut [(&videos[&new.node], -1), (&new, 1)].into_iter()));
    let changes = Vec::from_iter(changes);
    println!("{}", json!({"load": load, "changes": changes, "in_degrees": in_degrees, "top": top, "leaders": leaders}));
}
