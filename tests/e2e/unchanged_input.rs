//! A replay that brings nothing new reads no file and skips the rebuild. Any change ends that.

use std::fs::File;
use std::time::Duration;

use tubeflow_events::Time;

use crate::harness::{User, crawl_line, gzip, id, wait_until, zip};

const SKIPPED: &str = "nothing is new";

/// A file that is younger is read in any case.
fn let_files_age() {
    std::thread::sleep(Duration::from_secs(3));
}

fn rebuilds(user: &User, arguments: &[&str]) -> bool {
    user.sql("update results.videos set views = -1");
    let has_skipped = user.replay(arguments).stderr.contains(SKIPPED);
    assert_eq!(user.sql("select bool_and(views = -1) from results.videos") == "t", has_skipped);
    !has_skipped
}

#[test]
fn the_rebuild_is_skipped_only_while_the_facts_and_the_settings_are_the_same() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, "b"))]);
    assert!(!rebuilds(&user, &["0222"]));
    assert!(!rebuilds(&user, &[user.write("copy/0222/0.txt", crawl_line('a', 1, "b"))]));
    user.run(&["replay", "0222", "missing.csv"]).failed(&["cannot open missing.csv"]);

    assert!(rebuilds(&user, &["0222", user.write("0301/0.txt", crawl_line('a', 2, "b"))]));
    assert!(rebuilds(&user, &["0222", "--top", "3"]));
    assert!(!rebuilds(&user, &["0222"]));
    assert!(rebuilds(&user, &["0222", "--pagerank-engine", "differential"]));
    for _ in 0..2 {
        assert!(rebuilds(&user, &["0222", "--keep-events-days", "7"]));
    }
}

#[test]
fn the_rebuild_is_not_skipped_after_a_kill_or_once_a_fact_has_expired() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, "b"))]);
    user.start_streaming(&[]).signal(nix::sys::signal::Signal::SIGKILL);
    wait_until("the lock is free", || {
        user.sql("select count(*) from pg_locks l, pg_database d where locktype = 'advisory' and l.database = d.oid and datname = current_database()") == "0"
    });
    assert!(rebuilds(&user, &["0222"]));

    user.sql(&format!("update facts.observations set expires_at = '{}'", Time::now().plus(-1)));
    assert!(!user.replay(&["0222"]).stderr.contains(SKIPPED));
    assert_eq!(user.sql("select count(*) from videos"), "0");
}

#[test]
fn a_file_is_left_unread_until_it_changes_is_forgotten_or_is_read_otherwise() {
    let (user, views) = (User::new(), "select string_agg(views::text, ' ' order by video_id) from videos");
    let table = |video, views| format!("video_id,views,date,other\n{},{views},2024-06-03,7\n", id(video));
    let damaged = gzip(table('e', 5));
    user.write("in/a.csv", table('a', 1));
    user.write("in/bc.zip", zip(&[("b.csv", table('b', 2).as_bytes()), ("c.csv", table('c', 3).as_bytes())]));
    user.write("in/d.csv", table('d', 4));
    user.write("damaged/e.csv.gz", &damaged[..damaged.len() - 3]);
    let_files_age();
    for _ in 0..2 {
        user.run(&["replay", "in", "damaged"]).failed(&["e.csv.gz"]);
    }
    assert_eq!(user.sql("select count(*) from facts.file_stamps"), "3");
    user.replay(&["in"]).said(&[SKIPPED, "loaded before, and skipped: 4"]);

    // The size, the inode and the time of modification all stay.
    let modified = user.path("in/a.csv").metadata().unwrap().modified().unwrap();
    user.write("in/a.csv", table('a', 9));
    File::open(user.path("in/a.csv")).unwrap().set_modified(modified).unwrap();
    user.run(&["forget", "in/d.csv"]).succeeded();
    let_files_age();
    user.replay(&["in"]).said(&["loaded before, and skipped: 2"]);
    assert_eq!(user.sql(views), "9 2 3 4");
    user.replay(&["in", "--column", "views=other"]);
    assert_eq!(user.sql(views), "9 7 7 7");
}
