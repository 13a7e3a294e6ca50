//! What a rule may not do, and what becomes of one that goes wrong.

use super::{HEADER, ODD, add, row, told};
use crate::harness::{User, get, wait_until};

#[test]
fn a_rule_that_is_wrong_or_does_more_than_read_the_views_is_refused_with_the_cause() {
    let user = User::new();
    user.replay(&[user.write("1.csv", [HEADER, &row('a', 1, 1)].concat())]);
    user.sql(
        "create table public.mine (n int); create function public.own() returns int language sql stable as 'select 1'",
    );
    for (statement, cause) in [
        ("select nothing from videos", "column \"nothing\" does not exist"),
        ("select 1 / (views - 1) from videos", "division by zero"),
        ("select from videos", "no column"),
        ("select 1; delete from facts.alerts", "multiple commands"),
        ("select 1) a, (select 2", "syntax error"),
        ("delete from facts.observations returning video_id", "is no SELECT"),
        ("with gone as (delete from facts.observations returning 1) table gone", "data-modifying"),
        ("select * from videos where exists (select from facts.sources)", "reads facts.sources"),
        ("select usename from pg_user", "reads pg_catalog.pg_user"),
        ("table public.mine", "reads public.mine"),
        ("select public.own()", "calls own"),
        ("select set_config('statement_timeout', '0', true)", "calls set_config"),
        ("select pg_advisory_lock(1)", "calls pg_advisory_lock"),
        ("select * from pg_ls_dir('.')", "calls pg_ls_dir"),
        ("select table_to_xml('facts.sources', true, true, '')", "calls table_to_xml"),
        ("select * from facts.mentions('{a}', '{b}')", "calls mentions"),
        ("select generate_series(1, 200000)", "more than 100000 rows"),
        ("select pg_sleep(30)", "time limit of 2s"),
    ] {
        user.run(&["rule", "add", "wrong", statement, "--time-limit", "2s"]).failed(&[
            "the rule wrong is refused",
            cause,
            "hint: ",
        ]);
    }
    user.run(&["rule", "add", "wrong", ODD, "--study", "none"]).failed(&["no study is called none"]);
    for arguments in [
        &["a'b", ODD][..],
        &["a"],
        &["a", ODD, "--new-leader"],
        &["a", "--new-leader", "--region", "DE"],
        &["a", "--above", "views", "1,5"],
    ] {
        assert_eq!(user.run(&[&["rule", "add"], arguments].concat()).code, Some(2), "{arguments:?}");
    }
    assert_eq!(user.sql("select count(*), (select count(*) from videos) from rules"), "0|1");
    add(
        &user,
        "fine",
        &[
            "select term, now(), rank() over (order by day) from term_trend('{song}') join analytics.daily_stats using (day)",
        ],
    );
}

#[test]
fn a_rule_that_fails_is_slow_or_floods_is_limited_and_reported_and_holds_up_no_commit() {
    let user = User::new();
    add(&user, "failing", &["select video_id, 1 / (views - 3) as key from videos where video_id like 'a%'"]);
    add(&user, "slow", &["select pg_sleep(600) from videos where views = 3", "--time-limit", "3s"]);
    add(&user, "flood", &[ODD, "--max-alerts", "2"]);
    let mut pipeline = user.start(&["replay", "-", "--metrics-listen", "127.0.0.1:0"]);
    let metrics =
        pipeline.await_log("metrics are at ").split(',').next().unwrap().split(' ').next().unwrap().to_owned();
    pipeline.send(('a'..='e').fold(HEADER.to_owned(), |table, letter| table + &row(letter, 1, 3)));
    user.await_sql("select string_agg(state, ' ' order by name) from rules", "failing flood slow");
    for state in ["failing", "flood", "slow"] {
        wait_until(state, || get(&metrics).contains(&format!("tubeflow_rule{{rule=\"{state}\",state=\"{state}\"}} 1")));
    }
    let listed = user.run(&["rule", "list"]).succeeded().stdout;
    for problem in ["division by zero", "5 rows were new at once", "time limit of 3s"] {
        assert!(listed.contains(problem) && pipeline.log().contains(problem), "{problem}: {listed}");
    }
    assert_eq!(
        user.sql(
            "select count(video_id), max(summary) filter (where video_id is null) like '3 more rows%' from alerts"
        ),
        "2|t"
    );

    // A commit is seen while a look, which began before it, is still asleep.
    add(&user, "asleep", &["select pg_sleep(600) from videos where views = 4", "--time-limit", "10m"]);
    pipeline.send(row('a', 2, 4));
    let sleeper = "from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep' and query like '%views = 4%'";
    user.await_sql(&format!("select count(*) {sleeper}"), "1");
    pipeline.send(row('f', 2, 1));
    user.await_sql(&format!("select count(*), (select count(*) from videos) {sleeper}"), "1|6");
    for rule in ["asleep", "slow"] {
        user.run(&["rule", "drop", rule]).succeeded();
    }
    user.sql(&format!("select pg_cancel_backend(pid) {sleeper}"));
    pipeline.finish().succeeded().said(&["the rule failing works again"]);
    assert!(user.sql(&told("flood")).ends_with(" 2f"));
    assert_eq!(user.sql("select string_agg(state, ' ') from rules"), "ok ok");
}
