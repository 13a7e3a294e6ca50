//! Programs that were written against the released crates keep working. `scripts/test-released` compiles larger ones.

use std::cell::RefCell;

use tubeflow_events::{
    Batch, Count, Counts, Fact, Observation, Portion, Reading, Region, Settings, Share, SourceId, Stop, Time, VideoId,
};
use tubeflow_ingest::Ingest;
use tubeflow_lease::{Lease, Location};
use tubeflow_pipeline::feed::Feed;
use tubeflow_pipeline::{Intake, Pipeline, Stored, open_session};
use tubeflow_predict::trending::{Seen, video_days};
use tubeflow_producer::replay::{self, Hints};
use tubeflow_sink::{Database, Snapshot, Watcher, Writer};
use tubeflow_stream_processor::Engine;
use tubeflow_transport::{Cluster, Receiver, Subscription};

use crate::harness::kafka::Topics;
use crate::harness::{User, assert_same, id, project};

/// It compiles only while every released name is there.
#[expect(unused_imports)]
mod names {
    mod batch {
        use tubeflow_batch::{Table, Tables, all_tables, communities, network, require_promised_scores, tables};
    }
    mod database {
        use tubeflow_database::{
            Database, Form, Session, Watcher, catalog, copy, execute, grant_reader, row_array, spool,
        };
    }
    mod events {
        use tubeflow_events::{
            Absence, Batch, Category, Cell, CellKind, CellShape, Cells, Change, Changes, ChannelReading, ChartPosition,
            Count, Counts, Day, DeclaredLanguage, Epoch, Error, Explain, Fact, FileStamp, Language, Links, Observation,
            Offset, PackedRow, Parcel, Portion, Profile, Rank, Rating, Reading, Region, Reject, Result, Row,
            SearchWords, Settings, Shaped, Share, SideFact, Source, SourceContent, SourceId, SourceProgress,
            StatedFormat, Stop, TableShape, Tags, Terms, TextRules, Time, TitleTraits, Value, VideoFormat, VideoId,
            Wording, Words, bare_spelling, clean_text, packed, printable, wire,
        };
    }
    mod ingest {
        use tubeflow_ingest::{
            Ingest, StoredSource, complete_sources, count_facts, earlier_files, forget, has_expired, read_facts,
            read_side_facts, save_stamps, stored_offsets, stored_sources, stored_stamps, update_derived_text,
        };
    }
    mod lease {
        use tubeflow_lease::{Lease, Location, READER};
    }
    mod monitoring {
        use tubeflow_monitoring::{METRICS, health, log, progress, serve, serve_metrics};
    }
    mod output {
        use tubeflow_output::{Format, Output, Sheet, csv_text, graph};
    }
    mod page {
        use tubeflow_page::{DASHBOARD_FILES, serve};
    }
    mod pattern {
        use tubeflow_pattern::{Filter, Matcher, Pattern, Type};
    }
    mod pipeline {
        use tubeflow_pipeline::{
            Computed, Conditions, Intake, Pipeline, Renewer, Stored, Tally, cluster, consume, feed, forgetting,
            graph_facts, handover, inspection, open_session, store_forecast, store_view_forecasts,
        };
    }
    mod predict {
        use tubeflow_predict::{Figure, category, trending, views};
    }
    mod producer {
        use tubeflow_producer::{ColumnChoice, DateOrder, Event, Outlet, demo, parse_date, poll, replay, video_id};
    }
    mod queries {
        use tubeflow_queries::{Criteria, Finder, predictions, ranges};
    }
    mod reader {
        use tubeflow_reader::{Column, Days, Kind, Query, Reader, Search, Snapshot, SortBy, stored_settings};
    }
    mod sink {
        use tubeflow_sink::{
            ALERT_LABELS, AlertSettings, Column, Database, Kind, Query, Reader, Rebuild, Search, Sink, Snapshot,
            SortBy, TrendSignal, Watcher, Writer, grant_reader, raise_alerts, recent_alerts, replace_computed,
            trend_signals,
        };
    }
    mod sql {
        use tubeflow_sql::migrator;
    }
    mod stream_processor {
        use tubeflow_stream_processor::{Diff, Engine, PageRankEngine, Setup};
    }
    mod text {
        use tubeflow_text::{RULES, search_words, words};
    }
    mod transport {
        use tubeflow_transport::{Cluster, Publisher, Receiver, Subscription};
    }
}

