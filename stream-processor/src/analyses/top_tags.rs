use std::cmp::Reverse;
use std::sync::Arc;

use compact_str::CompactString;
use differential_dataflow::operators::CountTotal;
use tubeflow_events::{Category, Tags};

use crate::history::Video;
use crate::{Collection, Diff, top_k};

type Row = ((Category, u32), (CompactString, Diff));

/// The tags on the most videos. `All` is counted by itself, since a tag may lead there and nowhere else.
pub fn rankings(videos: Collection<'_, Arc<Video>>, top: usize) -> Collection<'_, Row> {
    let counted = videos
        .flat_map(|video| video.tags.clone().map(|tags| (video.category.clone(), tags)))
        // A new reading replaces the video but seldom its tags, and then nothing goes further.
        .consolidate_stream()
        .flat_map(|(category, tags): (Category, Tags)| {
            let in_both = |tag: &str| [(category.clone(), CompactString::from(tag)), (Category::ALL, tag.into())];
            tags.iter().flat_map(in_both).collect::<Vec<_>>()
        })
        .count_total()
        .map(|((category, tag), videos)| (category, (Reverse(videos), tag)));
    top_k::numbered(top_k::best_in_stages(counted, top), top).map(|(key, (videos, tag))| (key, (tag, videos.0)))
}
