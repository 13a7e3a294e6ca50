use std::io::Write;

use nix::sys::signal::Signal;

use crate::harness::{User, id};

#[test]
fn a_watched_folder_gives_each_file_once_it_is_whole() {
    let user = User::new();
    let table = |video, views| format!("video_id,date,views\n{},2024-06-03,{views}", id(video));
    user.write("in/notes.txt", "Not data.");
    user.write("in/b.csv.part", table('b', 20));
    let mut slow = std::fs::File::create(user.path("in/a.csv")).unwrap();
    slow.write_all(table('a', 1).as_bytes()).unwrap();
    user.write("in/later/c.csv", table('c', 300));
    let watcher = user.start(&["replay", "--watch", "in"]);
    let views = "select string_agg(views::text, ' ' order by video_id) from readings";
    user.await_sql(views, "300");

    slow.write_all(b"000\n").unwrap();
    drop(slow);
    std::fs::rename(user.path("in/b.csv.part"), user.path("in/b.csv")).unwrap();
    user.await_sql(views, "1000 20 300");
    watcher.signal(Signal::SIGINT).succeeded().said(&["skipped: cannot recognise", "3 accepted"]);
    assert_eq!(user.sql("select count(*) from sources"), "3");
}

#[test]
fn a_file_that_was_forgotten_is_loaded_when_it_arrives_again() {
    let user = User::with_private_database();
    let table = format!("video_id,date,views\n{},2024-06-03,5\n", id('a'));
    user.replay(&[user.write("old.csv", &table)]);
    std::fs::create_dir(user.path("in")).unwrap();
    let mut watcher = user.start(&["replay", "--watch", "in"]);
    watcher.await_log("watching for files");
    user.run(&["forget", "old.csv"]).succeeded();
    user.write("in/old.csv", table);
    user.await_sql("table totals", "1|1|0");
    watcher.signal(Signal::SIGINT).succeeded();
}
