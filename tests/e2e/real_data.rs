//! The real data gives the answers of a separate batch program.

use crate::harness::expected::{self, assert_matches};
use crate::harness::kafka::Topics;
use crate::harness::{User, assert_same, sample};

/// Each pair of crawls, in each order and on each number of workers, with the first crawl repeated at the end.
fn each_way(load: impl Fn(&User, &[&str], &str)) {
    for (a, b) in [("0222", "0301"), ("0418", "0420")] {
        let [first, second] = [a, b].map(|crawl| sample(&format!("data/crawls/{crawl}.zip")));
        for (workers, first, second) in
            [("1", &first, &second), ("3", &first, &second), ("1", &second, &first), ("3", &second, &first)]
        {
            let user = User::new();
            load(&user, &[first, second], workers);
            assert_matches(&user, &format!("crawls-{a}-{b}"));
        }
    }
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn crawls_give_the_right_answers_in_either_order_twice_over_on_any_workers() {
    each_way(|user, crawls, workers| {
        for paths in [&crawls[..1], &crawls[1..], crawls] {
            user.replay(&[paths, &["--workers", workers]].concat());
        }
    });
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn crawls_give_the_right_answers_through_kafka_in_either_order_twice_over_on_any_workers() {
    each_way(|user, crawls, workers| {
        let topics = Topics::new();
        for paths in [&crawls[..1], &[crawls[1], crawls[0], crawls[1]]] {
            user.replay(&topics.with(paths));
            user.run(&topics.with(&["process", "--once", "--workers", workers])).succeeded();
        }
    });
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn the_differential_engine_gives_the_right_answers_and_those_of_the_dense_one() {
    for (a, b) in [("0222", "0301"), ("0418", "0420")] {
        let (user, crawls) = (User::new(), [a, b].map(|crawl| sample(&format!("data/crawls/{crawl}.zip"))));
        for crawl in &crawls {
            user.replay(&[crawl, "--pagerank-engine", "differential"]);
        }
        assert_matches(&user, &format!("crawls-{a}-{b}"));
        let results = user.results();
        user.replay(&[&crawls[0], "--pagerank-engine", "dense"]);
        assert_same(&user.results(), &results, "after a rebuild by the dense engine");
    }
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn all_crawls_give_the_right_answers_and_so_do_studies_by_source_and_by_period() {
    let user = User::new();
    user.run(&["study", "add", "first", "--source", "0222", "--source", "0301.zip"]).succeeded();
    user.replay(&[&sample("data/crawls")]);
    assert_matches(&user, "crawls");
    user.run(&["study", "add", "april", "--from", "2007-04-18", "--to", "2007-04-20"]).succeeded();
    assert_matches(&user.in_study("first"), "crawls-0222-0301");
    assert_matches(&user.in_study("april"), "crawls-0418-0420");
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn charts_and_trending_tables_give_the_right_answers_and_so_does_a_study_by_region() {
    for folder in ["charts", "kaggle-2020", "kaggle-2017-long"] {
        let user = User::new();
        user.replay(&[&sample(&format!("data/{folder}"))]);
        assert_matches(&user, folder);
        if folder == "charts" {
            user.run(&["study", "add", "abroad", "--region", "CA", "--region", "IN"]).succeeded();
            user.replay(&[&sample("data/kaggle-2017-long")]);
            assert_matches(&user.in_study("abroad"), "kaggle-2017-long");
        }
    }
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn charts_give_the_right_answers_when_paced_through_kafka() {
    let (user, topics) = (User::new(), Topics::new());
    user.replay(&topics.with(&[&sample("data/charts"), "--speed", "1y/s"]));
    user.run(&topics.with(&["process", "--once"])).succeeded();
    assert_matches(&user, "charts");
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn every_other_file_gives_its_totals_by_name_and_from_a_pipe() {
    let files = expected::file("files.csv");
    assert!(!files.is_empty());
    for file in files {
        let (path, flags) =
            (sample(&format!("data/{}", file["file"])), Vec::from_iter(file["flags"].split_whitespace()));
        let (named, piped) = (User::new(), User::new());
        named.replay(&[&[&path[..]], &flags[..]].concat());
        let mut replay = piped.start(&[&["replay", "-"], &flags[..]].concat());
        replay.send(std::fs::read(&path).unwrap());
        replay.finish().succeeded();

        let columns = ["videos", "readings", "rejected", "sum_of_views", "first_day", "last_day"];
        let totals =
            "select * from totals, (select sum(views), min(observed_at)::date, max(observed_at)::date from readings) r";
        for user in [named, piped] {
            assert_eq!(user.sql(totals), columns.map(|column| &file[column][..]).join("|"), "{path}");
        }
    }
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn a_table_without_ids_and_one_without_a_year_are_refused() {
    let user = User::new();
    user.run(&["replay", &sample("data/awkward/no-ids")]).failed(&["results.csv.gz", "no id column"]);
    user.run(&["replay", &sample("data/awkward/no-year")]).failed(&["USvideos.csv.gz", "--year"]);
    assert_eq!(user.sql("table totals"), "0|0|0");
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn crawl_extras_give_lengths_and_no_readings() {
    let user = User::new();
    user.replay(&[&sample("data/crawl-extras")]);
    assert_eq!(user.sql("select length_seconds from videos where video_id = 'UmZgHu4g0YU'"), "64");
    assert_eq!(user.sql("select videos, readings from totals"), "0|0");
}
