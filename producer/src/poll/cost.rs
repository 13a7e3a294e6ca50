use serde::{Deserialize, Serialize};
use tubeflow_events::Time;

use super::quota::PerBucket;

/// The mean number of calls that a task has made, over about a day of its runs.
#[derive(Default, Serialize, Deserialize)]
pub struct Cost {
    pub calls: PerBucket<f64>,
    /// The mean number of watched videos in those runs.
    videos: f64,
    runs: f64,
}

impl Cost {
    pub fn add_run(&mut self, calls: PerBucket<u32>, videos: usize, every: i64) {
        self.runs = (self.runs + 1.0).min((Time::DAY as f64 / every as f64).max(1.0));
        self.calls.iter_mut().zip(calls).for_each(|(mean, calls)| *mean += (f64::from(calls) - *mean) / self.runs);
        self.videos += (videos as f64 - self.videos) / self.runs;
    }

    /// The calls of reading videos again tomorrow, when so many are watched now.
    ///
    /// The mean lags a day behind. If the number of videos has grown since then, it is taken to grow as much again. Each
    /// run makes one call however few videos are due, so only the further calls grow with it.
    pub fn for_videos(&self, videos: usize) -> PerBucket<f64> {
        let change = (2.0 * (videos as f64 - self.videos) / self.videos.max(1.0)).max(-1.0);
        self.calls.map(|calls| calls + (calls - 1.0).max(0.0) * change)
    }
}
