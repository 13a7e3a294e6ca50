//! The analyses, written as dbsp's example `degrees` and its tutorial write theirs.
//!
//! PageRank has the two savings of tubeflow's engines: shares are rounded, so that a small change dies out, and all rounds
//! but the last follow only the links to videos that pass something on.

use dbsp::typed_batch::SpineSnapshot;
use dbsp::utils::{Tup2, Tup3};
use dbsp::{OrdIndexedZSet, OrdZSet, OutputHandle, RootCircuit, Stream, ZSetHandle};

/// A video's place among all ids, in their order.
pub type Node = u32;
pub type Category = u32;
type ByNode<V> = Stream<RootCircuit, OrdIndexedZSet<Node, V>>;
type Links = Stream<RootCircuit, OrdZSet<Tup2<Node, Node>>>;
/// A transaction takes several steps, and this holds the changes of them all.
type Output<K, V> = OutputHandle<SpineSnapshot<OrdIndexedZSet<K, V>>>;

const TOP: usize = 100;
const ROUNDS: usize = 20;
const DAMPING: f64 = 0.85;
const SIGNIFICANT_BITS: u32 = 10;
/// The fixed-point value of rank 1.
const ONE: f64 = (1u64 << 30) as f64;

pub struct Handles {
    pub videos: ZSetHandle<Tup3<Node, Category, i64>>,
    pub links: ZSetHandle<Tup2<Node, Node>>,
    /// The number of videos with each in-degree, and with each out-degree.
    pub degrees: [Output<i64, i64>; 2],
    /// With the views negated, so that the smaller id wins a tie.
    pub top_videos: Output<Category, Tup2<i64, Node>>,
    pub ranks: Output<Node, i64>,
}

pub fn build(circuit: &mut RootCircuit) -> Handles {
    let (videos, video_input) = circuit.add_input_zset::<Tup3<Node, Category, i64>>();
    let (links, link_input) = circuit.add_input_zset::<Tup2<Node, Node>>();
    let in_degrees = links.map(|&Tup2(_, target)| target).weighted_count();
    let out_degrees = links.map(|&Tup2(source, _)| source).weighted_count();
    let by_category = videos.map_index(|&Tup3(video, category, views)| (category, Tup2(-views, video)));
    Handles {
        videos: video_input,
        links: link_input,
        degrees: [&in_degrees, &out_degrees]
            .map(|degrees| degrees.map(|(_, &degree)| degree).weighted_count().accumulate_output()),
        top_videos: by_category.topk_asc(TOP).accumulate_output(),
        ranks: pagerank(&links, &out_degrees).accumulate_output(),
    }
}

fn pagerank(links: &Links, out_degrees: &ByNode<i64>) -> ByNode<i64> {
    let by_target = links.map_index(|&Tup2(source, target)| (target, source));
    let inner_links = by_target.join_index(out_degrees, |&target, &source, _| Some((source, target)));
    // A node's inflow and its out-degree are added up in one aggregate.
    let sending = out_degrees.map_index(|(&node, &degree)| (node, Tup2(0, degree)));
    let round = |shares: &ByNode<i64>, links: &ByNode<Node>| {
        let received = shares.join_index(links, |_, &share, &target| Some((target, Tup2(share, 0))));
        received.plus(&sending).aggregate_linear(|&sums: &Tup2<i64, i64>| sums)
    };
    let mut shares = out_degrees.map_index(|(&node, &degree)| (node, rounded(1.0 / degree as f64)));
    for _ in 1..ROUNDS {
        let sums = round(&shares, &inner_links);
        shares = sums.map_index(|(&node, &Tup2(inflow, degree))| (node, rounded(rank(inflow) / degree as f64)));
    }
    let sums = round(&shares, &links.map_index(|&Tup2(source, target)| (source, target)));
    sums.map_index(|(&node, &Tup2(inflow, _))| (node, rounded(rank(inflow))))
}

fn rank(inflow: i64) -> f64 {
    1.0 - DAMPING + DAMPING * inflow as f64 / ONE
}

fn rounded(share: f64) -> i64 {
    let dropped = f32::MANTISSA_DIGITS - SIGNIFICANT_BITS;
    let bits = ((share as f32).to_bits() + (1 << (dropped - 1))) >> dropped << dropped;
    (f64::from(f32::from_bits(bits)) * ONE) as i64
}
