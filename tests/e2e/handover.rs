//! Commands that hand their input to the pipeline that runs on their data folder.

use std::fs::read_to_string;
use std::os::unix::fs::MetadataExt;

use nix::sys::signal::Signal;

use crate::harness::youtube::{KEY, YouTube, page, video};
use crate::harness::{Running, User, assert_same, crawl_line, id, wait_until};

fn host(user: &User) -> Running {
    let mut host = user.start(&[
        "replay",
        user.write("0222/0.txt", crawl_line('a', 1, "b")),
        "--serve",
        "--listen",
        "127.0.0.1:0",
    ]);
    host.await_log("all input is read");
    host
}

#[test]
fn replay_poll_and_forget_end_when_the_running_pipeline_has_committed_them() {
    let user = User::with_private_database();
    let host = host(&user);
    assert_eq!(user.path("data/postgres/server/pipeline").metadata().unwrap().mode() & 0o077, 0);

    let file = user.write("0301/0.txt", crawl_line('b', 2, "a") + "bad\n");
    user.replay(&[file, "--top", "5"]).said(&["handed to it", "1 accepted, 1 rejected", "keeps its own --top"]);
    assert_eq!(user.sql("table totals"), "2|2|1");
    user.replay(&[file]).said(&["loaded before, and skipped: 1"]);
    user.run(&["replay", "missing.csv"]).failed(&["cannot open"]);

    let youtube = YouTube::serve(|request| page(request, vec![video(&id('c'), 7, "")]));
    let mut poll = user.command(&["poll", "--once", "--video", &id('c'), "--api-url", &youtube.url]);
    poll.env("YOUTUBE_API_KEY", KEY);
    Running::start(poll).finish().succeeded();
    assert_eq!(user.sql("table totals"), "3|3|1");

    assert!(user.run(&["forget", file]).succeeded().stdout.starts_with("forgot 0301/0.txt"));
    assert_eq!(user.sql("table totals"), "2|2|0");
    user.replay(&[file]);
    assert_eq!(user.sql("table totals"), "3|3|1");
    user.run(&["verify"]).succeeded();

    let mut endless = user.start(&["replay", "-", "--date", "2007-04-01"]);
    endless.send(crawl_line('d', 1, ""));
    user.await_sql("select videos from totals", "4");
    host.signal(Signal::SIGTERM).succeeded();
    endless.finish().failed(&["run the same command again"]);
}

#[test]
fn after_either_side_is_killed_the_same_command_loses_and_doubles_nothing() {
    let (user, calm) = (User::with_private_database(), User::new());
    let days = (1..=28).map(|day| format!("{},2024-06-{day:02},{day}\n", id('x')));
    let table = "video_id,date,views\n".to_owned() + &String::from_iter(days);
    let paced = ["replay", user.write("US.csv", &table), "--speed", "1d/s"];
    let readings = || user.sql("select readings from totals").parse::<u32>().unwrap();

    let host_before = host(&user);
    let guest = user.start(&paced);
    wait_until("some days are committed", || readings() >= 3);
    guest.signal(Signal::SIGKILL);
    let (guest, so_far) = (user.start(&paced), readings());
    wait_until("more days are committed", || readings() > so_far);
    host_before.signal(Signal::SIGKILL);
    guest.finish().failed(&["run the same command again"]);

    let host = host(&user);
    user.replay(&["US.csv"]);
    calm.replay(&[calm.write("0222/0.txt", crawl_line('a', 1, "b")), calm.write("US.csv", &table)]);
    host.signal(Signal::SIGTERM).succeeded();
    // The host's page has computed these, and the calm run has no page.
    user.sql("truncate computed.groups, computed.group_sizes, computed.hits, computed.network_shape");
    assert_same(&user.results(), &calm.results(), "after the kills");
    assert_eq!(user.sql("select count(*) from facts.observations"), "29");
}

#[test]
fn of_commands_that_start_at_once_one_takes_the_others_input() {
    let user = User::with_private_database();
    std::fs::create_dir(user.path("in")).unwrap();
    let [mut first, mut second] = [(); 2].map(|()| user.start(&["replay", "--watch", "in"]));
    first.await_log("watching for files");
    second.await_log("watching for files");
    let (host, guest) = if first.log().contains("handed to it") { (second, first) } else { (first, second) };
    host.signal(Signal::SIGINT).succeeded();
    guest.finish().failed(&["the running pipeline ended"]);
}

#[test]
fn a_command_that_comes_during_the_rebuild_is_served_though_the_hosts_own_input_has_ended() {
    let user = User::with_private_database();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, "b"))]);
    let obstacle = user.lock("results.videos");
    let host = user.start(&["replay", user.write("0301/0.txt", crawl_line('b', 1, "a"))]);
    user.await_blocked("results.videos");
    let guest = user.start(&["replay", user.write("0302/0.txt", crawl_line('c', 1, "a"))]);
    // Linux lists a socket once for its listener, and again for each connection.
    let socket = user.sql("show unix_socket_directories") + "/pipeline";
    wait_until("the guest has connected", || read_to_string("/proc/net/unix").unwrap().matches(&socket).count() > 1);
    obstacle.finish().succeeded();
    guest.finish().succeeded().said(&["handed to it"]);
    host.finish().succeeded();
    assert_eq!(user.sql("table totals"), "3|3|0");
}

#[test]
fn a_replay_waits_for_a_forget_and_for_the_last_commit_of_another() {
    let user = User::with_private_database();
    let crawl = |name, video| user.write(name, crawl_line(video, 1, "z"));
    user.replay(&[crawl("0222/0.txt", 'a')]);
    // Only the commit at the end of the input touches the second table.
    for (table, first, second) in [
        ("results.videos", ["forget", "0222"], crawl("0301/0.txt", 'b')),
        ("facts.announced", ["replay", crawl("0302/0.txt", 'c')], crawl("0303/0.txt", 'd')),
    ] {
        let obstacle = user.lock(table);
        let first = user.start(&first);
        user.await_blocked(table);
        let mut second = user.start(&["replay", second]);
        second.await_log("waiting for another command");
        obstacle.finish().succeeded();
        first.finish().succeeded();
        second.finish().succeeded();
    }
    assert_eq!(user.sql("select string_agg(left(video_id, 1), '' order by video_id) from videos"), "bcd");
}

#[test]
fn a_second_command_that_needs_its_own_pipeline_is_refused() {
    let user = User::with_private_database();
    let host = host(&user);
    user.run(&["replay", "0222", "--serve", "--listen", "127.0.0.1:0"]).failed(&["another pipeline"]);
    host.signal(Signal::SIGTERM).succeeded();
}
