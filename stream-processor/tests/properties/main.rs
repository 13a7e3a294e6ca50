//! Random changes, compared after each epoch with the plain batch computation.

mod epochs;
mod growth;
mod large_groups;
mod run;
mod studies;
mod topics;
mod world;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use epochs::{check, epochs, play};
use run::Run;
use tubeflow_events::Settings;
use tubeflow_stream_processor::{PageRankEngine, Setup};
use world::World;

const SETTINGS: Settings = Settings { top: 3, pagerank_rounds: 20, pagerank_damping: 0.85 };
const SMALL: World =
    World { videos: 40, targets: 60, most_links: 6, days: 6, is_profile_fixed: false, has_stories: false };

fn setup(workers: usize) -> Setup {
    Setup::new(SETTINGS, workers)
}

#[test]
fn every_analysis_equals_its_batch_twin_while_facts_come_and_go() {
    for workers in [1, 3] {
        let (tables, retracted) = (RefCell::new(BTreeSet::new()), RefCell::new(BTreeSet::new()));
        // An unoptimised build is for a quick answer after an edit.
        check(if cfg!(debug_assertions) { 3 } else { 12 }, epochs(SMALL, 40, 40), |epochs| {
            let mut run = play(setup(workers), &epochs);
            run.tables.remove("settings");
            tables.borrow_mut().extend(run.tables.keys().cloned());
            retracted.borrow_mut().extend(run.retracted.clone());
            run.remove(|_| true);
            run.remove_other_facts(|_| true);
            run.close();
            assert!(run.tables.values().all(BTreeMap::is_empty));
        });
        assert_eq!(retracted, tables, "a table saw no retraction");
    }
}

/// With few facts an epoch, little is derived again, so a part that a change affects but does not name shows.
#[test]
fn a_change_in_a_long_or_a_sparse_history_reaches_all_that_depends_on_it() {
    let world = World { videos: 2, is_profile_fixed: true, ..SMALL };
    check(30, epochs(world, 80, 3), |epochs| drop(play(setup(1), &epochs)));
    check(4, epochs(World { days: 60, ..world }, 30, 300), |epochs| drop(play(setup(2), &epochs)));
}

#[test]
fn rankings_and_leaders_stay_right_with_more_entries_than_they_keep() {
    for workers in [1, 3] {
        let world = World { videos: 1500, targets: 30_000, most_links: 40, ..SMALL };
        check(2, epochs(world, 14, 2500), |epochs| drop(play(setup(workers), &epochs)));
    }
}

#[test]
fn both_pagerank_engines_follow_the_settings_and_agree_to_the_bit() {
    for (top, pagerank_rounds, pagerank_damping) in
        [(3, 20, 0.85), (1, 1, 0.5), (150, 60, 0.95), (10, 2, 0.0), (10, 2, 0.85)]
    {
        for (world, cases, most_epochs, most_facts) in
            [(SMALL, 3, 25, 30), (World { videos: 600, targets: 3000, ..SMALL }, 1, 6, 900)]
        {
            check(cases, (epochs(world, most_epochs, most_facts), 1..=3usize), |(epochs, workers)| {
                let mut setup = Setup::new(Settings { top, pagerank_rounds, pagerank_damping }, workers);
                let dense = play(setup, &epochs);
                setup.pagerank = PageRankEngine::Differential;
                assert!(play(setup, &epochs).tables == dense.tables);
            });
        }
    }
}

#[test]
fn results_are_the_same_to_the_bit_whatever_the_history_order_and_workers() {
    let world = World { videos: 300, targets: 5000, most_links: 20, ..SMALL };
    check(2, epochs(world, 25, 300), |epochs| {
        let (mut played, mut fresh) = (play(setup(3), &epochs), Run::new(setup(1)));
        fresh.add(played.facts.iter().rev().cloned().collect());
        fresh.add_other_facts(played.other_facts.iter().rev().cloned().collect());
        fresh.close();
        played.tables.retain(|_, rows| !rows.is_empty());
        assert!(fresh.tables == played.tables);
    });
}

#[test]
fn a_repeated_fact_changes_no_row() {
    check(4, epochs(SMALL, 5, 60), |epochs| {
        let mut run = play(setup(3), &epochs);
        run.add(run.facts.clone());
        run.add_other_facts(run.other_facts.clone());
        assert_eq!(run.close(), 0);
    });
}
