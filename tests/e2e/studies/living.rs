//! A study follows its input, wherever that comes from.

use nix::sys::signal::Signal;

use super::{add, letters};
use crate::cluster;
use crate::harness::kafka::Topics;
use crate::harness::{User, assert_same, crawl_line};
use crate::predictions::chart;

#[test]
fn input_joins_a_study_whether_it_is_new_stored_or_a_repeated_stream_and_leaves_with_forget() {
    let user = User::with_private_database();
    let [a, b, c] = ['a', 'b', 'c'].map(|letter| crawl_line(letter, 5, "x"));
    user.replay(&[user.write("0222/0.txt", a), user.write("0301/0.txt", &b)]);
    user.replay(&["0222", "--study", "mine"]).said(&["--study mine"]);
    assert_eq!(user.sql(&letters("mine")), "a");

    let mut host = user.start(&["replay", "-", "--date", "2007-03-01", "--study", "mine"]);
    host.send(b);
    user.await_sql(&letters("mine"), "ab");
    add(&user, "late", &["--from", "2007-03-02"]);
    user.replay(&[user.write("0303/0.txt", c), "0222", "--study", "late"]).said(&["handed to it", "only the sources"]);
    assert_eq!(user.sql(&letters("late")), "c");
    host.finish().succeeded();
    assert_eq!(user.sql("select (select count(*) from facts.observations), videos from study_mine.totals"), "3|2");

    user.run(&["communities", "--study", "late"]).succeeded();
    user.run(&["forget", "0303", "0222"]).succeeded();
    assert_eq!([user.sql(&letters("mine")), user.sql("table study_late.components")], ["b", ""]);
    user.replay(&["0303"]);
    assert_eq!(user.sql(&letters("late")), "", "it has not widened to all sources");
    user.run(&["verify"]).succeeded();
}

#[test]
fn a_cluster_takes_studies_from_kafka_and_adds_and_drops_them_while_it_runs() {
    let (user, alone, topics) = (User::new(), User::new(), Topics::new());
    let records = crate::analyst_views::records();
    alone.replay(&[alone.write("first.jsonl", records[..100].concat())]);
    let mut processes = cluster::start(&user, &topics, 2, &["--workers", "2"]);
    user.replay(&topics.with(&[user.write("first.jsonl", records[..100].concat())]));
    user.await_sql("table totals", &alone.sql("table totals"));
    add(&user, "music", &["--category", "Music"]);
    add(&user, "gone", &[]);
    user.replay(&topics.with(&[user.write("second.jsonl", records[100..].concat())]));
    user.run(&["study", "drop", "gone"]).succeeded();
    user.replay(&topics.with(&["first.jsonl", "--study", "first"]));
    user.await_sql("table study_first.totals", &alone.sql("table totals"));
    user.await_sql("select readings from totals", "200");
    processes.remove(1).signal(Signal::SIGTERM).succeeded();
    cluster::finish(processes);
    user.run(&["verify"]).succeeded();
    cluster::finish(cluster::start(&user, &topics, 3, &["--once", "--workers", "1"]));
    assert_same(&user.in_study("first").results(), &alone.results(), "after a restart");
    user.run(&["verify"]).succeeded();
}

#[test]
fn the_forecast_and_the_communities_of_a_study_are_computed_in_the_background() {
    let user = User::new();
    user.replay(&[user.write("US.csv", chart(20)), user.write("GB.csv", chart(20))]);
    user.replay(&[
        user.write("0222/0.txt", crawl_line('a', 1, "b")),
        user.write("0301/0.txt", crawl_line('x', 1, "y")),
    ]);
    add(&user, "part", &["--source", "GB.csv", "--source", "0222"]);
    let page = user.start(&["serve", "--listen", "127.0.0.1:0"]);
    user.await_sql("select string_agg(distinct region, ' ') from study_part.forecast", "GB");
    user.await_sql("select (select count(*) from components), count(*) from study_part.components", "2|1");
    page.signal(Signal::SIGINT).succeeded();
}
