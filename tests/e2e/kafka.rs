use nix::sys::signal::Signal;

use crate::harness::kafka::Topics;
use crate::harness::{User, assert_same, crawl_line, id};

fn statistics(letter: char, views: i64) -> String {
    let envelope = r#""version":1,"topic":"statistics","source":"my program","observed_at":"2024-06-03T00:00:00Z""#;
    format!(r#"{{{envelope},"video_id":"{}","views":{views}}}"#, id(letter))
}

#[test]
fn kafka_gives_what_one_process_gives() {
    let (embedded, user, topics) = (User::new(), User::new(), Topics::new());
    for user in [&embedded, &user] {
        user.write("in/0222/0.txt", crawl_line('a', 5, "bc") + "bad\n" + &crawl_line('b', 6, "a"));
        user.write(
            "in/US.csv",
            format!(
                "video_id,date,title,tags,views,description\n{},2024-06-03,é,x|y,9,youtu.be/{}\n",
                id('a'),
                id('d')
            ),
        );
    }
    embedded.replay(&["in"]);
    user.replay(&topics.with(&["in"])).said(&["published to"]);
    user.run(&topics.with(&["process", "--once"])).succeeded();
    assert_same(&user.results(), &embedded.results(), "through Kafka");
    let logs = "select s::text from sources s union all select r::text from rejects r order by 1";
    assert_eq!(user.sql(logs), embedded.sql(logs));
    user.run(&topics.with(&["process", "--once"])).succeeded().said(&["read 0 records"]);
}

#[test]
fn a_running_processor_takes_other_programs_messages_and_rejects_foreign_ones() {
    let (user, topics) = (User::new(), Topics::new());
    let mut process = user.start(&topics.with(&["process"]));
    process.await_log("reading from");
    topics.publish("statistics", 2, &[Some(&statistics('a', 5)), None, Some("not ours"), Some(&statistics('a', 5))]);
    user.await_sql("table totals", "1|1|2");
    let source = format!("kafka:{}statistics/2", topics.prefix);
    assert_eq!(
        user.sql("select source, line, record from rejects order by line"),
        format!("{source}|1|\n{source}|2|not ours")
    );
    process.signal(Signal::SIGTERM).succeeded();

    topics.publish("statistics", 2, &[Some(&statistics('b', 6))]);
    user.run(&topics.with(&["process", "--once"])).succeeded().said(&["read 1 records"]);
    assert_eq!(user.sql("table totals"), "2|2|2");
}

#[test]
fn an_offset_that_is_gone_is_reported_as_loss() {
    let (user, topics) = (User::new(), Topics::new());
    let process = || user.run(&topics.with(&["process", "--once"]));
    process().succeeded();
    topics.publish("statistics", 0, &[Some(&statistics('a', 5))]);
    process().succeeded();
    user.sql("update facts.offsets set next_offset = 1000");
    process().failed(&["the stored offset is gone", "delete from facts.offsets"]);
}
