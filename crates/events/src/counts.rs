use std::num::{NonZeroU32, NonZeroU64};

use serde::{Deserialize, Serialize};

/// A number from 0 to `i64::MAX`. Held as one more, so that an absent count takes no extra room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Count(NonZeroU64);

impl Count {
    /// A negative count is an unknown one.
    pub fn new(value: i64) -> Option<Self> {
        NonZeroU64::new(u64::try_from(value).ok()? + 1).map(Self)
    }

    pub fn get(self) -> i64 {
        (self.0.get() - 1) as i64
    }
}

/// An average of stars from 0 to 5, held in millionths so that it compares exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Rating(NonZeroU32);

impl Rating {
    pub fn new(stars: f64) -> Option<Self> {
        let millionths = (0.0..=5.0).contains(&stars).then(|| (stars * 1e6).round() as u32)?;
        NonZeroU32::new(millionths + 1).map(Self)
    }

    pub fn get(self) -> f64 {
        f64::from(self.0.get() - 1) / 1e6
    }
}

/// A video's counts at one moment. The order of the fields decides which of two readings wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Counts {
    pub views: Count,
    pub likes: Option<Count>,
    pub comments: Option<Count>,
    pub dislikes: Option<Count>,
    pub rating: Option<Rating>,
    pub ratings: Option<Count>,
}

impl Counts {
    /// The rating and the number of ratings, if anyone has rated.
    pub fn rated(&self) -> Option<(Rating, Count)> {
        self.rating.zip(self.ratings.filter(|ratings| ratings.get() > 0))
    }

    /// Engagement in units of 10^-13, since a sum of floats would depend on their order.
    pub fn fixed_engagement(&self) -> Option<i128> {
        self.engagement().map(|engagement| (engagement * 1e13).round() as i128)
    }

    /// Likes and comments per view.
    pub fn engagement(&self) -> Option<f64> {
        let known = self.likes.is_some() || self.comments.is_some();
        let or_zero = |count: Option<Count>| count.map_or(0.0, |count| count.get() as f64);
        (known && self.views.get() > 0)
            .then(|| (or_zero(self.likes) + or_zero(self.comments)) / self.views.get() as f64)
    }
}
