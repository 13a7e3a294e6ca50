//! The view `alerts`: what is told, and that it is told once.

use serde_json::{Value, json};
use tubeflow_events::Time;

use crate::harness::User;
use crate::rising::{news, ordinary_day, story, upload};

const ALERTS: &str = "select at::date, kind, subject from alerts order by id";
const COMET: &str = "2024-06-16|rising_topic|Comet Velara";

#[test]
fn a_story_is_told_once_across_regions_days_and_restarts() {
    let (paced, stepwise) = (User::new(), User::new());
    let later = [16, 17].map(|day| ordinary_day(day) + &story(day));
    paced.replay(&[paced.write("all.jsonl", news() + &later.concat()), "--speed", "1y/ms"]);
    assert_eq!(paced.sql(ALERTS), COMET);
    for (name, records) in [("15", &news()), ("16", &later[0]), ("17", &later[1]), ("17", &later[1])] {
        stepwise.replay(&[stepwise.write(&format!("{name}.jsonl"), records)]);
        assert_eq!(stepwise.sql(ALERTS), COMET);
    }
    assert!(stepwise.sql("select summary from alerts").contains("8 channels took this up on 2024-06-15"));
    stepwise.run(&["forget", "15.jsonl"]).succeeded();
    assert_eq!(stepwise.sql(ALERTS), "");
}

/// Ten videos in each of two regions. On 12 June, those of `faster` gain this many times their usual views.
fn charts(faster: impl Fn(u32) -> i64, newcomer: Option<i64>) -> String {
    let mut rows = String::from("video_id,trending_date,country,category,published_at,title,views\n");
    for (day, region) in (1..=12).flat_map(|day| ["US", "GB"].map(|region| (day, region))) {
        for video in 0..10 {
            let usual = 240 * (1 + i64::from(video).pow(2));
            let views = usual * (day - 1) + usual * if day == 12 { faster(video) } else { 1 };
            rows += &format!("video{video:06},2024-06-{day:02},{region},Music,2024-05-31,Song {video},{views}\n");
        }
        rows.extend(
            newcomer
                .filter(|_| day == 12)
                .map(|views| format!("newcomer000,2024-06-12,{region},Music,2024-06-11,Newcomer,{views}\n")),
        );
    }
    rows
}

#[test]
fn videos_are_judged_against_what_is_usual_for_their_list() {
    let leader_stays_ahead = |video| if video == 9 { 100 } else { 1 };
    for (table, sensitivity, expected) in [
        (charts(|_| 1, Some(30_000)), "1", ""),
        (charts(|_| 1, Some(30_000)), "4", "2024-06-12|new_leader|Newcomer"),
        (charts(|_| 1, Some(300_000)), "1", "2024-06-12|new_leader|Newcomer"),
        (charts(|_| 1, Some(300_000)), "0", ""),
        (charts(leader_stays_ahead, Some(300_000)), "1", "2024-06-12|breakout|Newcomer"),
        (charts(|_| 10, None), "1", "2024-06-12|surge|all videos in GB"),
    ] {
        let user = User::new();
        user.replay(&[user.write("charts.csv", table), "--speed", "1y/ms", "--alert-sensitivity", sensitivity]);
        assert_eq!(user.sql(ALERTS), expected);
    }
}

#[test]
fn a_watched_channel_gives_each_upload_and_a_watched_term_only_news() {
    let user = User::new();
    let mentions = [5, 6, 13].map(|day| format!("{}\n", upload(day, 30, 1, "The O'Neil 100% rule")));
    let records: String = (1..=14).map(ordinary_day).chain(mentions).collect();
    let watches = ["--alert-on", "CHANNEL 30", "--alert-on", "o'neil", "--alert-on", "garden, tour"];
    user.replay(&[&[user.write("all.jsonl", records), "--speed", "1y/ms"], &watches[..]].concat());
    assert_eq!(
        user.sql("select subject, string_agg(to_char(at, 'DD'), ' ' order by at), min(kind) from alerts group by 1 order by 1"),
        "channel 30|06 07 14|watched\no'neil|06 14|watched"
    );
}

