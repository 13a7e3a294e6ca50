use tubeflow_events::{Cell, Count, Row};

use super::{HeldVideos, SharedVideo, Videos};
use crate::sums::{self, Sums, known};
use crate::top_k::{self, Score};

/// `top100_views` sums this many videos, whatever the length of the rankings.
const TOP: usize = 100;

/// Each category's videos and views, and its known likes and comments.
pub fn sums(videos: Videos<'_>) -> Sums<'_> {
    sums::by_key(videos, |video| {
        let counts = video.counts();
        let [[liked, likes], [commented, comments]] =
            [counts.likes, counts.comments].map(|count| known(count.map(Count::get)));
        [(video.category, [1, counts.views.get().into(), liked, likes, commented, comments])]
    })
}

/// The views, likes, dislikes and comments of each category's most viewed videos.
pub fn top_sums(videos: HeldVideos<'_>) -> Sums<'_> {
    let entry = |video: SharedVideo| {
        let counts = video.counts();
        let item = (video.id, [Some(counts.views), counts.likes, counts.dislikes, counts.comments]);
        [(video.category, (Score::whole(counts.views.get()), item))]
    };
    let leaders = top_k::leaders(videos, entry, TOP, |_, _, item| Row::of(item));
    leaders.reduce(|_, leaders, sums| {
        let sum = |column: usize| {
            let numbers =
                leaders.iter().filter_map(
                    |((_, row), _)| if let Cell::Integer(number) = row.0[column] { Some(number) } else { None },
                );
            numbers.reduce(|a, b| a + b)
        };
        sums.push((Row::of(&[1, 2, 3, 4].map(sum)), 1));
    })
}
