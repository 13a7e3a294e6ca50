use nix::sys::signal::Signal;

use crate::analyst_views::records;
use crate::harness::expected::assert_matches;
use crate::harness::kafka::Topics;
use crate::harness::{Running, User, assert_same, free_port, sample};

pub fn start(user: &User, topics: &Topics, processes: usize, flags: &[&str]) -> Vec<Running> {
    let hosts: Vec<_> = (0..processes).map(|_| format!("127.0.0.1:{}", free_port())).collect();
    let start = |index: usize| {
        user.start(
            &topics.with(&[&["process", "--hosts", &hosts.join(","), "--index", &index.to_string()], flags].concat()),
        )
    };
    (0..processes).map(start).collect()
}

pub fn finish(processes: Vec<Running>) {
    processes.into_iter().for_each(|process| drop(process.finish().succeeded()));
}

#[test]
fn a_cluster_gives_what_one_process_gives_and_stops_together() {
    let (alone, user, topics, records) = (User::new(), User::new(), Topics::new(), records());
    alone.replay(&[alone.write("all.jsonl", records.concat())]);
    user.replay(&topics.with(&[user.write("first.jsonl", records[..120].concat())]));
    finish(start(&user, &topics, 3, &["--once", "--workers", "1"]));
    let mut processes = start(&user, &topics, 2, &["--workers", "2"]);
    user.replay(&topics.with(&[user.write("second.jsonl", records[120..].concat())]));
    user.await_sql("table totals", &alone.sql("table totals"));
    crate::harness::wait_until("the results are equal", || user.results() == alone.results());
    processes.remove(1).signal(Signal::SIGTERM).succeeded();
    finish(processes);
    assert_same(&user.results(), &alone.results(), "after the stop");
    user.run(&["verify"]).succeeded();
}

#[test]
fn processes_with_other_settings_refuse_each_other() {
    let (user, topics) = (User::new(), Topics::new());
    let hosts = format!("127.0.0.1:{},127.0.0.1:{}", free_port(), free_port());
    let processes = [("0", "10"), ("1", "20")]
        .map(|(index, top)| user.start(&topics.with(&["process", "--hosts", &hosts, "--index", index, "--top", top])));
    for process in processes {
        process.finish().failed(&["does not fit this cluster", "top: 10", "top: 20"]);
    }
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn when_a_process_is_killed_the_others_stop_and_another_number_of_them_carries_on() {
    for (before, killed, after) in [(2, 1, 3), (3, 0, 2), (3, 2, 1)] {
        let (user, topics) = (User::new(), Topics::new());
        let mut processes = start(&user, &topics, before, &["--workers", "1"]);
        user.replay(&topics.with(&[&sample("data/crawls/0418.zip")]));
        user.await_sql("select videos > 0 from totals", "t");
        user.replay(&topics.with(&[&sample("data/crawls/0420.zip")]));
        processes.remove(killed).signal(Signal::SIGKILL);
        for process in processes {
            let log = process.finish().failed(&["cluster"]).stderr;
            assert!(!log.contains("panicked"), "{log}");
        }
        finish(start(&user, &topics, after, &["--once", "--workers", "1"]));
        assert_matches(&user, "crawls-0418-0420");
    }
}
