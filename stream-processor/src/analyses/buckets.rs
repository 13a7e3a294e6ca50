use tubeflow_events::{Category, Count};

use super::Videos;
use crate::operators::sums::{self, Sums};

/// Each bucket's name and its upper end, which belongs to it.
type Scale = [(&'static str, f64)];

const LENGTH: &Scale = &[("0-2m", 120.0), ("2-5m", 300.0), ("5-10m", 600.0), ("10-20m", 1200.0), (">20m", f64::MAX)];
const VIEWS: &Scale =
    &[("0-1K", 1e3), ("1K-10K", 1e4), ("10K-100K", 1e5), ("100K-1M", 1e6), ("1M-10M", 1e7), (">10M", f64::MAX)];
const SIZE: &Scale = &[("0-1MB", 1e6), ("1-5MB", 5e6), ("5-10MB", 1e7), ("10-25MB", 2.5e7), (">25MB", f64::MAX)];
const RATING: &Scale = &[("0-1", 1.0), ("1-2", 2.0), ("2-3", 3.0), ("3-4", 4.0), ("4-4.5", 4.5), ("4.5-5", 5.0)];

const DIMENSIONS: [(&str, &Scale); 4] = [("length", LENGTH), ("views", VIEWS), ("size", SIZE), ("rating", RATING)];

/// A dimension, and a bucket's position in it, from 1, and its name.
type Bucket = (&'static str, u32, &'static str);

/// How many videos of each category fall in each bucket of length, views, size and rating.
pub fn counts(videos: Videos<'_>) -> Sums<'_, (Category, Bucket), 1> {
    let counts = sums::by_key(videos, |video| {
        let (counts, number) = (video.counts(), |count: Option<Count>| count.map(|count| count.get() as f64));
        let (category, rating) = (video.category, counts.rated().map(|(rating, _)| rating.get()));
        let values = [
            number(video.profile.length_seconds),
            number(Some(counts.views)),
            number(video.profile.size_bytes),
            rating,
        ];
        (0..DIMENSIONS.len()).filter_map(move |dimension| {
            let value = values[dimension]?;
            let index = DIMENSIONS[dimension].1.iter().position(|(_, end)| value <= *end)?;
            Some(((category, dimension, index), [1]))
        })
    });
    counts.map(|((category, dimension, index), videos)| {
        let (dimension, scale) = DIMENSIONS[dimension];
        ((category, (dimension, index as u32 + 1, scale[index].0)), videos)
    })
}
