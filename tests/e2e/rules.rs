//! Rules: alerts on a user's own conditions.

mod guards;
mod ready;

use nix::sys::signal::Signal;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use serde_json::json;
use tubeflow_events::Time;

use crate::faults::{pause, setting};
use crate::harness::{Outcome, User, id, wait_until};

pub const HEADER: &str = "video_id,date,country,category,published_at,title,channel,views\n";
/// A video is among its rows while its views are odd.
pub const ODD: &str = "select video_id, title, views from videos where views % 2 = 1";

pub fn row(letter: char, day: u32, views: u32) -> String {
    format!("{},2024-06-{day:02},DE,Music,2024-05-31,Song {letter},Ann,{views}\n", id(letter))
}

#[track_caller]
pub fn add(user: &User, name: &str, definition: &[&str]) -> Outcome {
    user.run(&[&["rule", "add", name], definition].concat()).succeeded()
}

/// The day and the video's letter of each alert of a rule.
fn told(rule: &str) -> String {
    let alerts = format!("alerts where (kind, subject) = ('rule', '{rule}')");
    format!("select coalesce(string_agg(to_char(at, 'FMDD') || left(video_id, 1), ' ' order by id), '') from {alerts}")
}

#[test]
fn rows_that_are_there_raise_nothing_and_each_new_key_raises_one_alert_that_the_run_prints() {
    let user = User::new();
    user.replay(&[user.write("1.csv", [HEADER, &row('a', 1, 1), &row('b', 1, 2)].concat())]);
    let added = add(&user, "odd", &[&format!("{ODD}; -- a remark")]).said(&["raise nothing: 1"]);
    assert!(added.stdout.contains("video_id aaaaaaaaaaa, “Song a”, views 1"), "{}", added.stdout);
    add(&user, "odd", &[ODD]);
    user.run(&["rule", "add", "odd", "select 1"]).failed(&["another rule is called odd", "rule drop odd"]);
    add(&user, "keyed", &["select 'Big!' as summary, 'DE' as region, category, views > 4 as key from videos"]);
    add(&user, "bare", &["select video_id from videos where views = 5"]);

    let second = [HEADER, &row('a', 2, 3), &row('b', 2, 5)].concat();
    user.replay(&[user.write("2.csv", second)])
        .said(&["alert of 2024-06-02, odd: video_id bbbbbbbbbbb, “Song b”, views 5"]);
    assert_eq!(
        user.sql(
            "select subject, summary, region, category, video_id, page from alerts where kind = 'rule' order by 1"
        ),
        "bare|“Song b”, video_id bbbbbbbbbbb|All|All|bbbbbbbbbbb|?page=video&var-video=bbbbbbbbbbb\n\
        keyed|Big!|DE|Music||?page=overview\n\
        odd|video_id bbbbbbbbbbb, “Song b”, views 5|All|All|bbbbbbbbbbb|?page=video&var-video=bbbbbbbbbbb"
    );
    assert!(!user.replay(&[user.write("3.csv", [HEADER, &row('b', 3, 7)].concat())]).stderr.contains("alert of"));
    let tested = user.run(&["rule", "test", "odd", "--format", "csv"]).succeeded().stdout;
    assert_eq!(tested.lines().count(), 3);
    assert_eq!(tested, user.run(&["rule", "test", ODD, "--format", "csv"]).succeeded().stdout);
    assert!(user.run(&["rule", "list", "--format", "csv"]).succeeded().stdout.contains("\nodd,ok,2,1,"));

    user.run(&["rule", "drop", "odd"]).succeeded();
    user.run(&["rule", "drop", "odd"]).failed(&["no rule is called odd"]);
    user.replay(&[user.write("4.csv", [HEADER, &row('c', 4, 1)].concat())]);
    assert_eq!(user.sql(&told("odd")), "2b");
}

#[test]
fn a_corrected_file_raises_its_alert_again_also_for_a_rule_that_needs_most_of_its_time() {
    let user = User::new();
    add(
        &user,
        "odd",
        &[&format!("{ODD} and pg_sleep(case views when 3 then 1.6 else 0 end)::text = ''"), "--time-limit", "3s"],
    );
    user.replay(&[user.write("wrong.csv", [HEADER, &row('a', 1, 3)].concat())]).said(&["views 3"]);
    user.run(&["forget", "wrong.csv"]).succeeded();
    user.replay(&[user.write("right.csv", [HEADER, &row('a', 1, 5)].concat())]);
    assert_eq!(user.sql("select summary like '%views 5' from alerts"), "t");
}

