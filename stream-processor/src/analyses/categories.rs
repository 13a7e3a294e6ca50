use std::cmp::Reverse;
use std::sync::Arc;

use tubeflow_events::{Category, Count};

use super::Videos;
use crate::Collection;
use crate::history::Video;
use crate::operators::sums::{self, Sums, known};
use crate::operators::top_k;

/// `top100_views` sums this many videos, whatever the length of the rankings.
const TOP: usize = 100;

/// Each category's videos and views, and its known likes and comments.
pub fn sums(videos: Videos<'_>) -> Sums<'_, Category, 6> {
    sums::by_key(videos, |video| {
        let counts = video.counts();
        let [[liked, likes], [commented, comments]] =
            [counts.likes, counts.comments].map(|count| known(count.map(Count::get)));
        [(video.category, [1, counts.views.get().into(), liked, likes, commented, comments])]
    })
}

/// The views of some videos, and their likes, dislikes and comments if any of them has that count.
type TopSums = (i128, [Option<i128>; 3]);

/// The sums of each category's most viewed videos.
pub fn top_sums(videos: Videos<'_>) -> Collection<'_, (Category, TopSums)> {
    let entry = |video: Arc<Video>| {
        let counts = video.counts();
        [(video.category, (Reverse(counts.views), video.id, [counts.likes, counts.dislikes, counts.comments]))]
    };
    let sums = sums::by_key(top_k::best(videos, entry, TOP), |(category, (Reverse(views), _, others))| {
        let [[liked, likes], [disliked, dislikes], [commented, comments]] =
            others.map(|count| known(count.map(Count::get)));
        [(category, [1, views.get().into(), liked, likes, disliked, dislikes, commented, comments])]
    });
    sums.map(|(category, [_, views, liked, likes, disliked, dislikes, commented, comments])| {
        let others = [(liked, likes), (disliked, dislikes), (commented, comments)];
        (category, (views, others.map(|(videos, sum)| (videos > 0).then_some(sum))))
    })
}
