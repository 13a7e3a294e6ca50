//! Seeded random changes, compared after each epoch with the plain batch computation.

mod plain_pagerank;
mod world;

use std::collections::{BTreeMap, BTreeSet};

use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use tubeflow_events::{Cell, Change, Fact, Links, Settings, SourceId, Time};
use tubeflow_stream_processor::Engine;
use world::{World, id};

const SETTINGS: Settings = Settings { top: 3, pagerank_rounds: 20, pagerank_damping: 0.85 };

/// The dataflow, the facts that it was given, and the tables as its changes leave them.
struct Run {
    engine: Engine,
    settings: Settings,
    facts: Vec<Fact>,
    tables: BTreeMap<String, BTreeMap<Vec<Cell>, Vec<Cell>>>,
    /// The tables in which a row has changed or gone.
    retracted: BTreeSet<String>,
}

impl Run {
    fn new(settings: Settings, workers: usize) -> Self {
        let engine = Engine::start(settings, workers).unwrap();
        Self { engine, settings, facts: Vec::new(), tables: BTreeMap::new(), retracted: BTreeSet::new() }
    }

    async fn add(&mut self, facts: Vec<Fact>) {
        self.facts.extend(facts.clone());
        self.engine.update(facts, 1).await.unwrap();
    }

    async fn remove(&mut self, mut is_gone: impl FnMut(&Fact) -> bool) {
        let gone = self.facts.extract_if(.., |fact| is_gone(fact)).collect();
        self.engine.update(gone, -1).await.unwrap();
    }

    /// Returns the number of changed rows.
    async fn close(&mut self) -> usize {
        let mut changed = 0;
        self.engine.close_epoch().await.unwrap();
        while let Some(changes) = self.engine.next_changes().await.unwrap() {
            let table = self.tables.entry(changes.table.clone()).or_default();
            changes.for_each(|change, cells| {
                let row: Vec<_> = cells.iter().copied().map(Cell::from).collect();
                let key = row[..changes.key_cells].to_vec();
                match change {
                    Change::Insert => assert_eq!(table.insert(key, row), None),
                    Change::Update => assert_ne!(table.insert(key, row.clone()).unwrap(), row),
                    Change::Delete => assert_eq!(table.remove(&key), Some(row)),
                }
                self.retracted.extend((change != Change::Insert).then(|| changes.table.clone()));
            });
            changed += changes.rows;
        }
        changed
    }

    async fn close_and_check(&mut self, context: &str) {
        self.close().await;
        let expected = tubeflow_batch::tables(self.facts.clone(), &self.settings);
        assert!(self.tables.keys().all(|name| expected.contains_key(name.as_str())), "each table needs a batch twin");
        for (name, mut table) in expected {
            let mut wrong: Vec<_> = self
                .tables
                .get(name)
                .into_iter()
                .flatten()
                .filter_map(|(key, row)| table.check(row, key.len()))
                .collect();
            wrong.extend(table.missing());
            assert!(wrong.is_empty(), "{name}, {context}: {:#?}", &wrong[..wrong.len().min(5)]);
        }
    }
}

async fn churn(world: World, settings: Settings, workers: usize, seed: u64, epochs: usize, step: usize) -> Run {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut run = Run::new(settings, workers);
    for epoch in 0..epochs {
        let count = random.random_range(0..step);
        run.add((0..count).map(|_| world.fact(&mut random)).collect()).await;
        match random.random_range(0..8) {
            0 => run.remove(|_| random.random_bool(0.7)).await,
            1 => {
                let newest = run.facts.iter().map(|fact| fact.at).max();
                run.remove(|fact| Some(fact.at.plus(Time::DAY)) > newest).await;
            }
            2 => run.add(run.facts.iter().take(3).cloned().collect()).await,
            _ => run.remove(|_| random.random_bool(0.05)).await,
        }
        run.close_and_check(&format!("seed {seed}, epoch {epoch}, {workers} workers")).await;
    }
    run
}

#[tokio::test]
async fn every_analysis_equals_its_batch_twin_while_facts_come_and_go() {
    for (workers, seed) in [1, 3].into_iter().flat_map(|workers| (0..6).map(move |seed| (workers, seed))) {
        let mut run = churn(World { videos: 40, targets: 60, most_links: 6 }, SETTINGS, workers, seed, 40, 40).await;
        run.tables.remove("settings");
        assert!(run.retracted.iter().eq(run.tables.keys()), "a table saw no retraction: {:?}", run.retracted);
        run.remove(|_| true).await;
        run.close().await;
        assert!(run.tables.values().all(BTreeMap::is_empty));
    }
}

