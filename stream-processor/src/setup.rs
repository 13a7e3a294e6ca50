use tubeflow_events::Settings;

/// How to run the dataflow. Only `settings` has any effect on the results.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setup {
    pub settings: Settings,
    /// The threads of this process.
    pub workers: usize,
    pub pagerank: PageRankEngine,
}

impl Setup {
    pub fn new(settings: Settings, workers: usize) -> Self {
        Self { settings, workers, pagerank: PageRankEngine::Dense }
    }
}

/// What computes ranks and degrees. Both give the same, to the bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageRankEngine {
    /// An operator over arrays, which is much faster and smaller.
    Dense,
    /// Plain iterative differential dataflow.
    Differential,
}
