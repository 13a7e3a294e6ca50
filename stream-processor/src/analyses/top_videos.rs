use std::cmp::Reverse;
use std::sync::Arc;

use ordered_float::OrderedFloat;
use tubeflow_events::{Category, Count, Rating, VideoId};

use super::{ENGAGEMENT_VIEWS, Videos};
use crate::history::Video;
use crate::operators::top_k::{self, Ranking};

labels!(Metric { Views = "views", Likes = "likes", Comments = "comments", Rating = "rating" });

/// A video, its rating if that is the metric, and its count. Between equal ratings, the count of ratings decides.
type Row = (VideoId, Option<Rating>, Count);

/// The best videos of each category by each metric of their current reading.
pub fn rankings(videos: Videos<'_>, top: usize) -> Ranking<'_, (Metric, Category), Row> {
    let entries = |video: Arc<Video>| {
        let (counts, category, id) = (video.counts(), video.category, video.id);
        let scores = [
            (Metric::Views, Some((None, counts.views))),
            (Metric::Likes, counts.likes.map(|likes| (None, likes))),
            (Metric::Comments, counts.comments.map(|comments| (None, comments))),
            (Metric::Rating, counts.rated().map(|(rating, ratings)| (Some(rating), ratings))),
        ];
        scores.into_iter().filter_map(move |(metric, score)| Some(((metric, category), (Reverse(score?), id))))
    };
    top_k::ranking_with_all(videos, entries, top)
        .map(|(place, (Reverse((rating, count)), video))| (place, (video, rating, count)))
}

pub fn by_engagement(videos: Videos<'_>, top: usize) -> Ranking<'_, Category, (VideoId, f64)> {
    let entries = |video: Arc<Video>| {
        let engagement = video.counts().engagement().filter(|_| video.counts().views.get() >= ENGAGEMENT_VIEWS)?;
        Some((((), video.category), (Reverse(OrderedFloat(engagement)), video.id)))
    };
    top_k::ranking_with_all(videos, entries, top)
        .map(|((((), category), rank), (Reverse(engagement), video))| ((category, rank), (video, engagement.0)))
}