struct Unwatched;

impl Watcher for Unwatched {
    fn waiting(&self, _: Option<&str>) {}

    fn is_stopping(&self) -> bool {
        false
    }
}

#[tokio::test]
async fn a_program_written_against_the_first_release_of_the_crates_still_loads_a_database() {
    let user = User::new();
    let database = Database::at_url(user.database_url.as_ref().unwrap()).unwrap();
    let mut writer = Writer::open(&database, tubeflow_text::RULES, Box::new(Unwatched)).await.unwrap();
    let mut engine = Engine::start(Settings { top: 5, pagerank_rounds: 20, pagerank_damping: 0.85 }, 2).unwrap();
    writer.restore(Share { index: 0, of: 1 }, async |facts| engine.update(facts, 1).await).await.unwrap();
    for (at, views) in [(0, 5), (7200, 9)] {
        let views = Count::new(views).unwrap();
        let counts = Counts { views, likes: None, comments: None, dislikes: None, rating: None, ratings: None };
        let reading = Some(Reading { region: Region::UNKNOWN, counts, on_chart: false });
        let fact = Fact { reading, ..Fact::new(VideoId::parse(id('a')).unwrap(), Time(at), SourceId(2)) };
        let batch = Batch { observations: vec![Observation::new(fact)], ..Batch::default() };
        engine.update(writer.add(batch).await.unwrap(), 1).await.unwrap();
        assert!(writer.expire(Time::now()).await.unwrap().is_none());
        engine.close_epoch().await.unwrap();
        writer.store_facts().await.unwrap();
        while let Some(changes) = engine.next_changes().await.unwrap() {
            writer.change(changes).await.unwrap();
        }
        writer.commit(true).await.unwrap();
    }
    writer.close().await;
    assert_eq!(Snapshot::take(&database).await.unwrap().facts().await.unwrap().len(), 2);
    assert_eq!(user.sql("select views_per_hour from trending where category = 'All'"), "2");
    user.run(&["verify"]).succeeded();
}

#[test]
fn a_program_written_against_the_first_release_still_gets_the_days_of_unsorted_observations() {
    let seen = |video, day, views| Seen {
        video: VideoId::parse(id(video)).unwrap(),
        at: Time(day * Time::DAY),
        category: None,
        published_at: None,
        reading: Some((Region::UNKNOWN, (views, None, None))),
    };
    let days = video_days(vec![seen('b', 2, 90), seen('a', 1, 10), seen('b', 1, 10), seen('a', 2, 20)]);
    assert_eq!(Vec::from_iter(days.iter().map(|day| day.rank)), [None, None, Some(2), Some(1)]);
}

fn with_every_kind() -> User {
    let user = User::new();
    user.replay(&[
        &project("tests/e2e/released/every_kind.jsonl"),
        user.write("channels.csv", crate::channels::counts()),
    ]);
    user
}

fn database(user: &User) -> Database {
    Database::at_url(user.database_url.as_ref().unwrap()).unwrap()
}

/// One epoch of a program of version 0.1.0, which adds these batches.
async fn write(user: &User, batches: Vec<Batch>) {
    let mut writer = Writer::open(&database(user), tubeflow_text::RULES, Box::new(Unwatched)).await.unwrap();
    let mut engine = Engine::start(Settings::DEFAULT, 2).unwrap();
    writer.restore(Share::WHOLE, async |facts| engine.update(facts, 1).await).await.unwrap();
    for batch in batches {
        engine.update(writer.add(batch).await.unwrap(), 1).await.unwrap();
    }
    while let Some(expired) = writer.expire(Time::now()).await.unwrap() {
        engine.update(expired, -1).await.unwrap();
    }
    engine.close_epoch().await.unwrap();
    while let Some(changes) = engine.next_changes().await.unwrap() {
        writer.change(changes).await.unwrap();
    }
    writer.commit(true).await.unwrap();
    writer.close().await;
}

