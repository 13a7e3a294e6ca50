use differential_dataflow::AsCollection;
use timely::dataflow::Scope;
use timely::dataflow::operators::vec::ToStream;
use tubeflow_events::{Fact, Row, Settings};

use crate::analyses::{
    buckets, categories, channels, degrees, influence, regions, sources, statistics, time, titles, top_videos,
    trending, trending_daily, words,
};
use crate::publish::Results;
use crate::{Collection, graph, history};

/// Derives every result from the facts, and names the table in schema `results` that holds it.
pub fn build<'scope>(
    facts: Collection<'scope, Fact>,
    settings: &Settings,
    workers_in_process: usize,
) -> Results<'scope> {
    let mut results = Results::new(workers_in_process);
    results.publish("settings", settings_row(facts.inner.scope(), settings));
    let top = settings.top;
    let history = history::of(facts);
    let (read, held) = (|| history.read.changes.clone(), || history.read.clone());
    let graph = graph::of(history.links, history.categories, settings);
    let channels = channels::of(read());

    results.publish_parts("videos", history.videos);
    results.publish("source_sums", sources::sums(read()));
    results.publish("source_times", sources::times(read()));

    results.publish("degree_distribution", degrees::distribution(&graph));
    results.publish("top_degrees", degrees::rankings(&graph, top));
    results.publish_parts("influence", graph.rows.clone());
    results.publish("influence", influence::leaders(&graph));
    results.publish("influence_scale", influence::scale(&graph));
    results.publish("influence_levels", influence::levels(&graph));
    results.publish("category_influence", influence::by_category(&graph));
    results.publish("top_influence", influence::rankings(&graph, top));

    results.publish("top_videos", top_videos::rankings(held(), top));
    results.publish("top_engagement", top_videos::by_engagement(held(), top));
    let (trending, clocks) = trending::rankings(history.latest, top);
    results.publish("trending", trending);
    results.publish("region_clocks", clocks);
    results.publish("trending_daily", trending_daily::rankings(history.daily));

    results.publish("category_sums", categories::sums(read()));
    results.publish("category_top_sums", categories::top_sums(held()));
    results.publish("buckets", buckets::counts(read()));
    results.publish("region_sums", regions::sums(history.tallies));

    results.publish("top_channels", channels::rankings(channels.clone(), top));
    results.publish("channel_counts", channels::counts(channels.changes.clone()));
    results.publish("outliers", channels::outliers(channels.changes));

    results.publish("day_sums", time::by_day(read()));
    results.publish("hour_sums", time::by_hour(read()));
    results.publish("chart_run_counts", time::chart_runs(read()));
    results.publish("moments", statistics::moments(read()));
    results.publish("quartiles", statistics::quartiles(read()));

    results.publish("title_sums", titles::sums(read()));
    results.publish("title_lengths", titles::lengths(read()));
    results.publish("top_tags", words::tags(read(), top));
    results.publish("title_words", words::in_titles(read(), top));
    results.publish("keyword_pairs", words::pairs(read(), top));
    results.publish("keyword_candidates", words::keyword_candidates(read()));
    results
}

fn settings_row<'scope>(scope: Scope<'scope, u64>, settings: &Settings) -> Collection<'scope, (Row, Row)> {
    let row = (Row::of(&0u32), Row::of(&(settings.top as i64, settings.pagerank_rounds, settings.pagerank_damping)));
    (scope.index() == 0).then_some((row, 0, 1)).to_stream(scope).as_collection()
}