/// The video `a` is odd on days 1, 3, 5 and so on.
fn flickering(days: u32) -> String {
    (1..=days).fold(HEADER.to_owned(), |table, day| table + &row('a', day, day))
}

#[test]
fn each_step_is_looked_at_and_a_key_that_flickers_is_told_once_in_its_quiet_time() {
    let user = User::new();
    add(&user, "always", &[ODD, "--quiet", "0"]);
    add(&user, "seldom", &[ODD, "--quiet", "5d"]);
    user.replay(&[user.write("all.csv", flickering(10)), "--speed", "1y/ms"]);
    assert_eq!([user.sql(&told("always")), user.sql(&told("seldom"))], ["1a 3a 5a 7a 9a", "1a 7a"]);
}

#[test]
fn no_kill_loses_or_repeats_an_alert_of_a_rule() {
    let (user, mut random) = (User::new(), ChaCha8Rng::seed_from_u64(setting("TUBEFLOW_SEED", 1) as u64));
    // It is slow enough for most kills to fall between a commit and the end of its look.
    add(&user, "odd", &[&format!("{ODD} and (select pg_sleep(0.05))::text = ''"), "--quiet", "0"]);
    let replay = ["replay", user.write("all.csv", flickering(30)), "--speed", "1y/ms"];
    let alerts = || user.sql("select count(*) from alerts where kind = 'rule'").parse::<usize>().unwrap();
    for _ in 0..setting("TUBEFLOW_FAULTS", 6) {
        let (before, mut running) = (alerts(), user.start(&replay));
        wait_until("it has got further", || alerts() > before || !running.is_running());
        pause(&mut random, 150);
        if running.is_running() {
            running.signal(Signal::SIGKILL);
        }
    }
    user.run(&replay).succeeded();
    assert_eq!(user.sql(&told("odd")), Vec::from_iter((1..30).step_by(2).map(|day| format!("{day}a"))).join(" "));
}

#[test]
fn a_running_pipeline_takes_up_a_rule_and_looks_only_at_those_whose_views_have_changed() {
    let user = User::with_private_database();
    let mut pipeline = user.start(&["replay", "-"]);
    pipeline.send([HEADER, &row('a', 1, 2)].concat());
    user.await_sql("select count(*) from videos", "1");
    user.run(&["study", "add", "fr", "--region", "FR"]).succeeded();
    add(&user, "odd", &[ODD]);
    add(&user, "degrees", &["select degree from degree_distribution"]);
    add(&user, "french", &["select category from category_stats", "--study", "fr"]);
    let looks = "select string_agg(looks::text, ' ' order by name) from rules where name <> 'odd'";
    user.await_sql("select min(looks) > 0 from rules", "t");
    // The end of a hand-over waits for a look.
    user.replay(&[user.write("b.csv", [HEADER, &row('b', 1, 3)].concat())])
        .said(&["handed to it", "odd: video_id bbbbbbbbbbb"]);
    for name in ["one", "two"] {
        user.replay(&["b.csv", "--rules", user.write("rules.sql", format!("-- rule: {name}\nselect 1"))]);
    }
    assert_eq!(user.sql("select count(*) from rules where is_from_file"), "2", "a guest drops no rule");
    let before = user.sql(looks);
    pipeline.send(row('a', 2, 5));
    user.await_sql(&told("odd"), "1b 2a");
    assert_eq!(user.sql(looks), before);
    pipeline.send(row('c', 2, 2).replace("DE", "FR"));
    user.await_sql(
        "select summary, page from alerts where subject = 'french'",
        "category Music|?page=overview&var-study=fr",
    );
    user.run(&["study", "drop", "fr"]).succeeded();
    pipeline.send(row('a', 3, 6));
    pipeline.await_log("the rule french raises nothing for now");
    pipeline.finish().succeeded();
}

