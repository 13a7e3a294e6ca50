use std::io::Write;

use nix::sys::signal::Signal;

use crate::harness::{User, id, python};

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

/// Counts how often the folder `in` is opened in eight seconds. An event of inotify without a name is the folder's own.
const COUNT_LISTINGS: &str = "import ctypes, os, time\nlibc = ctypes.CDLL(None)\nevents = libc.inotify_init1(os.O_NONBLOCK)\n\
    OPEN_OR_CLOSE = 0x30\nassert libc.inotify_add_watch(events, b'in', OPEN_OR_CLOSE) > 0\n\
    os.listdir('in')\ntime.sleep(8)\nprint(len(os.read(events, 4096)) // 32 - 1)";

#[test]
fn a_large_folder_is_not_listed_every_second_and_a_new_file_in_it_is_still_loaded() {
    let user = User::new();
    let empty = user.path(user.write("empty", ""));
    std::fs::create_dir(user.path("in")).unwrap();
    (0..50_000).for_each(|number| std::fs::hard_link(&empty, user.path(&format!("in/{number}.csv"))).unwrap());
    let watcher = user.start(&["replay", "--watch", "in"]);
    for (video, totals) in [('a', "1|1|0"), ('b', "2|2|0")] {
        user.write(&format!("in/{video}.csv"), format!("video_id,date,views\n{},2024-06-03,5\n", id(video)));
        user.await_sql("table totals", totals);
    }
    let listings: u32 = python(COUNT_LISTINGS, user.dir.path()).parse().unwrap();
    assert!(listings <= 3, "{listings}");
    watcher.signal(Signal::SIGINT).succeeded();
}
