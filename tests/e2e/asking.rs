//! `sql`, `views`, and filters that match nothing.

use nix::sys::signal::Signal;

use crate::harness::{User, id};

fn loaded() -> User {
    let user = User::new();
    let table = format!("video_id,date,views,category,channel\n{},2024-06-03,5,Music,Ann Arbor\n", id('a'));
    user.replay(&[user.write("US.csv", table)]);
    user
}

#[test]
fn sql_prints_one_select_in_any_format_and_can_change_nothing() {
    let user = loaded();
    let sql = |statement, format| user.run(&["sql", statement, "--format", format]);
    assert_eq!(
        sql("select views, views + 1 as views from videos -- both\n;", "csv").succeeded().stdout,
        "views,views\n5,6\n"
    );
    let rows: serde_json::Value = serde_json::from_str(&sql("table totals", "json").succeeded().stdout).unwrap();
    assert_eq!(rows[0]["videos"], 1);
    sql("select nothing from videos", "csv").failed(&["nothing", "tubeflow views"]);
    user.sql("create function public.wipe() returns int language sql as 'delete from facts.observations; select 1'");
    sql("select wipe()", "csv").failed(&["read-only"]);
    for statement in ["delete from facts.observations", "select 1; delete from facts.observations"] {
        sql(statement, "csv").failed(&["one SELECT"]);
    }
    assert_eq!(user.sql("select count(*) from facts.observations"), "1");
    // A pooler would pass a setting of the session on to its next client.
    let of_session = "select setting from pg_settings where name = 'default_transaction_read_only'";
    assert_eq!(sql(of_session, "csv").stdout, "setting\noff\n");
}

#[test]
fn every_view_and_column_has_a_comment_that_views_lists() {
    let user = loaded();
    let without = "select string_agg(relname || '.' || attname, ' ') from pg_class c join pg_attribute on attrelid = c.oid \
        where relnamespace = 'analytics'::regnamespace \
        and (col_description(c.oid, attnum) is null or obj_description(c.oid, 'pg_class') is null)";
    assert_eq!(user.sql(without), "");
    assert!(user.run(&["views"]).succeeded().stdout.contains("The commonest tags."));
    assert!(user.run(&["views", "topics"]).succeeded().stdout.contains("How surprising"));
    user.run(&["views", "topic"]).failed(&["no view is called topic"]);
}

#[test]
fn a_filter_that_matches_nothing_says_what_would_and_a_video_may_be_an_address() {
    let user = loaded();
    user.run(&["query", "top_videos", "--category", "musik"]).succeeded().said(&["no category musik; try Music, All"]);
    user.run(&["query", "readings", "--region", "GB", "--day", "2025-01-01"])
        .said(&["try US", "from 2024-06-03 to 2024-06-03"]);
    user.run(&["search", "--channel", "arbor"]).succeeded().said(&["try Ann Arbor"]);
    let found = user.run(&["query", "readings", "--video", &format!("https://youtu.be/{}?t=4", id('a'))]).succeeded();
    assert!(found.stdout.contains(&id('a')) && found.stderr.is_empty(), "{}", found.stderr);
}

#[test]
fn a_query_ends_in_postgres_when_its_command_is_cancelled_or_killed() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crate::harness::crawl_line('a', 1, ""))]);
    let running = "select count(*) from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'";
    for signal in [Signal::SIGINT, Signal::SIGKILL] {
        let query = user.start(&["sql", "select pg_sleep(600)::text"]);
        user.await_sql(running, "1");
        query.signal(signal);
        user.await_sql(running, "0");
    }
}