#[test]
fn a_half_loaded_backlog_is_not_looked_at_even_after_a_kill() {
    let user = User::new();
    add(&user, "odd", &[ODD]);
    let source = |loading| {
        json!({"version": 1, "topic": "sources", "source": "load", "accepted": 1, "loading": loading}).to_string()
    };
    let reading = |views: u32| {
        let at = format!("2024-06-0{views}T00:00:00Z");
        json!({"version": 1, "topic": "statistics", "source": "load", "video_id": id('a'), "observed_at": at, "views": views}).to_string()
    };
    let topics = crate::harness::kafka::Topics::new();
    let mut process = user.start(&topics.with(&["process"]));
    process.await_log("reading from");
    topics.publish("sources", 0, &[Some(&source(true))]);
    user.await_sql("select count(*) from sources where source = 'load'", "1");
    topics.publish("statistics", 0, &[Some(&reading(1))]);
    user.await_sql("select views from videos", "1");
    process.signal(Signal::SIGKILL);
    topics.publish("statistics", 0, &[Some(&reading(2))]);
    topics.publish("sources", 0, &[Some(&source(false))]);
    user.run(&topics.with(&["process", "--once"])).succeeded();
    assert_eq!(user.sql("select keys, alerts, (select views from videos) from rules"), "0|0|2");
}

#[test]
fn a_rule_on_what_is_computed_in_the_background_is_looked_at_without_a_commit() {
    let user = User::new();
    let mut pipeline = user.start(&["replay", "-", "--date", "2007-02-22"]);
    pipeline.send(crate::harness::crawl_line('a', 1, "b"));
    user.await_sql("select count(*) from links", "1");
    add(&user, "shape", &["select scope from network_shape where scope = 'all'"]);
    user.await_sql("select looks > 0 from rules", "t");
    user.run(&["communities"]).succeeded();
    user.await_sql("select summary from alerts", "scope all");
    pipeline.finish().succeeded();
}

#[test]
fn the_text_of_a_rules_alert_expires_with_what_was_polled() {
    let user = User::new();
    add(&user, "titles", &["select title from videos where title is not null"]);
    let mut replay = user.start_streaming(&[]);
    let message = json!({
        "version": 1, "topic": "videos", "source": "poller", "video_id": id('b'), "title": "A secret plan",
        "observed_at": "2024-06-03T12:00:00Z", "expires_at": Time::now().plus(6).to_string(),
    });
    replay.send(format!("{message}\n"));
    replay.await_log("titles: “A secret plan”");
    user.await_sql("select subject, summary from alerts", "titles|Its text was polled, and has expired.");
    assert_eq!(user.sql("select count(*) from facts.rule_keys k where k::text like '%plan%'"), "0");
    replay.finish().succeeded();
}

#[test]
fn a_file_of_rules_is_followed_while_the_pipeline_runs_and_a_wrong_one_changes_nothing() {
    let user = User::new();
    add(&user, "by_hand", &["select 1"]);
    let first = format!(
        "\u{feff}-- Mine.\r\n\r\n-- rule: odd --quiet 0\r\n{ODD};\r\n\r\n-- Next.\r\n--Rule: fast --above views 9 --channel 'Ann'\r\n"
    );
    let (file, names) = (user.write("rules.sql", first), "select string_agg(name, ' ' order by name) from rules");
    let mut pipeline = user.start(&["replay", "-", "--rules", file]);
    pipeline.send([HEADER, &row('a', 1, 11)].concat());
    user.await_sql("select string_agg(subject, ' ' order by subject) from alerts", "fast odd");
    user.write(file, format!("-- rule: odd --quiet 0\n{ODD}\n-- rule: new\nselect nothing from videos"));
    pipeline.await_log("the rules stay as they were");
    assert!(pipeline.log().contains("line 3 of rules.sql") && pipeline.log().contains("\"nothing\" does not exist"));
    assert_eq!(user.sql(names), "by_hand fast odd");
    user.write(file, format!("-- rule: odd --quiet 0\n{ODD}\n-- rule: new --new-leader"));
    user.await_sql(names, "by_hand new odd");
    assert_eq!(user.sql("select alerts from rules where name = 'odd'"), "1", "an unchanged rule keeps its state");
    pipeline.finish().succeeded();
    for (text, cause) in [
        ("select 1", "belongs to no rule"),
        ("-- rule: by_hand --new-leader", "another rule is called by_hand"),
        ("-- rule: a --quiet soon\nselect 1", "write a time as"),
        ("-- rule: a\n", "either a SELECT or a ready rule"),
        ("-- rule: a --new-leader\n-- rule: a --new-leader", "line 1 has the name a too"),
    ] {
        user.run(&["replay", "-", "--rules", user.write(file, text)]).failed(&["of rules.sql", cause]);
    }
}
