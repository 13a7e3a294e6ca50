//! A source is stored whole, or is known to be partial, whatever happens to its file while it loads.

use std::fs::File;
use std::io::Write;

use nix::sys::signal::Signal;

use crate::harness::kafka::Topics;
use crate::harness::{Running, User, crawl_line, free_port, http, id, wait_until};

const ROWS: usize = 60_000;
const READINGS: &str = "select count(*), count(*) filter (where video_id <> 'v' || lpad((views - 1000000)::text, 10, '0')) \
    from readings where video_id like 'v%'";

/// Over 4 MB, so that it is loaded as it is read. Each row's views are its number plus `base`.
fn table(base: usize) -> String {
    let row = |number| format!("v{number:010},2024-06-03,{},{}\n", "x".repeat(60), base + number);
    "video_id,date,remark,views\n".to_owned() + &String::from_iter((0..ROWS).map(row))
}

/// Lets `change` loose on big.csv while its last pass waits for the database.
fn replay_during(user: &User, change: impl FnOnce(&mut File)) -> Running {
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, ""))]);
    let (lock, metrics) = (user.lock("results.videos"), format!("127.0.0.1:{}", free_port()));
    let replay = user.start(&["replay", user.write("big.csv", table(1_000_000)), "--metrics-listen", &metrics]);
    wait_until("the first records are read", || {
        let text = http().get(format!("http://{metrics}/metrics")).send().and_then(|answer| answer.text());
        text.is_ok_and(|text| {
            text.lines().any(|line| line.starts_with("tubeflow_records_total") && !line.ends_with(" 0"))
        })
    });
    change(&mut File::options().append(true).open(user.path("big.csv")).unwrap());
    lock.finish().succeeded();
    replay
}

#[test]
fn a_file_that_is_overwritten_while_it_loads_is_partial_and_true_until_it_is_replayed() {
    let whole = table(1_000_000);
    // The first ends inside a number.
    for meanwhile in [&whole[..whole.len() - 3], "", &table(2_000_000)] {
        let user = User::new();
        let replay =
            replay_during(&user, |file| file.set_len(0).and_then(|()| file.write_all(meanwhile.as_bytes())).unwrap());
        replay.finish().failed(&["big.csv", "changed while it was being read", "stored only in part"]);
        let stored = user.sql("select accepted from partial_sources where source = 'big.csv'");
        assert!((1..ROWS).contains(&stored.parse().unwrap()), "{stored}");
        assert_eq!(user.sql(READINGS), format!("{stored}|0"));
        user.run(&["verify"]).succeeded().said(&["big.csv is stored only in part"]);

        user.replay(&[user.write("big.csv", &whole)]);
        assert_eq!((user.sql(READINGS), user.sql("table partial_sources")), (format!("{ROWS}|0"), String::new()));
    }
}

#[test]
fn of_a_log_that_grows_while_it_loads_the_lines_that_were_there_are_stored() {
    let user = User::new();
    let replay = replay_during(&user, |file| file.write_all(b"v0000060000,2024-06-03,x,106").unwrap());
    replay.finish().succeeded().said(&["big.csv has grown while it was read"]);
    assert_eq!(user.sql(READINGS), format!("{ROWS}|0"));
}

#[test]
fn a_download_is_waited_for_and_one_that_stalls_inside_a_line_is_mentioned() {
    let user = User::new();
    let mut download = File::create(user.path("a.csv")).unwrap();
    write!(download, "video_id,date,views\n{},2024-06-03,", id('a')).unwrap();
    let replay = user.start(&["replay", "a.csv"]);
    wait_until("it waits", || download.write_all(b"0").is_ok() && replay.log().contains("waiting for a.csv"));
    download.write_all(b"12345\n").unwrap();
    drop(download);
    replay.finish().succeeded();
    assert_eq!(user.sql("select views from readings"), "12345");

    let mut stalled = File::create(user.path("b.csv")).unwrap();
    write!(stalled, "video_id,date,views\n{},2024-06-03,12", id('b')).unwrap();
    user.replay(&["b.csv"]).said(&["b.csv is open for writing and ends inside a line"]);
}

