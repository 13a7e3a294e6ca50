//! While random facts come and expire, videos and channels move in and out of studies, which stay exact.

use std::collections::BTreeSet;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use tubeflow_events::Time;

use super::add;
use crate::harness::{User, assert_same};

const STUDIES: [(&str, &[&str]); 5] = [
    ("period", &["--source", "north", "--source", "s*", "--from", "2024-06-12", "--to", "2024-06-15"]),
    ("region", &["--region", "JP"]),
    ("music", &["--category", "music"]),
    ("rivals", &["--channel", "UC1", "--channel", "it's \"two\"", "--channel", "@Three"]),
    ("mixed", &["--words", "red cat", "--words", "\"sad war\"", "--region", "US,GB", "--from", "2024-06-11"]),
];

/// A message of any kind, about one of few videos and channels.
fn message(random: &mut ChaCha8Rng) -> Value {
    let video = |random: &mut ChaCha8Rng| format!("video{:06}", random.random_range(0..24));
    let text = |random: &mut ChaCha8Rng| {
        Vec::from_iter((0..3).map(|_| *["red", "cat", "sad", "war", "happy"].choose(random).unwrap())).join(" ")
    };
    let channels = [("UC1", "One"), ("UC2", "It's \"two\""), ("UC2", "Renamed"), ("UC3", "three"), ("UC4", "Four")];
    let ((channel_id, channel), region) = (channels.choose(random).unwrap(), ["US", "US", "GB", "JP"].choose(random));
    let views = random.random_range(0..2_000_000);
    let mut message = match random.random_range(0..14) {
        0..4 => json!({
            "topic": "videos", "title": text(random), "tags": [text(random)], "channel_id": channel_id, "channel": channel,
            "category": (["Music", "Gaming"].choose(random)), "published_at": "2024-06-09T10:00:00Z",
        }),
        4..8 => json!({"topic": "statistics", "views": views, "likes": views / 50, "region": region, "on_chart": true}),
        8 => json!({"topic": "links", "related": [video(random), video(random)]}),
        9 => json!({"topic": "chart_positions", "region": region, "rank": random.random_range(1..9)}),
        10 => json!({"topic": "languages", "language": "pt"}),
        11 => json!({"topic": "absences"}),
        _ => json!({"topic": "channels", "channel_id": channel_id, "channel": channel, "subscribers": views}),
    };
    if message["topic"] != "channels" {
        message["video_id"] = json!(video(random));
    }
    message["observed_at"] =
        json!(format!("2024-06-{}T{:02}:00:00Z", random.random_range(10..18), random.random_range(0..3) * 9));
    (message["version"], message["source"]) = (json!(1), json!(["north", "south", "west"].choose(random)));
    message
}

fn lines<'a>(messages: impl IntoIterator<Item = &'a Value>) -> String {
    messages.into_iter().map(|message| format!("{message}\n")).collect()
}

#[test]
fn every_kind_of_study_equals_its_twin_and_a_database_of_its_facts_while_videos_move_in_and_out() {
    let (user, mut random) = (User::new(), ChaCha8Rng::seed_from_u64(29));
    STUDIES.iter().for_each(|(name, conditions)| add(&user, name, conditions));
    let (mut replay, mut lasting) = (user.start_streaming(&["--workers", "3"]), Vec::new());
    let members = || {
        let of_study = |(name, _): (&str, _)| {
            format!(
                "select '{name}', video_id from study_{name}.videos union select '{name}', channel_key from study_{name}.channels"
            )
        };
        BTreeSet::from_iter(user.sql(&STUDIES.map(of_study).join(" union ")).lines().map(str::to_owned))
    };
    let (mut before, mut left) = (BTreeSet::new(), BTreeSet::new());
    for step in 1..=8 {
        let mut messages = Vec::from_iter((0..40).map(|_| message(&mut random)));
        lasting.extend_from_slice(&messages[15..]);
        messages[..15].iter_mut().for_each(|message| message["expires_at"] = json!(Time::now().plus(3).to_string()));
        replay.send(lines(&messages));
        user.await_sql("select accepted from sources where source = 'stdin'", &(1 + 40 * step).to_string());
        user.run(&["verify"]).succeeded();
        let now = members();
        left.extend(
            before.difference(&now).map(|member: &String| member.trim_end_matches(char::is_numeric).to_owned()),
        );
        before = now;
    }
    let expiring = "select count(*) from (select expires_at from facts.observations union all select expires_at from facts.side_facts) f";
    user.await_sql(&format!("{expiring} where expires_at is not null"), "0");
    replay.finish().succeeded();
    user.run(&["verify"]).succeeded();
    for kind in ["music|video", "rivals|video", "mixed|video"] {
        assert!(left.contains(kind), "no {kind} has left: {left:?}");
    }

    let is_in_period = |message: &Value| {
        message["source"] != "west" && ("2024-06-12".."2024-06-16").contains(&message["observed_at"].as_str().unwrap())
    };
    let about = |videos: &str| {
        let keys = user.sql(&format!(
            "select unnest(array[video_id, channel_id]) from videos where video_id in ({videos}) union ({videos})"
        ));
        move |message: &Value| {
            let key = message["video_id"].as_str().or(message["channel_id"].as_str());
            keys.lines().any(|member| Some(member) == key)
        }
    };
    let is_music = about("select video_id from videos where category = 'Music'");
    let was_in_japan = about(
        "select video_id from readings where region = 'JP' union select video_id from chart_positions where region = 'JP'",
    );
    let is_of_japan =
        |message: &Value| was_in_japan(message) && (message["region"].is_null() || message["region"] == "JP");
    for (study, has) in
        [("period", &is_in_period as &dyn Fn(&Value) -> bool), ("music", &is_music), ("region", &is_of_japan)]
    {
        let alone = User::new();
        alone.replay(&[alone.write("part.jsonl", lines(lasting.iter().filter(|message| has(message))))]);
        assert_same(&user.in_study(study).results(), &alone.results(), study);
    }
}

#[test]
fn verify_finds_a_wrong_row_and_a_wrong_member_of_a_study_and_repairs_them() {
    let (user, mut random) = (User::new(), ChaCha8Rng::seed_from_u64(1));
    user.replay(&[user.write("all.jsonl", lines(&Vec::from_iter((0..200).map(|_| message(&mut random)))))]);
    add(&user, "music", &["--category", "Music"]);
    let whole = user.results();
    for (damage, mention) in [
        ("update tubeflow_music_results.category_sums set videos = 99", "study music, category_sums"),
        ("delete from tubeflow_music_facts.member_videos", "study music, view readings"),
    ] {
        user.sql(damage);
        user.run(&["verify", "--study", "all"]).succeeded();
        assert!(user.run(&["verify", "--study", "music"]).failed(&["differ"]).stdout.contains(mention));
        user.run(&["verify", "--repair"]).succeeded();
    }
    assert_same(&user.results(), &whole, "the whole");
}