#[tokio::test]
async fn the_first_releases_writer_keeps_and_expires_the_results_of_later_kinds_of_fact() {
    let user = with_every_kind();
    let before = user.results();
    write(&user, Vec::new()).await;
    assert_same(&user.results(), &before, "after the writer");
    user.sql("update facts.channel_readings set expires_at = '2025-01-01' where channel_id = 'UCann'");
    write(&user, Vec::new()).await;
    assert_eq!(user.sql("select count(*) from channel_history"), "4");
    user.run(&["verify"]).succeeded();
}

/// It knows only the methods of version 0.1.0.
#[derive(Default)]
struct Gathered(RefCell<Vec<Batch>>);

impl Receiver for Gathered {
    fn deliver(&self, batch: Batch) {
        self.0.borrow_mut().push(batch);
    }

    fn add_lag(&self, _: i64) {}

    fn waiting(&self, _: Option<&str>) {}
}

async fn consume(topics: &Topics) -> Vec<Batch> {
    let cluster = Cluster { brokers: topics.brokers.clone(), topic_prefix: topics.prefix.clone(), options: Vec::new() };
    let gathered = Gathered::default();
    for subscription in Subscription::to_all(&cluster, Share::WHOLE, &[]).await.unwrap() {
        subscription.run(true, &Stop::default(), &gathered).unwrap();
    }
    gathered.0.take()
}

#[tokio::test(flavor = "multi_thread")]
async fn the_first_releases_consumer_leaves_the_later_topics_unread() {
    let (user, topics) = (User::new(), Topics::new());
    user.write("channels.csv", crate::channels::counts());
    user.replay(&topics.with(&[&project("tests/e2e/released/every_kind.jsonl"), "channels.csv"]));
    write(&user, consume(&topics).await).await;
    assert_eq!(user.sql("select readings, (select count(*) from channel_history) from totals"), "1|0");
    user.run(&topics.with(&["process", "--once"])).succeeded().said(&["read 12 records"]);
    assert_same(&user.results(), &with_every_kind().results(), "after tubeflow's own consumer");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_batch_from_kafka_ends_at_its_bytes_however_few_its_records_are() {
    let (user, topics, description) = (User::new(), Topics::new(), "word ".repeat(20_000));
    let rows = (0..300).map(|number| format!("video{number:06},2024-06-03,{description}\n"));
    user.replay(
        &topics.with(&[
            user.write("long.csv", "video_id,observed_at,description\n".to_owned() + &String::from_iter(rows))
        ]),
    );
    let sizes = Vec::from_iter(consume(&topics).await.iter().map(|batch| batch.observations.len()));
    assert_eq!(sizes.iter().sum::<usize>(), 300);
    assert!(sizes.iter().all(|&size| size <= 42), "{sizes:?}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_program_written_against_the_second_release_runs_a_pipeline_and_reads_its_side_facts() {
    let (user, stop) = (User::new(), Stop::default());
    let lease = Lease::create(Location::Url(user.database_url.clone().unwrap())).unwrap();
    let paths = [
        project("tests/e2e/released/every_kind.jsonl").into(),
        user.path(user.write("channels.csv", crate::channels::counts())),
    ];
    let feed = Feed::start(&stop, Stored::default(), move |intake: &Intake, stop: &Stop| {
        replay::run(&paths, &Hints::default(), None, intake, stop);
        Ok(())
    });
    let (session, engine) = (open_session(&lease, &stop).await.unwrap(), Engine::start(Settings::DEFAULT, 1).unwrap());
    feed.process(Pipeline::restart(session, engine, Portion::WHOLE), None).await.unwrap();
    assert_same(&user.results(), &with_every_kind().results(), "from the program");

    let (mut session, mut facts) = (open_session(&lease, &stop).await.unwrap(), Vec::new());
    let gather = async |more: Vec<Fact>| {
        facts.extend(more);
        Ok(())
    };
    let mut ingest = Ingest::restore(&mut session, tubeflow_text::RULES, Portion::WHOLE, gather).await.unwrap();
    assert_eq!((facts.len(), ingest.take_side_changes().len()), (1, 12));
}
