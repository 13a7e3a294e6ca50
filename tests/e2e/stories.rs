//! Stories, their addresses, and how videos spread between regions.

use serde_json::json;

use crate::harness::{User, id};
use crate::page_answers::Visit;
use crate::rising::{ordinary_day, upload};

const STORIES: &str =
    "select label, to_char(first_day, 'DD'), to_char(last_day, 'DD'), channels from stories order by first_day, label";

/// These channels publish one title on a day. `number` tells a channel's uploads of one day apart.
pub fn takes(day: u32, channels: impl IntoIterator<Item = u32>, number: u32, title: &str) -> String {
    channels.into_iter().map(|channel| format!("{}\n", upload(day, channel, number, title))).collect()
}

pub fn after_ordinary_days(last_day: u32, news: &[String]) -> String {
    String::from_iter((1..=last_day).map(ordinary_day)) + &news.concat()
}

fn with(last_day: u32, news: &[String]) -> User {
    let user = User::new();
    user.replay(&[user.write("news.jsonl", after_ordinary_days(last_day, news))]);
    user.run(&["verify"]).succeeded();
    user
}

#[test]
fn the_topics_of_several_days_regions_and_languages_are_one_story_with_a_name_from_its_titles() {
    let user = with(
        16,
        &[
            takes(14, 0..4, 1, "Moon Farm: The Last Harvest | Official Trailer"),
            takes(15, 0..6, 1, "MOON FARM: THE LAST HARVEST 😱 (reaction)"),
            takes(15, 6..12, 1, "Review - Moon Farm: The Last Harvest"),
            takes(16, 12..19, 1, "Moon Farm: The Last Harvest secrets"),
            takes(10, [0, 2, 4, 6], 1, "King Aurelian abdicates"),
            takes(10, [1, 3, 5], 1, "Rey Aureliano"),
        ],
    );
    assert_eq!(user.sql(STORIES), "King Aurelian abdicates|10|10|7\nMoon Farm: The Last Harvest|14|16|19");
    let story = "(select story_id from stories where first_day = '2024-06-14')";
    assert_eq!(
        user.sql(&format!(
            "select story_id, peak_day, videos, views, regions, video_id from stories where story_id = {story}"
        )),
        "2024-06-14.v14c00n0001|2024-06-15|23|24770|2|v16c18n0001"
    );
    assert_eq!(
        user.sql(&format!(
            "select to_char(day, 'DD'), region, videos, best_rank from story_days where story_id = {story}"
        )),
        "15|JP|2|1\n15|US|2|1\n16|JP|6|1\n16|US|6|1\n17|JP|3|7\n17|US|4|7"
    );
    assert_eq!(user.run(&["query", "stories", "--day", "2024-06-16", "--format", "csv"]).stdout.lines().count(), 2);
}

#[test]
fn two_matches_of_one_league_stay_apart_and_a_weekly_fixture_is_a_story_each_week() {
    let earlier = Vec::from_iter((1..8).map(|day| takes(day, [19], 1, "Harbour League table")));
    let matches = [
        takes(14, 0..9, 1, "Lynx vs Otters | Harbour League"),
        takes(15, 9..17, 1, "Herons vs Badgers | Harbour League"),
        takes(21, 0..9, 1, "Lynx vs Otters | Harbour League"),
    ];
    let user = with(21, &[earlier.concat(), matches.concat()]);
    let days = "select string_agg(to_char(first_day, 'DD') || to_char(last_day, '-DD ') || (label ~ 'Lynx vs Otters'), ', ' order by first_day) from stories";
    assert_eq!(user.sql(days), "14-14 true, 15-15 false, 21-21 true");
}

#[test]
fn an_everyday_word_does_not_join_three_sports() {
    let earlier = Vec::from_iter((1..8).map(|day| takes(day, [19], 1, "Cup, playoffs")));
    let sports = [
        takes(15, 0..3, 1, "Puck Cup | playoffs"),
        takes(15, 3..6, 1, "Wicket Cup"),
        takes(15, 6..9, 1, "Hoop playoffs"),
    ];
    let user = with(15, &[earlier.concat(), sports.concat()]);
    assert_eq!(
        user.sql("select string_agg(topic, ' | ' order by topic) from topics where region = 'All'"),
        "hoop playoffs | puck cup | wicket cup"
    );
}

