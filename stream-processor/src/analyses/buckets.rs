use tubeflow_events::Count;

use super::Videos;
use crate::sums::{self, Sums};

/// Each bucket's name and its upper end, which belongs to it.
type Scale = [(&'static str, f64)];

const LENGTH: &Scale = &[("0-2m", 120.0), ("2-5m", 300.0), ("5-10m", 600.0), ("10-20m", 1200.0), (">20m", f64::MAX)];
const VIEWS: &Scale =
    &[("0-1K", 1e3), ("1K-10K", 1e4), ("10K-100K", 1e5), ("100K-1M", 1e6), ("1M-10M", 1e7), (">10M", f64::MAX)];
const SIZE: &Scale = &[("0-1MB", 1e6), ("1-5MB", 5e6), ("5-10MB", 1e7), ("10-25MB", 2.5e7), (">25MB", f64::MAX)];
const RATING: &Scale = &[("0-1", 1.0), ("1-2", 2.0), ("2-3", 3.0), ("3-4", 4.0), ("4-4.5", 4.5), ("4.5-5", 5.0)];

/// How many videos of each category fall in each bucket of length, views, size and rating.
pub fn counts(videos: Videos<'_>) -> Sums<'_> {
    sums::by_key(videos, |video| {
        let (counts, number) = (video.counts(), |count: Option<Count>| count.map(|count| count.get() as f64));
        let values = [
            ("length", LENGTH, number(video.length_seconds)),
            ("views", VIEWS, number(Some(counts.views))),
            ("size", SIZE, number(video.size_bytes)),
            ("rating", RATING, counts.rated().map(|(rating, _)| rating.get())),
        ];
        values.into_iter().filter_map(move |(dimension, scale, value)| {
            let value = value?;
            let (position, (name, _)) = (1u32..).zip(scale).find(|(_, (_, end))| value <= *end)?;
            Some(((video.category.clone(), dimension, position, *name), [1]))
        })
    })
}
