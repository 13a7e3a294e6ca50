use std::time::Duration;

use nix::sys::signal::Signal;
use rdkafka::admin::{AdminClient, AdminOptions, NewPartitions};
use rdkafka::client::DefaultClientContext;
use rdkafka::producer::{BaseProducer, BaseRecord, Producer};
use rdkafka::{Offset, TopicPartitionList};

use crate::harness::kafka::{self, Topics};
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

#[test]
fn a_run_to_the_end_waits_for_an_open_transaction_and_says_if_that_was_in_vain() {
    let (user, topics, patience) = (User::new(), Topics::new(), Duration::from_secs(60));
    let process = || user.start(&topics.with(&["process", "--once"]));
    process().finish().succeeded();
    topics.publish("statistics", 0, &[Some(&statistics('a', 5))]);
    let mut config = topics.config();
    let other: BaseProducer =
        config.set("transactional.id", &topics.prefix).set("transaction.timeout.ms", "300000").create().unwrap();
    other.init_transactions(patience).and_then(|()| other.begin_transaction()).unwrap();
    let (topic, message) = (format!("{}statistics", topics.prefix), statistics('b', 6));
    other.send(BaseRecord::<(), str>::to(&topic).partition(0).payload(&message)).unwrap();
    other.flush(patience).unwrap();
    topics.publish("statistics", 0, &[Some(&statistics('c', 7))]);

    process().finish().failed(&["did not reach the end", &format!("{topic}/0")]);
    assert_eq!(user.sql("table totals"), "1|1|0");
    let mut second = process();
    second.await_log("open transaction");
    other.commit_transaction(patience).unwrap();
    second.finish().succeeded();
    assert_eq!(user.sql("table totals"), "3|3|0");
}

fn admin(topics: &Topics) -> (AdminClient<DefaultClientContext>, AdminOptions, tokio::runtime::Runtime) {
    let options = AdminOptions::new().operation_timeout(Some(Duration::from_secs(60)));
    (topics.config().create().unwrap(), options, tokio::runtime::Builder::new_current_thread().build().unwrap())
}

#[test]
fn partitions_added_while_it_runs_are_read_and_late_messages_count() {
    let (user, topics) = (User::new(), Topics::new());
    let mut process = user.start(&topics.with(&["process"]));
    process.await_log("reading from");
    topics.publish("statistics", 0, &[Some(&statistics('a', 50))]);
    let ((admin, options, runtime), topic) = (admin(&topics), format!("{}statistics", topics.prefix));
    runtime.block_on(admin.create_partitions(&[NewPartitions::new(&topic, 8)], &options)).unwrap();
    crate::harness::wait_until("the partition exists", || {
        self::admin(&topics).0.inner().fetch_watermarks(&topic, 7, std::time::Duration::from_secs(1)).is_ok()
    });
    topics.publish("statistics", 7, &[Some(&statistics('a', 2).replace("06-03", "06-02"))]);
    user.await_sql(
        "select views_per_hour, views from trending join videos using (video_id) where trending.category = 'All'",
        "2|50",
    );
    process.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn a_recreated_topic_is_reported_even_if_it_has_grown_longer_and_the_hint_works() {
    let (user, topics) = (User::new(), Topics::new());
    let process = || user.run(&topics.with(&["process", "--once"]));
    process().succeeded();
    topics.publish("statistics", 0, &[Some(&statistics('a', 5))]);
    process().succeeded();
    let ((admin, options, runtime), topic) = (admin(&topics), format!("{}statistics", topics.prefix));
    runtime.block_on(admin.delete_topics(&[&topic], &options)).unwrap();
    crate::harness::wait_until("the topic is gone", || {
        self::admin(&topics).0.inner().fetch_watermarks(&topic, 0, std::time::Duration::from_secs(1)).is_err()
    });
    User::new().run(&topics.with(&["process", "--once"])).succeeded();
    topics.publish("statistics", 0, &[Some(&statistics('b', 5)), Some(&statistics('c', 5))]);
    let report = process().failed(&["possible data loss", "recreated"]).stderr;
    user.sql(report.split('"').nth(1).unwrap());
    process().succeeded();
    assert_eq!(user.sql("table totals"), "3|3|0");
}

#[test]
fn tls_works_to_postgres_and_with_sasl_to_kafka_and_no_password_is_shown() {
    let (mut user, mut topics) = (User::new(), Topics::new());
    topics.brokers = kafka::SHARED.secure_address.clone();
    let [ours, theirs] = [&crate::harness::postgres::SHARED.service, &kafka::SHARED.service]
        .map(|service| service.dir.join("certificate.pem").display().to_string());
    let url = user.database_url.take().unwrap();
    let run = |user: &User, arguments: &[&str], password: &str| {
        let options =
            format!("security.protocol=sasl_ssl\nsasl.mechanism=PLAIN\nsasl.username=ann\nssl.ca.location={theirs}");
        let password = format!("sasl.password={password}");
        let outcome =
            user.run(&topics.with(&[arguments, &["--kafka-option", &options, "--kafka-option", &password]].concat()));
        assert!(!outcome.stderr.contains("hunter"), "{}", outcome.stderr);
        outcome
    };
    let replay = ["replay", user.write("0222/0.txt", crawl_line('a', 1, ""))];
    run(&user, &replay, "hunter3").failed(&["refuses the user name or the password"]);
    run(&user, &replay, "hunter2").succeeded();
    user.database_url = Some(url.replace("disable", &format!("verify-full&sslrootcert={theirs}")));
    run(&user, &["process", "--once"], "hunter2").failed(&["certificate"]);
    user.database_url = Some(url.replace("disable", &format!("verify-full&sslrootcert={ours}")));
    run(&user, &["process", "--once"], "hunter2").succeeded();
    assert_eq!(user.sql("table totals"), "1|1|0");
}

#[test]
fn messages_that_expired_before_the_first_read_are_mentioned() {
    let (user, topics) = (User::new(), Topics::new());
    user.replay(&topics.with(&[user.write("empty.txt", "")]));
    topics.publish("statistics", 2, &[Some(&statistics('a', 1)), Some(&statistics('b', 2))]);
    let (mut before, admin) =
        (TopicPartitionList::new(), topics.config().create::<AdminClient<DefaultClientContext>>().unwrap());
    before.add_partition_offset(&format!("{}statistics", topics.prefix), 2, Offset::Offset(1)).unwrap();
    tokio::runtime::Runtime::new().unwrap().block_on(admin.delete_records(&before, &AdminOptions::new())).unwrap();
    user.run(&topics.with(&["process", "--once"])).succeeded().said(&["up to 1 messages of", "statistics/2 expired"]);
    assert_eq!(user.sql("select videos from totals"), "1");
}

#[test]
fn a_record_with_only_an_id_and_a_date_gives_its_video_through_kafka_too() {
    let (embedded, user, topics) = (User::new(), User::new(), Topics::new());
    let table = format!("video_id,observed_at,views\n{},2024-06-03,\n{},2024-06-03,5\n", id('a'), id('b'));
    embedded.replay(&[embedded.write("bare.csv", &table)]);
    user.replay(&topics.with(&[user.write("bare.csv", &table)]));
    user.run(&topics.with(&["process", "--once"])).succeeded();
    assert_eq!(user.sql("select count(*) from videos"), "2");
    assert_same(&user.results(), &embedded.results(), "through Kafka");
}
