use std::sync::Arc;

use compact_str::CompactString;
use differential_dataflow::operators::CountTotal;
use tubeflow_events::Count;

use crate::history::Video;
use crate::{Collection, Diff};

/// Each bucket's name and its upper end, which belongs to it.
type Scale = [(&'static str, i64)];

const LENGTH: &Scale = &[("0-2m", 120), ("2-5m", 300), ("5-10m", 600), ("10-20m", 1200), (">20m", i64::MAX)];
const VIEWS: &Scale = &[
    ("0-1K", 1_000),
    ("1K-10K", 10_000),
    ("10K-100K", 100_000),
    ("100K-1M", 1_000_000),
    ("1M-10M", 10_000_000),
    (">10M", i64::MAX),
];

/// How many videos fall in each bucket of length and of views.
pub fn counts(videos: Collection<'_, Arc<Video>>) -> Collection<'_, ((CompactString, CompactString), Diff)> {
    videos
        .flat_map(|video| {
            let views = video.counts.map(|counts| counts.views);
            [bucket("length", LENGTH, video.length_seconds), bucket("views", VIEWS, views)].into_iter().flatten()
        })
        .count_total()
}

fn bucket(dimension: &str, scale: &Scale, value: Option<Count>) -> Option<(CompactString, CompactString)> {
    let value = value?.get();
    scale.iter().find(|(_, end)| value <= *end).map(|&(name, _)| (dimension.into(), name.into()))
}
