use tubeflow_events::{Count, Time};

use super::Videos;
use crate::history::Video;
use crate::operators::order_statistics;
use crate::operators::sorted_list::SortedList;
use crate::operators::sums::{self, Sums};
use crate::{Collection, Diff};

labels!(Measure {
    Views = "views",
    Likes = "likes",
    Dislikes = "dislikes",
    Comments = "comments",
    AgeDays = "age_days",
    TitleLength = "title_length",
});

/// Means, deviations and correlations cap a value here, far above any real count, so that squares cannot overflow.
const CAP: i64 = 10_000_000_000_000;

/// The measures that a video has.
fn measures(video: &Video) -> impl Iterator<Item = (Measure, i64)> + Clone + use<> {
    let counts = video.counts();
    let times = video.reading.zip(video.profile.published_at);
    let values = [
        (Measure::Views, Some(counts.views.get())),
        (Measure::Likes, counts.likes.map(Count::get)),
        (Measure::Dislikes, counts.dislikes.map(Count::get)),
        (Measure::Comments, counts.comments.map(Count::get)),
        (Measure::AgeDays, times.map(|((at, _), published)| at.seconds_since(published).max(0) / Time::DAY)),
        (Measure::TitleLength, video.title.as_ref().map(|title| title.characters.into())),
    ];
    values.into_iter().filter_map(|(measure, value)| Some((measure, value?)))
}

/// For each pair of measures, over the videos that have both: their count, and the sums of x, y, x², y² and xy.
pub fn moments(videos: Videos<'_>) -> Sums<'_, (Measure, Measure), 6> {
    sums::by_key(videos, |video| {
        let all = measures(&video).map(|(measure, value)| (measure, i128::from(value.min(CAP))));
        all.clone().flat_map(move |(first, x)| {
            let later = all.clone().filter(move |(second, _)| first <= *second);
            later.map(move |(second, y)| ((first, second), [1, x, y, x * x, y * y, x * y]))
        })
    })
}

/// The minimum, the three quartiles and the maximum of each measure.
pub fn quartiles(videos: Videos<'_>) -> Collection<'_, (Measure, [f64; 5])> {
    let summarize = |values: &_| Some([0, 1, 2, 3, 4].map(|quarters| quantile(values, quarters)));
    order_statistics::by_key(videos.flat_map(|video| measures(&video)), summarize, |_| None).summaries
}

/// Interpolates between neighbours, as `percentile_cont` does.
fn quantile(values: &SortedList<i64>, quarters: Diff) -> f64 {
    let place = (values.copies() - 1) * quarters;
    let (below, above) = (*values.nth(place / 4) as f64, *values.nth((place + 3) / 4) as f64);
    below + (above - below) * (place % 4) as f64 / 4.0
}