#[test]
fn a_first_region_is_given_only_if_it_was_alone_and_the_others_were_read_then() {
    let first_region = |is_japan_read: bool, first_channels: &[u32]| {
        let news = [takes(14, first_channels.iter().copied(), 1, "Comet Velara"), takes(15, 0..10, 1, "Comet Velara")];
        let is_kept = |line: &&str| is_japan_read || !line.contains("\"JP\"") || line.contains("\"2024-06-16\"");
        let records: String =
            after_ordinary_days(15, &news).lines().filter(is_kept).flat_map(|line| [line, "\n"]).collect();
        let user = User::new();
        user.replay(&[user.write("news.jsonl", records)]);
        user.sql("select first_day, regions, first_region from stories where label = 'Comet Velara'")
    };
    assert_eq!(first_region(true, &[0, 2, 4, 6]), "2024-06-14|2|US");
    assert_eq!(first_region(true, &[0, 2, 4, 7]), "2024-06-14|2|");
    assert_eq!(first_region(false, &[0, 2, 4, 6]), "2024-06-14|2|");
}

#[test]
fn an_address_keeps_opening_its_story_or_topic_as_data_arrives_or_says_that_it_is_gone() {
    let news = [takes(15, 0..5, 1, "Velara sighted"), takes(15, 5..17, 1, "Harbour Regatta")];
    let visit = Visit::of(&[("days.jsonl", after_ordinary_days(15, &news[1..])), ("comet.jsonl", news[0].clone())]);
    let id = visit.user.sql("select story_id from stories where label ~ 'Velara'");
    let (story, topic) =
        (format!("page=stories&var-story={id}"), "page=rising&var-day=2024-06-15&var-topic=velara+sighted");
    let more = takes(14, 0..4, 1, "Comet Velara") + &takes(15, 5..15, 2, "Comet Velara");
    visit.user.replay(&[visit.user.write("more.jsonl", more)]);
    visit.open(&story);
    visit.shows("About this story", "has changed since this address was made, and is now 2024-06-14.");
    visit.shows("Videos of the story", "Velara sighted");
    visit.shows("Stories of the period", "Harbour Regatta");
    visit.open(topic);
    visit.shows("About this day", "“velara sighted” is now called “comet velara");
    visit.shows("Videos of the topic", "Velara sighted");

    visit.user.run(&["forget", "comet.jsonl", "more.jsonl"]).succeeded();
    visit.open(&story);
    visit.shows("About this story", "This is no story now");
    visit.open(topic);
    assert!(!visit.panel("Videos of the topic").contains("Regatta"));
    visit.end();
}

#[test]
fn trend_on_chart_counts_the_days_of_the_charts() {
    let stay = |day: &str| {
        let mut video = upload(3, 0, 1, "Lantern festival");
        video["trending_date"] = json!(day);
        format!("{video}\n")
    };
    let user = with(15, &[stay("2024-06-14"), stay("2024-06-15")]);
    let trend = |flags: &[&str]| {
        let days =
            ["trend", "lantern", "--format", "csv", "--from", "2024-06-13", "--to", "2024-06-15", "--region", "US"];
        user.run(&[&days, flags].concat()).succeeded().stdout
    };
    let rows = |share| {
        format!("day,region,channels,lantern\n2024-06-13,US,10,0\n2024-06-14,US,10,{share}\n2024-06-15,US,10,{share}\n")
    };
    assert_eq!([trend(&[]), trend(&["--on-chart"])], [rows("0"), rows("0.1")]);
    user.replay(&[user.write("FR.csv", "video_id,trending_date,title,views\naaaaaaaaaaa,2024-06-14,Lantern,5\n")]);
    assert_eq!(user.sql("select share from chart_trend('{lantern}', '{FR}')"), "1", "it needs no publication time");
}

/// Twelve videos reach the chart of the US a day before that of GB, and one goes the other way.
pub fn a_lead() -> String {
    let row = |letter: char, day: &str, region: &str| format!("{},2024-{day},{region},5\n", id(letter));
    let from_us = ('a'..='l')
        .map(|letter| row(letter, "05-31", "US") + &row(letter, "06-01", "GB") + &row(letter, "06-02", "US"));
    let others = [row('a', "05-31", "CA"), row('a', "06-02", "GB"), row('z', "06-03", "GB"), row('z', "06-04", "US")];
    format!("video_id,trending_date,country,views\n{}", String::from_iter(from_us.chain(others)))
}

#[test]
fn a_video_flows_from_each_earlier_chart_to_each_later_one_and_a_clear_lead_needs_many() {
    let user = User::new();
    user.replay(&[user.write("charts.csv", a_lead())]);
    assert_eq!(user.sql("table region_flows"), "2024-06-01|CA|GB|1\n2024-06-01|GB|US|1\n2024-06-01|US|GB|12");
    assert_eq!(user.sql("select month, from_region, videos, videos_back from region_leads"), "2024-06-01|US|12|1");
    assert_eq!(user.sql("select count(*) from leads_between('2024-07-01')"), "0");
    assert_eq!(
        user.run(&["query", "region_flows", "--day", "2024-06-20", "--format", "csv"]).stdout.lines().count(),
        4
    );
}
