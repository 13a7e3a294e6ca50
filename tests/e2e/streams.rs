//! Each stream is a source of its own, and counts once however often it is piped in.

use crate::harness::kafka::Topics;
use crate::harness::{User, crawl_line};

const STATS: &str = "select videos, links, channels, views from source_stats order by videos";
const FACTS: &str = "select count(*) from facts.observations";

fn pipe(user: &User, flags: &[&str], lines: &str) {
    let mut replay = user.start(&[&["replay", "-", "--date", "2007-02-22"], flags].concat());
    replay.send(lines);
    replay.finish().succeeded();
}

fn inputs() -> [String; 2] {
    [crawl_line('a', 5, "b"), crawl_line('a', 5, "b") + &crawl_line('b', 7, "ac")]
}

#[test]
fn streams_that_share_lines_have_their_own_figures_in_any_order_and_repeats_store_nothing() {
    for order in [[0, 1, 0, 1], [1, 0, 0, 1]] {
        let user = User::new();
        for (step, input) in order.into_iter().enumerate() {
            pipe(&user, &[], &inputs()[input]);
            if step > 0 {
                assert_eq!((user.sql(STATS), user.sql(FACTS)), ("1|1|1|5\n2|3|2|12".into(), "3".into()), "{order:?}");
            }
        }
        user.run(&["verify"]).succeeded();
    }
}

#[test]
fn a_stream_that_repeats_a_file_stores_nothing() {
    let (user, [_, lines]) = (User::new(), inputs());
    user.replay(&[user.write("0222/0.txt", &lines)]);
    pipe(&user, &[], &lines);
    assert_eq!((user.sql(STATS), user.sql(FACTS)), ("2|3|2|12".into(), "2".into()));
}

#[test]
fn through_kafka_too_each_stream_has_its_own_figures() {
    let (user, topics) = (User::new(), Topics::new());
    let mut stored = Vec::new();
    for _ in 0..2 {
        inputs().iter().for_each(|lines| pipe(&user, &topics.with(&[]), lines));
        user.run(&topics.with(&["process", "--once"])).succeeded();
        assert_eq!(user.sql(STATS), "1|1|1|5\n2|3|2|12");
        stored.push(user.sql(FACTS));
    }
    assert_eq!(stored, ["9", "9"], "a line is three messages");
    user.run(&["verify"]).succeeded();
}

#[test]
fn a_pipe_without_a_folder_for_temporary_files_says_so() {
    let user = User::new();
    let output = user.command(&["inspect", "-"]).env("TMPDIR", user.path("missing")).output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(
        !output.status.success() && said.contains("a pipe needs a temporary file, and TMPDIR gives none"),
        "{said}"
    );
}
