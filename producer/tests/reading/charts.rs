//! Whether a table with a region is YouTube's chart.

use crate::{DATED, read};

/// Six videos of these channels, all published on one day.
fn table(channels: [&str; 2], published: &str) -> String {
    let row = |(id, number): (char, usize)| format!("@{id},{},{published},5\n", channels[number % 2]);
    "video_id,channel,published_at,views\n".to_owned() + &String::from_iter(('a'..='f').zip(0..).map(row))
}

#[test]
fn a_region_makes_no_chart_where_the_values_speak_against_one() {
    let songs = "country,url,views\nNorway,youtu.be/@a,1\nMalta,youtu.be/@b,2\nThe Netherlands,youtu.be/@c,3\n";
    for (name, content, reason) in [
        ("songs.csv", songs, "hardly more videos than countries"),
        ("AI_talks.csv", &table(["Ann", "Bo"], "2024-06-01"), "YouTube has none for its region"),
        ("IT_talks.csv", &table(["Ann", "Ann"], "2024-06-01"), "of one channel"),
        ("IT_talks.csv", &table(["Ann", "Bo"], "2021-06-01"), "months old"),
    ] {
        assert!(!read(name, content, DATED).cleanly().said(&[reason]).rows("on_chart").contains("true"), "{reason}");
        assert!(!read(name, content, &[DATED[0], "on-chart yes"]).cleanly().rows("on_chart").contains("false"));
    }
}

#[test]
fn it_is_a_chart_by_its_name_its_ranks_its_young_videos_or_a_video_in_two_regions() {
    for (name, content) in [
        ("trending_IT.csv", "video_id,views\n@a,5\n"),
        ("ITvideos.csv", "video_id,views\n@a,5\n"),
        ("IT.csv", "video_id,rank,views\n@a,1,5\n"),
        ("IT.csv", &table(["Ann", "Bo"], "2024-06-01")),
        ("t.csv", "video_id,country,views\n@a,IT,5\n@a,DE,5\n"),
    ] {
        assert!(!read(name, content, DATED).cleanly().rows("on_chart").contains("false"), "{name}: {content}");
    }
}

#[test]
fn an_unclear_table_stays_a_chart_with_a_warning() {
    let table = "video_id,country,views\n@a,IT,5\n";
    assert_eq!(read("t.csv", table, DATED).said(&["warning: ", "--on-chart no"]).rows("on_chart"), "true");
    assert_eq!(read("t.csv", table, &[DATED[0], "on-chart no"]).cleanly().rows("on_chart"), "false");
}