#[test]
fn a_watched_term_is_no_news_on_its_first_run_in_stuffed_tags_or_in_its_own_channels_upload() {
    let user = User::new();
    let tagged = |channel, tag: &str, others: u32| {
        let mut video = upload(14, channel, 1, "Lunch");
        video["tags"] = json!(Vec::from_iter((0..others).map(|number| format!("tag{number}")).chain([tag.into()])));
        format!("{video}\n")
    };
    // As in a first poll, the earlier days have only a few of their uploads.
    let earlier = (1..=13).map(|day| ordinary_day(day).lines().take(4).map(|line| format!("{line}\n")).collect());
    let today = [
        tagged(1, "stuffed", 30),
        tagged(2, "tidy", 3),
        tagged(3, "twice", 30),
        tagged(4, "twice", 30),
        ordinary_day(14),
    ];
    let records: String =
        earlier.chain(today).chain([format!("{}\n", upload(14, 31, 1, "Channel 31 is back"))]).collect();
    let watches = ["garden tour", "stuffed", "tidy", "twice", "channel 31", "views_per_hour > 500000"]
        .map(|text| format!("--alert-on={text}"));
    let outcome =
        user.replay(&[&[user.write("all.jsonl", records)], &watches.each_ref().map(String::as_str)[..]].concat());
    assert_eq!(outcome.said(&["\"views_per_hour > 500000\" as words"]).stderr.matches("tubeflow rule add").count(), 1);
    assert_eq!(
        user.sql("select string_agg(subject, ', ' order by subject) from alerts where kind = 'watched'"),
        "channel 31, tidy, twice"
    );
}

#[test]
fn a_region_with_much_newer_data_silences_no_other() {
    let user = User::new();
    user.replay(&[user.write("FR.csv", "video_id,trending_date,views\naaaaaaaaaaa,2025-06-01,5\n")]);
    user.replay(&[user.write("news.jsonl", news()), "--alert-on", "comet"]);
    assert_eq!(user.sql(ALERTS), format!("2024-06-16|watched|comet\n{COMET}"));
}

#[test]
fn the_text_of_an_alert_expires_with_the_polled_text_that_it_quotes() {
    let user = User::new();
    let mut replay = user.start_streaming(&["--alert-on", "secret"]);
    let message = |topic: &str, mut fields: Value| {
        let common = json!({
            "version": 1, "topic": topic, "source": "poller", "video_id": "aaaaaaaaaaa",
            "observed_at": "2024-06-03T12:00:00Z", "expires_at": Time::now().plus(10).to_string(),
        });
        fields.as_object_mut().unwrap().extend(common.as_object().unwrap().clone());
        format!("{fields}\n")
    };
    replay.send(
        message("videos", json!({"title": "A secret plan", "published_at": "2024-06-03T00:00:00Z"}))
            + &message("languages", json!({"language": "en"}))
            + &message("statistics", json!({"views": 5})),
    );
    user.await_sql("select summary like '%A secret plan%' from alerts", "t");
    user.await_sql("select subject, summary from alerts", "aaaaaaaaaaa|Its text was polled, and has expired.");
    assert_eq!(
        user.sql("select a::text like '%plan%', (select count(*) from facts.declared_languages) from facts.alerts a"),
        "f|0"
    );
    replay.finish().succeeded();
}

#[test]
fn old_alerts_and_trend_events_go_only_if_a_time_to_keep_them_is_given() {
    let user = User::new();
    user.replay(&[user.write("news.jsonl", crate::rising::news()), "--speed", "50d/s"]);
    user.sql("update facts.alerts set recorded_at = now() - interval '9 days'");
    user.sql("update facts.trend_events set recorded_at = now() - interval '9 days' where id % 2 = 0");
    let left = "select count(*) filter (where recorded_at < now() - interval '8 days') > 0, count(*) > 0 from";
    let left = format!("({left} facts.trend_events) union all ({left} facts.alerts)");
    let later = |name, day| user.write(name, crate::rising::ordinary_day(day));
    user.replay(&[later("a.jsonl", 25)]);
    assert_eq!(user.sql(&left), "t|t\nt|t");
    user.replay(&[later("b.jsonl", 26), "--keep-events-days", "7"]);
    assert_eq!(user.sql(&left), "f|t\nf|f");
}

/// The usual charts, in which one of the slow videos has these views on 12 June.
fn correction(views: i64) -> String {
    format!("video_id,trending_date,country,views\nvideo000003,2024-06-12,US,{views}\n")
}

#[test]
fn an_alert_goes_with_the_file_that_raised_it_though_other_files_have_its_video() {
    // By the time of the second `forget`, the alert's day is no longer the newest.
    for later in ["", "video000009,2024-06-20,US,400000\n"] {
        let user = User::new();
        user.replay(&[user.write("charts.csv", charts(|_| 1, None)), user.write("wrong.csv", correction(900_000))]);
        assert_eq!(user.sql(ALERTS), "2024-06-12|new_leader|Song 3");
        user.replay(&[user.write("later.csv", format!("video_id,trending_date,country,views\n{later}"))]);
        user.run(&["forget", "wrong.csv"]).succeeded();
        assert_eq!(user.sql(ALERTS), "");
    }
}

