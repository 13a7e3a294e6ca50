use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use crate::Count;

/// A number of views, and how far it may be off. Of two equal numbers, the more exact one sorts last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ViewCount {
    pub views: i64,
    rounded_to: Reverse<Option<Count>>,
}

impl ViewCount {
    pub fn new(views: i64, rounded_to: Option<Count>) -> Self {
        Self { views, rounded_to: Reverse(rounded_to) }
    }

    /// `None` if rounding could explain the difference, as from 1.2M to 1.3M, or hide one, as from 1.2M to 1.2M.
    pub fn gain_since(self, earlier: Self) -> Option<i64> {
        let (gain, rounding) = (self.views - earlier.views, self.rounded_to.0.max(earlier.rounded_to.0));
        rounding.is_none_or(|step| gain.abs() > step.get()).then_some(gain)
    }
}