#[tokio::test]
async fn rankings_and_leaders_stay_right_with_more_entries_than_they_keep() {
    for workers in [1, 3] {
        churn(World { videos: 1500, targets: 30_000, most_links: 40 }, SETTINGS, workers, 7, 14, 2500).await;
    }
}

#[tokio::test]
async fn other_settings_are_followed() {
    for (top, pagerank_rounds, pagerank_damping) in [(1, 1, 0.5), (150, 60, 0.95), (10, 2, 0.0), (10, 2, 0.85)] {
        let settings = Settings { top, pagerank_rounds, pagerank_damping };
        churn(World { videos: 600, targets: 700, most_links: 5 }, settings, 2, 3, 6, 900).await;
    }
}

#[tokio::test]
async fn the_leaders_are_found_again_when_all_of_them_go() {
    let mut run = Run::new(SETTINGS, 1);
    let linking = |video, targets: std::ops::Range<usize>| Fact {
        related: Some(Links::new(id(video), targets.map(id).collect())),
        ..Fact::new(id(video), Time(0), SourceId(0))
    };
    // Short lists pass on much to each target, and long lists little.
    run.add((0..2000).map(|video| linking(video, 10_000 + 2 * video..10_002 + 2 * video)).collect()).await;
    run.add((2000..2100).map(|video| linking(video, 100 * video..100 * video + video - 1990)).collect()).await;
    run.close_and_check("before").await;
    run.remove(|fact| fact.related.as_ref().is_some_and(|links| links.len() == 2)).await;
    run.close_and_check("after").await;
}

#[tokio::test]
async fn rankings_are_filled_again_when_nearly_all_of_their_entries_go() {
    for workers in [1, 3] {
        let (mut random, mut run) = (ChaCha8Rng::seed_from_u64(4), Run::new(Settings { top: 30, ..SETTINGS }, workers));
        let world = World { videos: 40_000, targets: 40_000, most_links: 3 };
        let crowded = |number: usize| {
            let mut fact = Fact { at: Time(1_800_000_000), ..world.fact(&mut random) };
            fact.profile.channel_id = Some(format!("UC{}", number / 2).into());
            fact
        };
        run.add((0..30_000).map(crowded).collect()).await;
        run.close_and_check("before").await;
        run.remove(|_| random.random_bool(0.96)).await;
        run.close_and_check("after").await;
    }
}

#[tokio::test]
async fn results_are_the_same_to_the_bit_whatever_the_history_order_and_workers() {
    let history = churn(World { videos: 300, targets: 5000, most_links: 20 }, SETTINGS, 3, 11, 25, 300).await;
    let mut facts = history.facts.clone();
    facts.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
    let mut fresh = Run::new(SETTINGS, 1);
    fresh.add(facts).await;
    fresh.close().await;
    assert!(fresh.tables == history.tables);
}

#[tokio::test]
async fn a_repeated_fact_changes_no_row() {
    let mut run = churn(World { videos: 40, targets: 60, most_links: 6 }, SETTINGS, 3, 5, 5, 60).await;
    assert!(!run.facts.is_empty());
    run.add(run.facts.clone()).await;
    assert_eq!(run.close().await, 0);
}

#[tokio::test]
async fn the_dense_operator_follows_plain_differential_pagerank() {
    for workers in [1, 3] {
        let (mut random, mut run) = (ChaCha8Rng::seed_from_u64(9), Run::new(SETTINGS, workers));
        let (world, mut graphs, mut ours) = (World { videos: 80, targets: 200, most_links: 8 }, Vec::new(), Vec::new());
        for _ in 0..25 {
            // Each video keeps one fact, so its links are plain to see.
            let new: BTreeMap<_, _> = (0..15)
                .map(|_| world.fact(&mut random))
                .map(|fact| (fact.video, Fact { mentioned: None, ..fact }))
                .collect();
            run.remove(|fact| new.contains_key(&fact.video) || random.random_bool(0.05)).await;
            run.add(new.into_values().collect()).await;
            run.close().await;
            let links = run.facts.iter().flat_map(|fact| {
                fact.related.iter().flat_map(|links| links.iter()).map(|&target| (fact.video, target))
            });
            graphs.push(links.collect());
            ours.push(run.tables["influence"].clone());
        }
        for (plain, ours) in plain_pagerank::ranks(graphs).into_iter().zip(ours) {
            assert_eq!(plain.len(), ours.len());
            for ((video, rank), row) in plain.into_iter().zip(ours.into_values()) {
                let [Cell::Text(id), Cell::Integer(dense), ..] = &row[..] else { panic!() };
                assert!(
                    *id == video.to_text() && (*dense as f64 / rank as f64 - 1.0).abs() < 0.005,
                    "{row:?}, not {rank}"
                );
            }
        }
    }
}
