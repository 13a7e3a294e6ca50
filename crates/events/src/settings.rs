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
}
