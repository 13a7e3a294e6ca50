use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use crate::{Category, Region, SourceId, Time, VideoId};

/// A video's place on one of YouTube's own charts at one time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ChartPosition {
    pub video: VideoId,
    pub at: Time,
    pub source: SourceId,
    pub region: Region,
    /// The chart's category, which is `All` for a region's overall chart.
    pub category: Category,
    pub rank: Rank,
    pub expires_at: Option<Time>,
}

/// A place on a chart, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Rank(NonZeroU32);

impl Rank {
    /// `None` below 1, and beyond what Postgres holds in an `integer`.
    pub fn new(place: i64) -> Option<Self> {
        NonZeroU32::new(i32::try_from(place).ok()?.try_into().ok()?).map(Self)
    }

    pub fn get(self) -> i32 {
        self.0.get() as i32
    }
}