#[test]
fn a_file_that_is_forgotten_while_it_is_handed_over_is_gone_and_can_be_replayed() {
    let user = User::with_private_database();
    let host = user.start_streaming(&[]);
    let lock = user.lock_in_mode("facts.observations", "share");
    let guest = user.start(&["replay", user.write("big.csv", table(1_000_000))]);
    user.await_blocked("facts.observations");
    guest.send_signal(Signal::SIGSTOP);
    lock.finish().succeeded();
    user.await_sql("select count(*) from sources where source = 'big.csv'", "1");
    let forgotten = user.run(&["forget", "big.csv"]);
    guest.send_signal(Signal::SIGCONT);
    forgotten.succeeded();
    guest.finish().succeeded().said(&["big.csv was forgotten while it was being loaded"]);
    assert_eq!(
        (user.sql(READINGS), user.sql("select * from sources where source = 'big.csv'")),
        ("0|0".into(), "".into())
    );

    user.replay(&["big.csv"]);
    assert_eq!(user.sql(READINGS), format!("{ROWS}|0"));
    host.finish().succeeded();
}

#[test]
fn a_stream_that_is_forgotten_midway_counts_the_rest_and_does_not_stand_for_its_file() {
    let user = User::with_private_database();
    let lines = [crawl_line('a', 1, "") + &crawl_line('b', 1, ""), crawl_line('c', 1, "")];
    let mut stream = user.start(&["replay", "-", "--date", "2007-02-22"]);
    stream.send(&lines[0]);
    user.await_sql("select accepted from sources", "2");
    user.run(&["forget", "stdin"]).succeeded();
    stream.send(&lines[1]);
    stream.finish().succeeded().said(&["only the rest is stored"]);
    assert_eq!(user.sql("select source, accepted, readings from partial_sources, totals"), "stdin|1|1");
    user.replay(&[user.write("0222/0.txt", lines.concat())]);
    assert_eq!(user.sql("table totals"), "3|3|0");
}

fn stop_a_paced_replay(user: &User, flags: &[&str], has_begun: impl Fn()) {
    let rows = |video, days: &[u32]| {
        String::from_iter(days.iter().map(|day| format!("{},2024-06-{day:02},{day}\n", id(video))))
    };
    user.write("in/long.csv", "video_id,date,views\n".to_owned() + &rows('a', &[1, 2, 28]));
    user.write("in/short.csv", "video_id,date,views\n".to_owned() + &rows('b', &[1]));
    let replay = user.start(&[&["replay", "in", "--speed", "1d/h"], flags].concat());
    has_begun();
    replay.signal(Signal::SIGINT).failed(&["stopped before the end"]);
}

#[test]
fn a_paced_replay_that_is_stopped_leaves_sources_that_can_be_forgotten() {
    let user = User::new();
    stop_a_paced_replay(&user, &[], || user.await_sql("select readings from totals", "2"));
    assert_eq!(user.sql("select source, accepted from sources"), "in/long.csv|1\nin/short.csv|1");
    assert_eq!(user.sql("select source from partial_sources"), "in/long.csv");
    user.run(&["forget", &user.sql("select id from partial_sources")]).succeeded();
    assert_eq!(user.sql("select video_id from videos"), id('b'));
}

#[test]
fn through_kafka_too_a_source_is_partial_until_its_end_is_published() {
    let (user, topics) = (User::new(), Topics::new());
    let processor = user.start(&topics.with(&["process"]));
    stop_a_paced_replay(&user, &topics.with(&[]), || user.await_sql("select readings from totals", "2"));
    user.await_sql("select source, path like '/%/in/long.csv' from partial_sources", "in/long.csv|t");
    user.replay(&topics.with(&["in"]));
    user.await_sql("select readings, (select count(*) from partial_sources) from totals", "4|0");
    processor.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn a_file_of_messages_is_read_again_after_a_source_that_they_name_was_forgotten() {
    let user = User::new();
    let message = format!(
        r#"{{"version":1,"topic":"statistics","source":"scraper","video_id":"{}","observed_at":"2024-06-03T00:00:00Z","views":9}}"#,
        id('b')
    );
    user.replay(&[user.write("messages.jsonl", message)]);
    user.run(&["forget", "scraper"]).succeeded();
    user.replay(&["messages.jsonl"]);
    assert_eq!(user.sql("table totals"), "1|1|0");
    assert_eq!(user.sql("select source, accepted from sources"), "messages.jsonl|1\nscraper|1");
}
