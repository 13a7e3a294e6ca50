//! `tubeflow compare`.

use super::add;
use crate::harness::{User, crawl_line, expected};

#[test]
fn headlines_stand_side_by_side_and_only_the_videos_that_both_have_read_are_compared() {
    let user = User::new();
    let first = crawl_line('a', 10, "b") + &crawl_line('b', 20, "ac") + &crawl_line('c', 90, "a");
    let second =
        crawl_line('a', 15, "b") + &crawl_line('b', 50, "a") + &crawl_line('d', 7, "a").replace("Music", "Sports");
    user.replay(&[user.write("0222/0.txt", first), "--study", "first"]);
    user.replay(&[user.write("0301/0.txt", second), "--study", "second"]);
    let compare = |flags: &[&str]| user.run(&[&["compare", "first", "second", "--format", "csv"], flags].concat());
    let headlines = compare(&[]).succeeded().stdout;
    for line in [
        "figure,first,second,difference",
        "views,120,72,-48",
        "\"reciprocity, all\",0.5,0.666667,0.166667",
        "share of Sports,,0.333333,",
    ] {
        assert!(headlines.lines().any(|shown| shown == line), "{line} in {headlines}");
    }
    let videos =
        expected::rows(&compare(&["--view", "videos"]).succeeded().said(&["both sides have read, which are 2"]).stdout);
    let gains = videos.iter().map(|row| ["channel", "views_first", "views_difference"].map(|column| &row[column][..]));
    assert_eq!(Vec::from_iter(gains), [["uploaderb", "20", "30"], ["uploadera", "10", "5"]]);
    let three = compare(&["all", "--view", "network"]).succeeded().stdout;
    assert!(
        three.contains("links_all,links_second_difference,links_all_difference") && three.contains(",4,3,4,-1,0,"),
        "{three}"
    );
    compare(&["--view", "alerts"]).misused(&["the same in every study"]);
    compare(&["--view", "video"]).failed(&["no view is called video"]);
    compare(&["third"]).misused(&["no study is called third"]);
    compare(&["first"]).misused(&["named twice"]);
    user.run(&["compare", "first"]).misused(&["only one study"]);
}

#[test]
fn every_view_with_numbers_can_be_compared_and_keeps_its_rows_apart() {
    let user = User::new();
    user.replay(&[
        user.write("all.jsonl", crate::analyst_views::records().concat()),
        user.write("news.jsonl", crate::rising::news()),
        user.write("uploads.csv", crate::growth::uploads(40)),
        user.write("channels.csv", crate::channels::counts()),
    ]);
    add(&user, "same", &[]);
    let mut refused = Vec::new();
    for view in user.sql("select viewname from pg_views where schemaname = 'analytics' order by 1").lines() {
        let outcome = user.run(&["compare", "all", "same", "--view", view, "--format", "csv"]);
        if outcome.stderr.contains("cannot compare") {
            refused.push(view.to_owned());
            continue;
        }
        let is_of_videos = outcome.stderr.contains("both sides have read");
        let rows = expected::rows(&outcome.succeeded().stdout);
        let read = if is_of_videos { "where video_id in (select video_id from readings)" } else { "" };
        assert_eq!(rows.len().to_string(), user.sql(&format!("select count(*) from {view} {read}")), "{view}");
        let mut differences =
            rows.iter().flatten().filter(|(column, cell)| column.ends_with("difference") && !cell.is_empty());
        assert!(differences.all(|(_, cell)| cell.parse() == Ok(0.0)), "{view}");
    }
    let logs_and_lists =
        "alerts counting_changes links partial_sources rejects rules sources status studies trend_events view_curves";
    assert_eq!(refused.join(" "), logs_and_lists);
}
