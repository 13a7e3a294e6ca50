use std::sync::Arc;

use tubeflow_events::{Category, Count};

use super::top_videos::{Leader, Metric};
use crate::history::Video;
use crate::{Collection, sums};

/// `top100_views` sums this many videos, whatever the length of the rankings.
pub const TOP: usize = 100;

/// Videos, their views, the videos whose likes are known, and those likes.
type Sums = (i128, i128, i128, i128);

/// The sums of each category, from which the view takes averages.
pub fn sums(videos: Collection<'_, Arc<Video>>) -> Collection<'_, (Category, Sums)> {
    sums::by_key(videos, |video, copies| {
        let counts = video.counts?;
        let times = |count: Count| i128::from(count.get()) * copies;
        let (liked, likes) = counts.likes.map_or((0, 0), |likes| (copies, times(likes)));
        Some((video.category.clone(), (copies, times(counts.views), liked, likes)))
    })
}

/// The views of each category's most viewed videos.
pub fn top_views(leaders: Collection<'_, Leader>) -> Collection<'_, (Category, i128)> {
    leaders.flat_map(|((metric, category), entry)| (metric == Metric::Views).then_some((category, entry))).reduce(
        |_, entries, sum| sum.push((entries.iter().take(TOP).map(|(entry, _)| i128::from(entry.count())).sum(), 1)),
    )
}
