use std::cmp::Reverse;
use std::collections::BTreeSet;

use ordered_float::OrderedFloat;
use tubeflow_events::{Counts, SourceId};

use crate::rankings::{categories, ranked};
use crate::state::{Video, counted, grouped, with_reading};
use crate::summaries::sum;
use crate::{Table, Tables};

pub fn add(tables: &mut Tables, videos: &[Video], top: usize) {
    let channels = grouped(with_reading(videos).filter_map(|(video, counts)| {
        Some((video.profile.channel_id.as_deref().or(video.profile.channel.as_deref())?, (video, counts)))
    }));
    let (mut entries, mut outliers, mut medians, mut presences) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (key, videos) in &channels {
        let name = videos.iter().filter_map(|(video, _)| video.profile.channel.as_deref()).max();
        for (category, videos) in
            grouped(videos.iter().flat_map(|pair| categories(pair.0).map(|category| (category, *pair))))
        {
            for (metric, whole, value) in metrics(&videos) {
                entries
                    .push(((metric, category), ((Reverse((whole, OrderedFloat(value))), *key), (*key, name, value))));
            }
        }
        let mut views: Vec<_> = videos.iter().map(|(_, counts)| sum([counts.views])).collect();
        views.sort();
        let middle = views.len() / 2;
        let twice_median = if views.len() % 2 == 1 { 2 * views[middle] } else { views[middle - 1] + views[middle] };
        let far_above =
            videos.iter().filter(|(_, counts)| twice_median > 0 && 2 * sum([counts.views]) >= 5 * twice_median);
        medians.extend(far_above.clone().next().map(|_| (*key, twice_median)));
        outliers.extend(far_above.map(|(video, _)| (video.id, *key)));

        let read = videos.iter().flat_map(|(video, _)| &video.by_source).filter(|(_, alone)| alone.readings.is_some());
        let sources: BTreeSet<_> = read.map(|(source, _)| (false, *source)).collect();
        presences.extend(sources.into_iter().chain([(true, SourceId(0))]));
    }
    tables.insert("top_channels", ranked(entries, top));
    tables.insert("outliers", Table::of(outliers));
    tables.insert("channel_medians", Table::of(medians));
    tables.insert("channel_counts", Table::of(counted(presences)));
}

/// Each metric's name, its exact value if that is whole, and its value.
fn metrics(videos: &[(&Video, Counts)]) -> Vec<(&'static str, i128, f64)> {
    let whole = |metric, value: i128| (metric, value, value as f64);
    let mut metrics =
        vec![whole("videos", videos.len() as i128), whole("views", sum(videos.iter().map(|(_, counts)| counts.views)))];
    let likes: Vec<_> = videos.iter().filter_map(|(_, counts)| counts.likes).collect();
    if !likes.is_empty() {
        let total = sum(likes.iter().copied());
        metrics.extend([whole("likes", total), ("avg_likes", 0, total as f64 / likes.len() as f64)]);
    }
    let engaged = || videos.iter().map(|(_, counts)| counts).filter(|counts| counts.engagement().is_some());
    let views = sum(engaged().map(|counts| counts.views));
    if views >= 1000 {
        let reactions = sum(engaged().flat_map(|counts| [counts.likes, counts.comments]).flatten());
        metrics.push(("engagement", 0, reactions as f64 / views as f64));
    }
    let scores: Vec<_> = videos.iter().filter_map(|(video, _)| video.sentiment).map(f64::from).collect();
    if !scores.is_empty() {
        metrics.push(("sentiment", 0, scores.iter().sum::<f64>() / scores.len() as f64 / 1e4));
    }
    metrics
}
