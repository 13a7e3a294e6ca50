use tubeflow_events::{Cell, Count, Row};

use super::Videos;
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
        [(video.category.clone(), [1, counts.views.get().into(), liked, likes, commented, comments])]
    })
}

/// The views, likes, dislikes and comments of each category's most viewed videos.
pub fn top_sums(videos: Videos<'_>) -> Sums<'_> {
    let entries = videos.map(|video| (video.category.clone(), (Score::whole(video.counts().views.get()), video)));
    let leaders = top_k::leaders(entries, TOP, |_, _, video| {
        let counts = video.counts();
        Row::of(&(video.id, [Some(counts.views), counts.likes, counts.dislikes, counts.comments]))
    });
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
