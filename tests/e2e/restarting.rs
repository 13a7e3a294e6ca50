//! A start picks up the facts, the results and the settings that are stored.

use std::sync::atomic::Ordering::SeqCst;

use crate::harness::proxy::Proxy;
use crate::harness::{User, assert_same};
use crate::many_rows::{DIGEST_OF_VIDEOS, VIDEOS, crawl};

#[test]
fn a_start_that_loses_both_connections_midway_counts_each_fact_once_and_mends_the_results() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl(0..VIDEOS, 1, 2))]);
    let before = user.sql(DIGEST_OF_VIDEOS);
    user.sql("update results.videos set views = 0 where views = 7");

    let (proxy, url) = Proxy::before_shared(user.database_url.as_ref().unwrap());
    proxy.cuts_long_answers.store(2, SeqCst);
    user.replay(&["-", "--database-url", &url]).said(&["waiting for"]);
    assert_eq!(proxy.cuts_long_answers.load(SeqCst), 0);
    assert_same(&user.sql(DIGEST_OF_VIDEOS), &before, "videos");
    user.run(&["verify"]).succeeded();
}

#[test]
fn a_setting_holds_until_a_flag_changes_it_and_the_log_says_both() {
    let (user, settings) = (User::new(), "select top, pagerank_rounds, pagerank_damping from results.settings");
    let crawl = user.write("0222/0.txt", crawl(0..10, 1, 2));
    let first = user.replay(&[crawl, "--top", "2", "--pagerank-rounds", "5", "--pagerank-damping", "0.5"]);
    assert!(!first.stderr.contains("--top"), "{}", first.stderr);
    let before = user.results();
    user.replay(&[crawl]).said(&["keeping --top 2", "keeping --pagerank-rounds 5", "keeping --pagerank-damping 0.5"]);
    assert_same(&user.results(), &before, "without flags");
    user.replay(&[crawl, "--top", "100"]).said(&["--top changes from 2 to 100"]);
    assert_eq!(user.sql(settings), "100|5|0.5");
    assert_eq!(user.sql("select max(rank) from top_videos"), "10");
}

#[test]
fn a_table_that_its_rows_do_not_fit_stops_the_start_before_any_such_row_comes() {
    for (change, cause) in [
        ("add column more integer", "a row has 4 cells, and the table 5 columns"),
        ("alter column rank type text", "the column rank has the type text"),
        ("drop constraint top_tags_pkey, add primary key (category)", "the first 2 columns, and differs at rank"),
        ("rename to other", "there is no table results.top_tags"),
    ] {
        let user = User::new();
        user.replay(&[user.write("0222/0.txt", crawl(0..2, 1, 1))]);
        user.sql(&format!("drop view top_tags; alter table results.top_tags {change}"));
        user.run(&["replay", user.write("0223/0.txt", crawl(2..4, 1, 1))]).failed(&["results.top_tags", cause]);
        assert_eq!(user.sql("select videos from totals"), "2");
    }
}
