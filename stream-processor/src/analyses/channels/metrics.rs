//! The sums of a channel's videos, and the metrics that follow from them.

use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use tubeflow_events::Count;

use crate::analyses::ENGAGEMENT_VIEWS;
use crate::history::Video;
use crate::operators::sums::{Numbers, known};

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

/// The sums of some videos of one channel, in the order in which `totals` gives them.
pub type Totals = Numbers<9>;

pub fn totals(video: &Video) -> Totals {
    let counts = video.counts();
    let (views, without_channel_id) = (counts.views.get().into(), video.profile.channel_id.is_none().into());
    let [[liked, likes], [_, comments]] = [counts.likes, counts.comments].map(|count| known(count.map(Count::get)));
    let [engaged_views, reactions] = if counts.engagement().is_some() { [views, likes + comments] } else { [0, 0] };
    let [scored, sentiment] = known(video.sentiment());
    Numbers([without_channel_id, 1, views, liked, likes, engaged_views, reactions, scored, sentiment])
}

/// A video without a channel id is filed under its channel's name. If there is one, the key is thus a name too.
pub fn key_is_a_name(totals: &Totals) -> bool {
    let [without_channel_id, ..] = totals.0;
    without_channel_id > 0
}

/// The metrics that these videos have.
pub fn scores(totals: &Totals) -> impl Iterator<Item = (Metric, Score)> + use<> {
    let [_, videos, views, liked, likes, engaged_views, reactions, scored, sentiment] = totals.0;
    let ratio = |above: i128, below: i128| above as f64 / below as f64;
    let scores = [
        (Metric::Videos, Some(Score::Sum(videos))),
        (Metric::Views, Some(Score::Sum(views))),
        (Metric::Likes, (liked > 0).then_some(Score::Sum(likes))),
        (Metric::AvgLikes, (liked > 0).then(|| Score::Mean(ratio(likes, liked).into()))),
        (
            Metric::Engagement,
            (engaged_views >= ENGAGEMENT_VIEWS.into()).then(|| Score::Mean(ratio(reactions, engaged_views).into())),
        ),
        // Sentiment is counted in ten-thousandths.
        (Metric::Sentiment, (scored > 0).then(|| Score::Mean((ratio(sentiment, scored) / 1e4).into()))),
    ];
    scores.into_iter().filter_map(|(metric, score)| Some((metric, score?)))
}
