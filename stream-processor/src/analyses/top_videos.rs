use tubeflow_events::{Count, Counts, Rating, Row};

use super::{ENGAGEMENT_VIEWS, Videos};
use crate::top_k::{self, Ranking, Score};

const METRICS: [&str; 4] = ["views", "likes", "comments", "rating"];

/// The best videos of each category by each metric of their current reading.
pub fn rankings(videos: Videos<'_>, top: usize) -> Ranking<'_> {
    let entries = videos.flat_map(|video| {
        METRICS.into_iter().filter_map(move |metric| {
            let score = match measure(video.counts(), metric)? {
                (Some(rating), ratings) => Score::rated(rating, ratings.get()),
                (None, count) => Score::whole(count.get()),
            };
            Some(((metric, video.category.clone()), (score, video.clone())))
        })
    });
    let leaders = top_k::leaders(entries, top, |(metric, _), _, video| {
        Row::of(&(video.id, measure(video.counts(), metric).expect("it was ranked by this")))
    });
    top_k::ranking(top_k::with_all(leaders), top)
}

pub fn by_engagement(videos: Videos<'_>, top: usize) -> Ranking<'_> {
    let entries = videos.flat_map(|video| {
        let engagement = video.counts().engagement().filter(|_| video.counts().views.get() >= ENGAGEMENT_VIEWS)?;
        Some((video.category.clone(), (Score::real(engagement), video.id)))
    });
    top_k::ranking(
        top_k::with_all(top_k::leaders(entries, top, |_, score, video| Row::of(&(*video, score.as_real())))),
        top,
    )
}

/// For `rating`, the count is the number of ratings.
fn measure(counts: &Counts, metric: &str) -> Option<(Option<Rating>, Count)> {
    match metric {
        "views" => Some((None, counts.views)),
        "likes" => Some((None, counts.likes?)),
        "comments" => Some((None, counts.comments?)),
        _ => counts.rated().map(|(rating, ratings)| (Some(rating), ratings)),
    }
}
