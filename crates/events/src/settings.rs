/// What the results depend on, beside the observations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The length of a ranking.
    pub top: usize,
    pub pagerank_rounds: u32,
    pub pagerank_damping: f64,
}

impl Settings {
    pub const DEFAULT: Self = Self { top: 100, pagerank_rounds: 20, pagerank_damping: 0.85 };

    /// The significant bits that PageRank rounds each share and each stored rank to, so that a small change dies out.
    ///
    /// Ten bits are at most 0.1% off. Errors add up over about 1 / (1 - damping) rounds, so a damping above the default
    /// gets one more bit each time that number doubles.
    pub fn pagerank_bits(&self) -> u32 {
        let longer = (1.0 - Self::DEFAULT.pagerank_damping) / (1.0 - self.pagerank_damping);
        10 + longer.log2().ceil().clamp(0.0, 8.0) as u32
    }
}
