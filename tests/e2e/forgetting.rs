use crate::harness::kafka::Topics;
use crate::harness::{Running, User, assert_same, crawl_line, gzip, id, zip};

/// The logs that follow the sources, and all that is stored.
const STORED: &str = "select t::text from totals t union all select s::text from sources s \
    union all select s::text from source_stats s union all select r::text from rejects r \
    union all select count(*)::text from facts.observations union all select count(*)::text from facts.texts \
    union all select count(*)::text from facts.chart_positions";

fn table(rows: &[(char, &str, i64)]) -> String {
    let row = |&(letter, date, views): &(char, &str, i64)| {
        format!("{},{date},Title {views},{views},1,youtu.be/{}\n", id(letter), id('z'))
    };
    format!("video_id,trending_date,title,views,rank,description\n{}", rows.iter().map(row).collect::<String>())
}

fn user_with_files() -> User {
    let user = User::new();
    user.write("keep/US.csv", table(&[('a', "2024-06-01", 10), ('b', "2024-06-02", 20)]));
    user.write("keep/0222/0.txt", crawl_line('a', 1, "bc"));
    user.write(
        "wrong/US.csv",
        table(&[('b', "2024-06-02", 20), ('a', "2025-06-01", 99), ('c', "never", 5), ('d', "2024-06-02", 7)]),
    );
    user.write("wrong/0301.zip", zip(&[("0.txt", crawl_line('a', 2, "xy").as_bytes())]));
    user
}

#[test]
fn the_results_are_as_if_the_forgotten_files_had_never_been_loaded() {
    let (user, expected) = (user_with_files(), user_with_files());
    expected.replay(&["keep"]);
    user.replay(&["wrong", "keep"]);
    user.run(&["communities"]).succeeded();
    let (before, epoch) = (user.results() + &user.sql(STORED), user.sql("select epoch + 1 from status"));

    let dry = user.run(&["forget", "wrong", "--dry-run"]).succeeded().stdout;
    assert_eq!(
        dry,
        "would forget wrong/0301.zip/0.txt: 1 fact, 0 rejects\nwould forget wrong/US.csv: 6 facts, 1 reject\n"
    );
    user.run(&["forget", "wrong", "typo.csv"]).failed(&["typo.csv", "nothing is forgotten", "query sources"]);
    assert_same(&(user.results() + &user.sql(STORED)), &before, "after a dry run and a typo");

    user.run(&["forget", "wrong"]).succeeded();
    assert_same(&user.results(), &expected.results(), "after forgetting");
    assert_eq!(user.sql(STORED), expected.sql(STORED));
    assert_eq!(user.sql("select epoch from status"), epoch, "it takes one commit");
    user.run(&["verify"]).succeeded();
    user.replay(&["keep"]);
    assert_eq!(user.sql("select count(*) from trend_events"), "0");
}

#[test]
fn a_file_is_found_by_its_content_whatever_its_flags_and_can_then_be_replayed() {
    let user = User::new();
    let file = user.write("t.csv", format!("video_id,views\n{},5\n", id('a')));
    for date in ["2024-01-01", "2024-01-02"] {
        user.replay(&[file, "--date", date]);
    }
    let moved = user.write("elsewhere/renamed.gz", gzip(std::fs::read(user.path(file)).unwrap()));
    user.run(&["forget", moved]).succeeded();
    assert_eq!(user.sql("table totals"), "0|0|0");
    user.replay(&[file, "--date", "2024-01-01", "--region", "GB"]);
    assert_eq!(user.sql("select observed_at::date, region from readings"), "2024-01-01|GB");
}

