//! What a released version has stored opens whole.

use std::io::Read;

use nix::sys::signal::Signal;

use crate::harness::{User, assert_same, project, sample};

/// Every column of every fact, as the released schema has them.
const FACTS: &str = "select count(*), md5(string_agg(row(fingerprint, source_id, video_id, observed_at, expires_at, \
    region, on_chart, views, likes, comments, dislikes, rating, ratings, category, channel, channel_id, published_at, \
    length_seconds, size_bytes, related, text_digest)::text, '' order by fingerprint)) from facts.observations \
    union all select count(*), md5(string_agg(row(digest, title, description, tags)::text, '' order by digest)) \
    from facts.texts";
const FINGERPRINTS: &str = "select string_agg(left(fingerprint::text, 8), ' ' order by fingerprint) from ( \
    select fingerprint from facts.observations union all select fingerprint from facts.chart_positions \
    union all select fingerprint from facts.declared_languages union all select fingerprint from facts.stated_formats \
    union all select fingerprint from facts.absences union all select fingerprint from facts.channel_readings) facts";
const LOGS: &str = "select t::text from totals t union all select s::text from sources s \
    union all select s::text from source_stats s union all select r::text from rejects r";

pub fn restored(dump: &str) -> User {
    let (user, mut statements) = (User::new(), String::new());
    flate2::read::GzDecoder::new(std::fs::File::open(dump).unwrap()).read_to_string(&mut statements).unwrap();
    user.run(&["psql", "--", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", user.write("dump.sql", statements)]).succeeded();
    user
}

/// The files are read again as if their first load had been cut off, so only their facts' identity stops a doubling.
fn assert_upgrade_and_replays_change_nothing(user: &User, replay: impl Fn()) {
    let (facts, logs) = (user.sql(FACTS), user.sql(LOGS));
    user.run(&["verify"]).succeeded();
    for is_read_again in [false, true] {
        if is_read_again {
            user.sql("update facts.sources set is_complete = false where same_as is null");
        }
        replay();
        assert_eq!((user.sql(FACTS), user.sql(LOGS)), (facts.clone(), logs.clone()));
        user.run(&["verify"]).succeeded();
    }
}

#[test]
fn a_released_database_opens_with_every_fact_and_a_second_replay_doubles_nothing() {
    let file = |name: &str| project(&format!("tests/e2e/released/{name}"));
    let user = restored(&file("database.sql.gz"));
    for name in ["0222/0.txt", "USvideos.csv", "messages.jsonl"] {
        user.write(name, std::fs::read(file(name)).unwrap());
    }
    let released_results = user.results_statement();
    // The release found no language for two of its four English titles. It gave a video that was new in one region
    // its lifetime average there, although another region had read it before.
    let expected = std::fs::read_to_string(file("views.txt"))
        .unwrap()
        .replace("languages (,2,715000)\nlanguages (en,2,2660000)", "languages (en,4,3375000)")
        .replace(",,0.5719,positive", ",en,0.5719,positive")
        .replace("71.82188173330141,lifetime", "34.49724022078234,measured");
    assert_upgrade_and_replays_change_nothing(&user, || {
        user.replay(&["0222", "USvideos.csv", "messages.jsonl"]);
        let mut piped = user.start(&["replay", "-", "--date", "2007-03-01"]);
        piped.send(std::fs::read(file("piped.txt")).unwrap());
        piped.finish().succeeded();
        assert_same(&user.sql(&released_results), expected.trim_end(), "upgraded");
    });
}

#[test]
fn what_the_release_has_loaded_can_be_forgotten_by_its_path_or_its_name() {
    let file = |name: &str| project(&format!("tests/e2e/released/{name}"));
    let (user, fresh) = (restored(&file("database.sql.gz")), User::new());
    user.write("USvideos.csv", std::fs::read(file("USvideos.csv")).unwrap());
    user.replay(&["USvideos.csv", "--region", "GB"]).said(&["an earlier release has loaded USvideos.csv too"]);
    user.run(&["forget", "./USvideos.csv", "0222", "stdin"]).succeeded();
    fresh.replay(&[&file("messages.jsonl")]);
    assert_same(&user.results(), &fresh.results(), "after forgetting");
}

/// As a stopped `replay --speed` left them.
#[test]
fn facts_without_a_source_are_listed_after_the_upgrade_and_can_be_forgotten_or_claimed() {
    let file = |name: &str| project(&format!("tests/e2e/released/{name}"));
    let user = restored(&file("database.sql.gz"));
    user.sql("delete from facts.sources where name in ('0222/0.txt', 'USvideos.csv')");
    user.run(&["verify"]).succeeded().said(&["is one of 2 sources that are stored only in part"]);
    assert_eq!(user.sql("select count(*) from sources where source like 'unnamed/%'"), "2");
    user.replay(&[user.write("USvideos.csv", std::fs::read(file("USvideos.csv")).unwrap())]);
    assert_eq!(user.run(&["forget", "unnamed"]).succeeded().stdout.lines().count(), 1);
    assert_eq!(user.sql("select count(*) from readings where observed_at::date = '2007-02-22'"), "0");
    assert_eq!(user.sql("select count(*) from sources where source = 'USvideos.csv'"), "1");
    assert_eq!(user.sql("table partial_sources"), "");
}

#[test]
fn an_upgrade_that_is_killed_after_its_last_migration_is_finished_by_the_next_command() {
    let dump = project("tests/e2e/released/database.sql.gz");
    let undisturbed = restored(&dump);
    undisturbed.run(&["verify"]).succeeded();
    for next in [&["verify"][..], &["query", "totals"]] {
        let user = restored(&dump);
        user.sql(
            "create function public.hang() returns trigger language plpgsql as $$ begin perform pg_sleep(600); end $$; \
            create trigger hang before update of epoch on facts.commits execute function public.hang()",
        );
        let upgrade = user.start(&["verify"]);
        user.await_sql(
            "select count(*) from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'",
            "1",
        );
        upgrade.signal(Signal::SIGKILL);
        user.sql("drop trigger hang on facts.commits");
        user.run(next).succeeded();
        assert_same(&user.results(), &undisturbed.results(), next[0]);
    }
}

/// As after a reset of the Kafka offsets. The stream's second id is that of a repeat, which the release gave no rows.
#[test]
fn the_end_of_a_released_stream_may_come_again_and_deletes_none_of_its_facts() {
    let user = restored(&project("tests/e2e/released/database.sql.gz"));
    let stream = "from facts.sources where same_as is not null";
    user.sql(&format!("insert into facts.sources select 3, name, accepted, rejected, same_as, true {stream}"));
    let before = user.sql(FACTS);
    let ends = user.sql(&format!(
        "select json_build_object('version', 1, 'topic', 'sources', 'source', lpad(to_hex(id), 16, '0'), \
        'accepted', accepted, 'same_as', lpad(to_hex(same_as), 16, '0')) {stream}"
    ));
    user.replay(&[user.write("ends.jsonl", ends)]);
    assert_eq!(user.sql(FACTS), before);
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn so_does_a_released_database_of_real_data() {
    let user = restored(&sample("released/1153658/database.sql.gz"));
    let (results, released_results) = (user.results(), user.results_statement());
    assert_upgrade_and_replays_change_nothing(&user, || {
        user.replay(&[&sample("data/crawls/0222.zip"), &sample("data/charts/GB.zip")]);
    });
    assert_same(&without_languages(&user.sql(&released_results)), &without_languages(&results), "upgraded");
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn so_does_one_of_the_second_release_with_its_charts_and_channels() {
    let user = restored(&sample("released/74330d8/database.sql.gz"));
    let (results, released_results, fingerprints) = (user.results(), user.results_statement(), user.sql(FINGERPRINTS));
    assert!(results.contains("\nchart_positions ") && results.contains("\nchannel_history "));
    assert_upgrade_and_replays_change_nothing(&user, || {
        let files = ["data/crawls/0222.zip", "data/charts/GB.zip", "data/growth/label-channels.csv.gz"].map(sample);
        user.replay(&files.each_ref().map(String::as_str));
        assert_eq!(user.sql(FINGERPRINTS), fingerprints);
    });
    assert_same(&without_rough_figures(&user.sql(&released_results)), &without_rough_figures(&results), "upgraded");
}

#[test]
fn each_kind_of_fact_keeps_the_fingerprint_that_the_second_release_gave_it() {
    let user = User::new();
    user.replay(&[&project("tests/e2e/released/every_kind.jsonl")]);
    assert_eq!(user.sql(FINGERPRINTS), "11d47cb8 26f49ffe ae25ea91 c757c084 f8c4fc6c fd4354a1");
}

/// The release left many titles without a language, and gave a sentiment to many that are not English.
fn without_languages(results: &str) -> String {
    let whole = ["languages ", "sentiment_labels ", "top_channels (sentiment,", "video_text ", "viral_comparison "];
    let rows = results.lines().filter(|row| !whole.iter().any(|view| row.starts_with(view)));
    let ends_in_sentiment = |row: &str| row.starts_with("daily_stats ") || row.starts_with("weekly_stats ");
    rows.flat_map(|row| [row.rsplit_once(',').filter(|_| ends_in_sentiment(row)).map_or(row, |(rest, _)| rest), "\n"])
        .collect()
}

/// The release gave ages of hours to readings that are dated by their day, and compared uploads that were read at any age.
fn without_rough_figures(results: &str) -> String {
    let is_early =
        |row: &str| row.starts_with("growth ") && ["1", "3", "6", "12"].contains(&row.split(',').nth(1).unwrap());
    let is_rough =
        |row: &str| is_early(row) || row.starts_with("outperformers ") || row.starts_with("upload_performance ");
    // On these days it had a topic of everyday words, such as "luke, one, reacts".
    let is_loose = |row: &str| {
        row.starts_with("topic")
            && ["07-24", "07-25", "08-04", "08-07"].iter().any(|day| row.contains(&format!("(2025-{day},")))
    };
    results.lines().filter(|row| !is_rough(row) && !is_loose(row)).flat_map(|row| [row, "\n"]).collect()
}