#[test]
fn an_alert_that_the_remaining_facts_support_stays_and_has_their_figures() {
    let (user, expected) = (User::new(), User::new());
    let summary = "select id, summary from alerts";
    for user in [&user, &expected] {
        user.write("in/charts.csv", charts(|_| 1, None));
        user.write("in/true.csv", correction(70_000));
    }
    user.write("in/copy.csv", correction(70_000) + "\n");
    user.write("in/wrong.csv", correction(900_000));
    for user in [&user, &expected] {
        user.replay(&["in", "--alert-sensitivity", "4"]);
    }
    assert!(expected.sql(summary).contains("Song 3") && user.sql(summary) != expected.sql(summary));
    for file in ["in/wrong.csv", "in/copy.csv"] {
        user.run(&["forget", file]).succeeded();
        assert_eq!(user.sql(summary), expected.sql(summary));
    }
}

#[test]
fn a_topic_and_a_watched_term_go_with_the_file_that_gave_their_titles() {
    let user = User::new();
    let everyday = story(15)
        .replace("Comet Velara", "garden tour")
        .replace("彗星が来た", "piano practice")
        .replace("night sky", "");
    user.write("in/true.jsonl", String::from_iter((1..=15).map(ordinary_day)) + &everyday);
    user.write("in/wrong.jsonl", story(15).replace("2024-06-16", "2024-06-16T01:00:00Z"));
    user.replay(&["in", "--alert-on", "velara"]);
    assert_eq!(user.sql("select string_agg(kind, ' ' order by id) from alerts"), "watched rising_topic");
    user.run(&["forget", "in/wrong.jsonl"]).succeeded();
    assert_eq!(user.sql(ALERTS), "");
}

#[test]
fn within_a_day_a_change_has_its_own_region_and_videos_judged_and_nothing_else() {
    let user = User::new();
    user.replay(&[user.write("charts.csv", charts(|_| 1, None))]);
    let mut replay = user.start_streaming(&["--alert-on", "encore"]);
    let mut send = |topic: &str, video: u32, fields: &str| {
        let about = format!(r#""video_id":"video{video:06}","observed_at":"2024-06-12T00:00:00Z""#);
        replay.send(format!(r#"{{"version":1,"source":"live","topic":"{topic}",{about},{fields}}}"#) + "\n");
    };
    let told = "select string_agg(kind || ' ' || region, ', ' order by id) from alerts";
    // A speed is worldwide, so each of these is in one region alone.
    for newcomer in [30, 40] {
        send("videos", newcomer, r#""published_at":"2024-06-11T00:00:00Z""#);
    }
    send("statistics", 30, r#""region":"US","views":900000"#);
    user.await_sql(told, "new_leader US");
    // A story without its alert would be told again if its region were judged.
    user.sql("delete from facts.alerts");
    send("statistics", 40, r#""region":"GB","views":900000"#);
    user.await_sql(told, "new_leader GB");
    send("videos", 5, r#""title":"Song 5","published_at":"2024-06-11T00:00:00Z""#);
    user.await_sql("select published_at::date from videos where title = 'Song 5'", "2024-06-11");
    // New tags change no result that has a region.
    send("videos", 5, r#""title":"Song 5!","tags":["encore"]"#);
    user.await_sql("select count(*) from alerts where kind = 'watched'", "1");
    replay.finish().succeeded();
}

#[test]
fn an_upload_is_judged_again_when_only_an_earlier_one_of_its_channel_changes() {
    let user = User::new();
    let row = |number: u32, views: u32| format!("upload{number:05},UCann,2024-06-0{number},2024-06-09,{views}\n");
    let header = "video_id,channel_id,published_at,observed_at,view_count\n";
    user.replay(&[user.write(
        "a.csv",
        header.to_owned() + &String::from_iter([2, 3, 4, 5].map(|number| row(number, 100))) + &row(8, 9000),
    )]);
    let mut replay = user.start(&["replay", "-"]);
    replay.send(header.to_owned() + "other000000,UCbo,2024-06-01,2024-06-09,5\n");
    user.await_sql("select count(*) from facts.announced where video_id = 'other000000'", "2");
    assert_eq!(user.sql(ALERTS), "");
    replay.send(row(1, 100));
    user.await_sql(ALERTS, "2024-06-09|outperformer|upload00008");
    replay.finish().succeeded();
}
