use tubeflow_events::{Cells, Count, Row, Value};

use super::{ENGAGEMENT_VIEWS, HeldVideos, SharedVideo};
use crate::top_k::{self, Ranking, Score};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Metric {
    Views,
    Likes,
    Comments,
    Rating,
}

/// The best videos of each category by each metric of their current reading.
pub fn rankings(videos: HeldVideos<'_>, top: usize) -> Ranking<'_> {
    let entries = |video: SharedVideo| {
        let (counts, whole) = (video.counts(), |count: Count| Score::whole(count.get()));
        let scores = [
            (Metric::Views, Some(whole(counts.views))),
            (Metric::Likes, counts.likes.map(whole)),
            (Metric::Comments, counts.comments.map(whole)),
            (Metric::Rating, counts.rated().map(|(rating, ratings)| Score::rated(rating, ratings.get()))),
        ];
        scores.into_iter().filter_map(move |(metric, score)| Some(((metric, video.category), (score?, video.id))))
    };
    let leaders = top_k::leaders(videos, entries, top, |(metric, _), score, video| match metric {
        Metric::Rating => Row::of(&(*video, score.as_rated())),
        _ => Row::of(&(*video, None::<f64>, score.as_whole())),
    });
    top_k::ranking(top_k::with_all(leaders), top)
}

pub fn by_engagement(videos: HeldVideos<'_>, top: usize) -> Ranking<'_> {
    let entry = |video: SharedVideo| {
        let engagement = video.counts().engagement().filter(|_| video.counts().views.get() >= ENGAGEMENT_VIEWS)?;
        Some((video.category, (Score::real(engagement), video.id)))
    };
    let leaders = top_k::leaders(videos, entry, top, |_, score, video| Row::of(&(*video, score.as_real())));
    top_k::ranking(top_k::with_all(leaders), top)
}

impl Cells for Metric {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        row.push(Value::Text(["views", "likes", "comments", "rating"][*self as usize]));
    }
}
