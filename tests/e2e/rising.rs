//! Topics, terms over time and local hits.

use serde_json::{Value, json};

use crate::harness::{User, expected};

const TOPICS: &str = "select day, region, topic, channels from topics";

/// One upload as a chart of the next day shows it. Even channels chart in the US, and odd ones in Japan.
pub fn upload(day: u32, channel: u32, number: u32, title: &str) -> Value {
    json!({
        "video_id": format!("v{day:02}c{channel:02}n{number:04}"), "title": title, "channel": format!("channel {channel}"),
        "published_at": format!("2024-06-{day:02}T10:00:00Z"), "trending_date": format!("2024-06-{:02}", day + 1),
        "country": (["US", "JP"][channel as usize % 2]), "daily_rank": channel / 2 + 1, "category": "Gaming",
        "view_count": 1000 + 10 * channel,
    })
}

/// Twenty channels with their everyday uploads.
pub fn ordinary_day(day: u32) -> String {
    let subjects = ["castle building", "garden tour", "piano practice", "街の散歩"];
    (0..20).map(|channel| format!("{}\n", upload(day, channel, 0, subjects[channel as usize % 4]))).collect()
}

/// Eight channels take up one story, in two languages and with a shared tag.
pub fn story(day: u32) -> String {
    let take = |channel| {
        let mut video = upload(day, channel, 1, ["Comet Velara", "彗星が来た"][channel as usize % 2]);
        video["tags"] = json!(["night sky"]);
        format!("{video}\n")
    };
    (0..8).map(take).collect()
}

/// Two ordinary weeks, and a story on 15 June.
pub fn news() -> String {
    (1..=15).map(ordinary_day).chain([story(15)]).collect()
}

fn with(records: String) -> User {
    let user = User::new();
    user.replay(&[user.write("news.jsonl", records)]);
    user
}

#[test]
fn a_story_of_many_channels_is_one_topic_and_one_busy_channel_is_none() {
    let busy: String = (1..30).map(|number| format!("{}\n", upload(14, 3, number, "Zebra marathon"))).collect();
    let user = with(news() + &busy);
    assert_eq!(
        user.sql(TOPICS),
        "2024-06-15|All|night sky, comet velara, 彗星|8\n2024-06-15|JP|彗星, night sky|4\n2024-06-15|US|comet velara, night sky|4"
    );
    assert_eq!(user.sql("select video_id from topics where region = 'US'"), "v15c06n0001");
    assert_eq!(user.sql("select count(*), count(distinct channel) from topic_videos where region = 'All'"), "8|8");
    user.run(&["verify"]).succeeded();
}

#[test]
fn copies_on_one_distributors_channels_score_less_than_as_many_independent_channels() {
    let take = |channel, name: &str, title| {
        let mut video = upload(15, channel, 1, title);
        video["channel"] = name.into();
        format!("{video}\n")
    };
    let countries = ["Chile", "Egypt", "France", "Ghana", "Kenya", "Korea"];
    let copies =
        (20..).zip(countries).map(|(channel, country)| take(channel, &format!("Lumen {country}"), "Iron Harbour"));
    let reports = (30..).zip(countries).map(|(channel, country)| take(channel, country, "Orvane erupts"));
    let user = with((1..=15).map(ordinary_day).chain(copies).chain(reports).collect());
    assert_eq!(user.sql("select topic, channels from topics where region = 'All'"), "orvane erupts|6\niron harbour|6");
}

#[test]
fn an_unfinished_day_shows_its_story_and_not_the_everyday_words_of_those_who_rise_early() {
    let is_early = |line: &&str| line.contains("\"JP\"");
    let morning: String =
        (ordinary_day(15) + &story(15)).lines().filter(is_early).flat_map(|line| [line, "\n"]).collect();
    let user = with((1..15).map(ordinary_day).chain([morning]).collect());
    assert_eq!(user.sql(TOPICS), "2024-06-15|All|彗星, night sky|4\n2024-06-15|JP|彗星, night sky|4");
}

#[test]
fn with_too_little_history_it_says_so() {
    let user = with((9..=15).map(ordinary_day).chain([story(15)]).collect());
    assert_eq!(user.sql(TOPICS), "");
    user.run(&["query", "topics"]).succeeded().said(&["too little history for 2024-06-15", "it has 6"]);
    user.replay(&[user.write("earlier.jsonl", ordinary_day(1))]);
    assert_eq!(user.sql("select count(*) from topics where region = 'All'"), "1");
}

#[test]
fn trend_prints_each_terms_share_side_by_side() {
    let user = with(news());
    let trend = |arguments: &[&str]| user.run(&[&["trend", "--format", "csv"], arguments].concat()).succeeded().stdout;
    assert_eq!(
        trend(&["Comet Velara", "#garden", "散歩", "omet", "day", "--from", "2024-06-14"]),
        "day,region,channels,comet velara,garden,散歩,omet,day (term)\n\
        2024-06-14,All,20,0,0.25,0.25,0,0\n2024-06-15,All,20,0.2,0.25,0.25,0,0\n"
    );
    assert_eq!(
        trend(&["night-sky", "【彗星】", "--region", "us,JP", "--day", "2024-06-15"]),
        "day,region,channels,night-sky,【彗星】\n2024-06-15,US,10,0.4,0\n2024-06-15,JP,10,0.4,0.4\n"
    );
}

#[test]
fn query_keeps_the_days_that_are_asked_for() {
    let user = with(news());
    let rows = |arguments: &[&str]| {
        expected::rows(&user.run(&[&["query", "--format", "csv"], arguments].concat()).succeeded().stdout).len()
    };
    assert_eq!(rows(&["topics", "--region", "all", "--day", "2024-06-15"]), 1);
    assert_eq!(rows(&["topics", "--to", "2024-06-14"]), 0);
    assert_eq!(rows(&["readings", "--from", "2024-06-03", "--to", "2024-06-04"]), 40);
    assert_eq!(rows(&["videos", "--day", "2024-06-15"]), 28);
    assert_eq!(rows(&["weekly_stats", "--day", "2024-06-12"]), 1);
    user.run(&["query", "top_tags", "--day", "2024-06-15"]).said(&["top_tags has no day or time"]);
    user.run(&["query", "topics", "--day", "15.6."]).said(&["write a day as"]);
}

#[test]
fn a_local_hit_is_on_one_regions_chart_and_not_on_all() {
    let user = User::new();
    let places = [("US", "ab"), ("GB", "acd"), ("JP", "ead")];
    let rows = places.iter().flat_map(|(region, videos)| {
        videos
            .chars()
            .zip(1..)
            .map(move |(video, rank)| format!("{},2024-06-03,{region},{rank},5\n", crate::harness::id(video)))
    });
    user.replay(&[user
        .write("charts.csv", format!("video_id,snapshot_date,country,daily_rank,views\n{}", String::from_iter(rows)))]);
    assert_eq!(
        user.sql("select region, rank, left(video_id, 1), chart_rank from local_hits"),
        "GB|1|c|2\nJP|1|e|1\nUS|1|b|2"
    );
}