#[test]
fn of_files_with_one_content_or_one_name_only_the_one_that_is_meant_goes() {
    let (user, content) = (User::new(), |views| format!("video_id,views\n{},{views}\n", id('a')));
    user.replay(&[user.write("2024-01-01.csv", content(5)), user.write("2024-01-02.csv", content(5))]);
    user.run(&["forget", user.write("copy.csv", content(5))]).failed(&["nothing is forgotten"]);
    user.run(&["forget", "2024-01-02.csv"]).succeeded();
    user.run(&["forget", "2024-01-02.csv"]).failed(&["nothing is forgotten"]);
    assert_eq!(user.sql("select observed_at::date from readings"), "2024-01-01");

    user.replay(&[user.write("2024-01-01.csv", content(6))]);
    user.run(&["forget", "2024-01-01.csv"]).succeeded().said(&["other content, which stays"]);
    assert_eq!(user.sql("select views from readings"), "5");
    // The file has been edited since that load, so only its name is left to go by.
    user.run(&["forget", "2024-01-01.csv"]).succeeded();
    assert_eq!(user.sql("table totals"), "0|0|0");
}

#[test]
fn a_folder_takes_its_deleted_files_too_but_another_folder_of_that_name_takes_nothing() {
    let user = user_with_files();
    user.replay(&["wrong"]);
    user.write("elsewhere/wrong/other.csv", table(&[('q', "2024-06-01", 1)]));
    for argument in [".", "wrong"] {
        let mut command = user.command(&["forget", argument]);
        command.current_dir(user.path("elsewhere"));
        Running::start(command).finish().failed(&["nothing is forgotten"]);
    }
    std::fs::remove_file(user.path("wrong/US.csv")).unwrap();
    user.run(&["forget", "--dry-run", user.path("wrong/US.csv").to_str().unwrap()]).succeeded();
    user.run(&["forget", "wrong/"]).succeeded();
    assert_eq!(user.sql("select count(*) from sources"), "0");
}

#[test]
fn a_stream_and_another_programs_source_are_forgotten_by_name() {
    let user = User::new();
    for _ in 0..2 {
        let mut piped = user.start(&["replay", "-", "--date", "2007-02-22"]);
        piped.send(crawl_line('a', 1, "b"));
        piped.finish().succeeded();
    }
    let message = format!(
        r#"{{"version":1,"topic":"statistics","source":"scraper","video_id":"{}","observed_at":"2024-06-03T00:00:00Z","views":9}}"#,
        id('b')
    );
    user.replay(&[user.write("messages.jsonl", message)]);
    user.run(&["forget", "."]).succeeded().said(&["messages.jsonl has no facts of its own"]);
    assert_eq!(user.sql("table totals"), "2|2|0");
    user.run(&["forget", "stdin", "scraper"]).succeeded();
    assert_eq!(user.sql("select count(*), (select count(*) from facts.sources) from videos"), "0|0");
}

#[test]
fn with_kafka_it_needs_the_processor_stopped_and_the_old_messages_stay_forgotten() {
    let (user, topics) = (user_with_files(), Topics::new());
    user.replay(&topics.with(&["wrong/US.csv", "keep/0222"]));
    let processor = user.start(&topics.with(&["process"]));
    user.await_sql(
        "select *, (select count(*) from chart_positions), (select count(*) from sources) from totals",
        "3|4|1|3|2",
    );
    user.run(&["forget", "wrong/US.csv"]).failed(&["another pipeline"]);
    user.run(&["forget", "wrong/US.csv", "--dry-run"]).succeeded();
    processor.signal(nix::sys::signal::Signal::SIGTERM).succeeded();

    user.run(&topics.with(&["process", "--once"])).succeeded();
    user.run(&["forget", user.write("copy.csv", std::fs::read(user.path("wrong/US.csv")).unwrap())]).succeeded();
    user.run(&topics.with(&["process", "--once"])).succeeded();
    assert_eq!(user.sql("table totals"), "1|1|0");
    user.replay(&topics.with(&["wrong/US.csv"]));
    user.run(&topics.with(&["process", "--once"])).succeeded();
    assert_eq!(user.sql("table totals"), "3|4|1");
}
