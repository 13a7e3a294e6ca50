//! The sums of a channel's videos, and the metrics that follow from them.

use differential_dataflow::difference::{IsZero, Multiply, Semigroup};
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use tubeflow_events::Count;

use crate::Diff;
use crate::analyses::ENGAGEMENT_VIEWS;
use crate::history::Video;

labels!(Metric {
    Videos = "videos",
    Views = "views",
    Likes = "likes",
    AvgLikes = "avg_likes",
    Engagement = "engagement",
    Sentiment = "sentiment",
});

/// A metric's value. Sums are ranked exactly, though they are shown as floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Score {
    Sum(i128),
    Mean(OrderedFloat<f64>),
}

impl Score {
    pub fn shown(self) -> f64 {
        match self {
            Self::Sum(sum) => sum as f64,
            Self::Mean(mean) => mean.0,
        }
    }
}

/// Declares a struct of numbers that differential can use as a difference.
macro_rules! difference {
    ($name:ident { $($(#[$comment:meta])* $visibility:vis $field:ident: $type:ty,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        // The alignment of `i128` would add a sixth to the size of each channel.
        #[repr(Rust, packed(8))]
        pub struct $name {
            $($(#[$comment])* $visibility $field: $type,)*
        }

        impl IsZero for $name {
            fn is_zero(&self) -> bool {
                $(({ self.$field } == 0))&&*
            }
        }

        impl Semigroup for $name {
            fn plus_equals(&mut self, other: &Self) {
                $(self.$field += other.$field;)*
            }
        }

        impl Multiply<Diff> for $name {
            type Output = Self;

            fn multiply(self, &copies: &Diff) -> Self {
                Self { $($field: self.$field * copies as $type,)* }
            }
        }
    };
}

difference!(Totals {
    videos: i32,
    /// For these the channel's key is its name.
    pub videos_without_channel_id: i32,
    views: i128,
    videos_with_likes: i32,
    likes: i128,
    /// The views of the videos that have an engagement, and their likes and comments.
    engaged_views: i128,
    reactions: i128,
    videos_with_sentiment: i32,
    /// In ten-thousandths.
    sentiment: i64,
});

impl Totals {
    pub fn of(video: &Video) -> Self {
        let (counts, or_zero) =
            (video.counts(), |count: Option<Count>| count.map_or(0, |count| i128::from(count.get())));
        let if_engaged = |number| if counts.engagement().is_some() { number } else { 0 };
        Self {
            videos: 1,
            videos_without_channel_id: video.profile.channel_id.is_none().into(),
            views: counts.views.get().into(),
            videos_with_likes: counts.likes.is_some().into(),
            likes: or_zero(counts.likes),
            engaged_views: if_engaged(counts.views.get().into()),
            reactions: if_engaged(or_zero(counts.likes) + or_zero(counts.comments)),
            videos_with_sentiment: video.sentiment().is_some().into(),
            sentiment: video.sentiment().unwrap_or(0).into(),
        }
    }

    /// The metrics that these videos have.
    pub fn scores(&self) -> impl Iterator<Item = (Metric, Score)> + use<> {
        let mean = |mean: f64| Score::Mean(mean.into());
        let (has_likes, has_engagement) = (self.videos_with_likes > 0, self.engaged_views >= ENGAGEMENT_VIEWS.into());
        let scores = [
            (Metric::Videos, Some(Score::Sum(self.videos.into()))),
            (Metric::Views, Some(Score::Sum(self.views))),
            (Metric::Likes, has_likes.then_some(Score::Sum(self.likes))),
            (Metric::AvgLikes, has_likes.then(|| mean(self.likes as f64 / f64::from(self.videos_with_likes)))),
            (Metric::Engagement, has_engagement.then(|| mean(self.reactions as f64 / self.engaged_views as f64))),
            (
                Metric::Sentiment,
                (self.videos_with_sentiment > 0)
                    .then(|| mean(self.sentiment as f64 / f64::from(self.videos_with_sentiment) / 1e4)),
            ),
        ];
        scores.into_iter().filter_map(|(metric, score)| Some((metric, score?)))
    }
}
