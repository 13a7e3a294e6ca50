use tubeflow_events::{Fact, Settings};

use crate::analyses::{
    buckets, category_stats, degrees, influence, region_stats, top_tags, top_videos, trending, trending_daily,
};
use crate::publish::Results;
use crate::{Collection, graph, history};

/// Derives every result from the facts, and names the table in schema `results` that holds it.
pub fn build(facts: Collection<'_, Fact>, settings: &Settings, results: &mut Results) {
    let history = history::of(facts);
    let videos = history.videos;
    let read = videos.clone().filter(|video| video.counts.is_some());
    let graph = graph::of(history.links, read.clone().map(|video| video.id), settings);
    let leaders = top_videos::leaders(read.clone(), settings.top.max(category_stats::TOP));

    results.publish("videos", videos.map(|video| (video.id, video)));
    results.publish("degree_distribution", degrees::distribution(&graph));
    results.publish("influence", influence::standings(&graph));
    results.publish("influence_scale", influence::scale(&graph));
    results.publish("top_videos", top_videos::rankings(leaders.clone(), settings.top));
    results.publish("category_sums", category_stats::sums(read.clone()));
    results.publish("category_top_views", category_stats::top_views(leaders));
    results.publish("buckets", buckets::counts(read.clone()));
    results.publish("top_tags", top_tags::rankings(read, settings.top));
    results.publish("trending", trending::rankings(history.latest, settings.top));
    results.publish("trending_daily", trending_daily::rankings(history.daily));
    results.publish("region_sums", region_stats::sums(history.tallies));
}
