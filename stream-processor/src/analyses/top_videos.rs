use std::cmp::Reverse;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, Cells, Count, Counts, Rating, Value, VideoId};

use crate::history::Video;
use crate::{Collection, top_k};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Metric {
    Views,
    Likes,
    Comments,
    Rating,
}

/// A video's place by one metric. For `rating`, the count is the number of ratings, which breaks a tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Entry {
    rating: Reverse<Option<Rating>>,
    count: Reverse<Count>,
    video: VideoId,
}

type Row = (((Metric, Category), u32), Entry);
pub type Leader = ((Metric, Category), Entry);

/// The best `k` videos of each category by each metric.
pub fn leaders(videos: Collection<'_, Arc<Video>>, k: usize) -> Collection<'_, Leader> {
    let entries = videos.flat_map(|video| {
        video.counts.into_iter().flat_map(measures).map(move |(metric, rating, count)| {
            let entry = Entry { rating: Reverse(rating), count: Reverse(count), video: video.id };
            ((metric, video.category.clone()), entry)
        })
    });
    top_k::best_in_stages(entries, k)
}

pub fn rankings(leaders: Collection<'_, Leader>, top: usize) -> Collection<'_, Row> {
    top_k::numbered(top_k::with_all(leaders), top)
}

fn measures(counts: Counts) -> impl Iterator<Item = (Metric, Option<Rating>, Count)> {
    let ratings = counts.ratings.filter(|ratings| ratings.get() > 0 && counts.rating.is_some());
    [
        (Metric::Views, None, Some(counts.views)),
        (Metric::Likes, None, counts.likes),
        (Metric::Comments, None, counts.comments),
        (Metric::Rating, counts.rating, ratings),
    ]
    .into_iter()
    .filter_map(|(metric, rating, count)| Some((metric, rating, count?)))
}

impl Entry {
    pub fn count(&self) -> i64 {
        self.count.0.get()
    }
}

impl Cells for Metric {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        row.push(Value::Text(["views", "likes", "comments", "rating"][*self as usize]));
    }
}

impl Cells for Entry {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        self.video.cells(row);
        self.rating.0.cells(row);
        self.count.0.cells(row);
    }
}
