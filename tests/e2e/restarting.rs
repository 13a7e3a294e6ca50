//! A start reads all facts and results back, on two connections.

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
    user.replay(&["0222", "--database-url", &url]).said(&["waiting for"]);
    assert_eq!(proxy.cuts_long_answers.load(SeqCst), 0);
    assert_same(&user.sql(DIGEST_OF_VIDEOS), &before, "videos");
    user.run(&["verify"]).succeeded();
}
