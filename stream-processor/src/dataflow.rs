//! The table of contents: every result, and the table in schema `results` that holds it.

use std::rc::Rc;

use differential_dataflow::AsCollection;
use timely::dataflow::Scope;
use timely::dataflow::operators::vec::ToStream;
use tubeflow_events::Settings;
use tubeflow_events::internal::{Fact, Kind};

use crate::analyses::{
    buckets, categories, category_words, channel_history, channels, degrees, growth, influence, local_hits, outliers,
    regions, sources, statistics, stories, time, titles, top_videos, topics, trending, videos, words,
};
use crate::publish::Results;
use crate::{Collection, Setup, graph, history};

pub fn build<'scope>(facts: Collection<'scope, Fact>, setup: &Setup) -> Results<'scope> {
    // The readers of the facts then share each one, where they would otherwise copy it.
    let facts = facts.map(Rc::new);
    let (mut results, top) = (Results::default(), setup.settings.top);
    results.publish("settings", settings_row(facts.scope(), &setup.settings));

    let history = history::of(facts.clone());
    let videos = || history.videos.clone();
    results.publish_in_order("videos", videos::rows(history.all_videos.clone()));
    results.publish("source_sums", sources::sums(history.appearances.clone()));
    results.publish("source_times", sources::times(history.appearances.clone()));

    let graph = graph::of(history.links.clone(), videos().map(|video| (video.id, video.category)), setup);
    results.publish("degree_distribution", degrees::distribution(&graph));
    results.publish("listed_degrees", degrees::of_listed(&graph));
    results.publish("top_degrees", degrees::rankings(&graph, top));
    results.publish("influence", influence::rows(&graph));
    results.publish("influence_scale", influence::scale(&graph));
    results.publish("influence_levels", influence::levels(&graph));
    results.publish("category_influence", influence::by_category(&graph));
    results.publish("top_influence", influence::rankings(&graph, top));
    results.publish("category_links", degrees::between_categories(&graph));

    results.publish("top_videos", top_videos::rankings(videos(), top));
    results.publish("top_engagement", top_videos::by_engagement(videos(), top));
    let clocks = trending::clocks(history.latest.clone());
    results.publish("trending", trending::now(history.latest.clone(), clocks.clone(), top));
    results.publish("region_clocks", clocks);
    results.publish("trending_daily", trending::by_day(history.daily.clone()));

    results.publish("category_sums", categories::sums(videos()));
    results.publish("category_top_sums", categories::top_sums(videos()));
    results.publish("buckets", buckets::counts(videos()));
    results.publish("region_sums", regions::sums(history.readings.clone(), history.latest.clone()));

    let channels = channels::totals(videos());
    results.publish("top_channels", channels::rankings(channels.clone(), videos(), top));
    results.publish("channel_counts", channels::counts(channels, history.appearances.clone()));
    let outliers = outliers::of(videos());
    results.publish("channel_medians", outliers.medians);
    results.publish("outliers", outliers.videos);
    let channel_readings = channel_history::readings(of_kind(&facts));
    results.publish("channels", channel_history::channels(channel_readings.clone()));
    results.publish("channel_history", channel_readings);
    results.publish("growth", growth::rows(history.milestones.clone()));

    results.publish("day_sums", time::by_day(videos()));
    results.publish("hour_sums", time::by_hour(videos()));
    results.publish("chart_run_counts", time::chart_runs(videos()));
    results.publish("moments", statistics::moments(videos()));
    results.publish("quartiles", statistics::quartiles(videos()));

    results.publish("title_sums", titles::sums(videos()));
    results.publish("title_lengths", titles::lengths(videos()));
    results.publish("top_tags", words::tags(videos(), top));
    results.publish("title_words", words::in_titles(videos(), top));
    results.publish("keyword_pairs", words::pairs(videos(), top));
    results.publish("keyword_candidates", words::keyword_candidates(videos()));
    let category_words = category_words::of(videos());
    results.publish("category_words", category_words.words);
    results.publish("category_channels", category_words.channels);

    let topics = topics::of(videos());
    results.publish("topic_days", topics.days);
    results.publish("topics", topics.rankings);
    results.publish("topic_videos", topics.videos);
    let stories = stories::of(topics.outlines);
    results.publish("stories", stories.rows);
    results.publish("story_topics", stories.topics);
    results.publish("story_videos", stories.videos);
    results.publish("region_flows", regions::flows(videos()));
    results.publish("local_hits", local_hits::by_day(of_kind(&facts)));
    results
}

fn of_kind<'scope, K: Kind + Clone + 'static>(facts: &Collection<'scope, Rc<Fact>>) -> Collection<'scope, K> {
    facts.clone().flat_map(|fact| fact.get().cloned())
}

fn settings_row<'scope>(scope: Scope<'scope, u64>, settings: &Settings) -> Collection<'scope, (u32, (i64, u32, f64))> {
    let row = (0, (settings.top as i64, settings.pagerank_rounds, settings.pagerank_damping));
    (scope.index() == 0).then_some((row, 0, 1)).to_stream(scope).as_collection().into()
}
