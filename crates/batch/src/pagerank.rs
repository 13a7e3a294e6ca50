//! PageRank in exact arithmetic, and how far the dataflow's rounding can move it.
//!
//! A rank only grows with the shares that it receives. So if every rounding goes down, or every rounding up, by the most
//! that it can, the ranks that come out are bounds for those of the dataflow.

use tubeflow_events::Settings;

/// The stored value of rank 1.
const ONE: f64 = 1_073_741_824.0;

/// A stored rank, or a sum of them.
#[derive(Clone, Copy, Default)]
pub struct Rank {
    pub least: f64,
    pub exact: f64,
    pub most: f64,
}

impl std::iter::Sum for Rank {
    fn sum<I: Iterator<Item = Self>>(ranks: I) -> Self {
        let add = |a: Self, b: Self| Self { least: a.least + b.least, exact: a.exact + b.exact, most: a.most + b.most };
        ranks.fold(Self::default(), add)
    }
}

/// The rank of each node. A link is a pair of indexes into `out_degrees`.
pub fn ranks(links: &[(usize, usize)], out_degrees: &[u32], settings: &Settings) -> Vec<Rank> {
    let with_rounding = |round: &dyn Fn(f64) -> f64| rounded_ranks(links, out_degrees, settings, round);
    // The dataflow rounds to an `f32`, then to its significant bits, and then down to a whole number.
    let error = f64::from(f32::EPSILON) + 0.5f64.powi(settings.pagerank_bits() as i32);
    let least = with_rounding(&|value| (value * (1.0 - error)).floor());
    let exact = exact_ranks(links, out_degrees, settings);
    let most = with_rounding(&|value| (value * (1.0 + error)).ceil());
    (0..exact.len()).map(|node| Rank { least: least[node], exact: exact[node], most: most[node] }).collect()
}

pub fn exact_ranks(links: &[(usize, usize)], out_degrees: &[u32], settings: &Settings) -> Vec<f64> {
    rounded_ranks(links, out_degrees, settings, &|value| value)
}

fn rounded_ranks(
    links: &[(usize, usize)],
    out_degrees: &[u32],
    settings: &Settings,
    round: &dyn Fn(f64) -> f64,
) -> Vec<f64> {
    let mut ranks = vec![ONE; out_degrees.len()];
    for _ in 0..settings.pagerank_rounds {
        let mut received = vec![0.0; ranks.len()];
        for &(from, to) in links {
            received[to] += round(ranks[from] / f64::from(out_degrees[from]));
        }
        let damping = settings.pagerank_damping;
        ranks = received.into_iter().map(|received| (1.0 - damping) * ONE + damping * received).collect();
    }
    ranks.into_iter().map(round).collect()
}
