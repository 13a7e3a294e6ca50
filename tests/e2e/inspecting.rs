//! `inspect`, the summary of `replay`, and `--strict`.

use crate::harness::{User, id};

fn table(day: u32) -> String {
    format!("video_id,trending_date,title,plays,views\n{},2024-06-{day:02},\u{1b}[2JT,9,5\n", id('a'))
}

#[test]
fn inspect_shows_how_a_file_would_be_read_and_stores_nothing() {
    let user = User::with_private_database();
    let file = user.write("US.csv", table(3) + "short,2024-06-03,T,9,5\n");
    assert_eq!(
        user.run(&["inspect", file]).succeeded().said(&["1 accepted, 1 rejected", "nothing was stored"]).stdout,
        r"US.csv
  taken for    a trending table
  format       CSV
  encoding     UTF-8
  gives        1 reading, 1 rejected record; observed 2024-06-03; region US; on a chart
  settled      region from its name
  columns
    video_id       video_id
    trending_date  observed_at
    title          title
    plays          unused
    views          views
  row 1
    video_id        aaaaaaaaaaa
    observed_at     2024-06-03T00:00:00Z
    region          US
    on_chart        true
    views           5
    title           \u{1b}[2JT
  rejects, 1 of 1
    line 3: bad video id: short
      short,2024-06-03,T,9,5

"
    );
    assert!(!user.path("data").exists());
    user.run(&["inspect", file, "--strict"]).failed(&["rejected records: 1"]);
    let refused =
        user.run(&["inspect", user.write("t.csv", format!("video_id,views\n{},1\n", id('a')))]).failed(&["--date"]);
    assert!(refused.stdout.contains("refused") && refused.stdout.contains("views     views"), "{}", refused.stdout);
}

#[test]
fn the_summary_tells_of_each_file_and_of_a_big_folder_once_for_each_layout() {
    let user = User::new();
    user.replay(&[user.write("one.csv", table(30))])
        .said(&["one.csv: a trending table (CSV)\n  1 reading; observed 2024-06-30; no region; on a chart\n  unused columns: plays\n"]);
    (1..=25).for_each(|day| _ = user.write(&format!("in/{day:02}.csv"), table(day)));
    user.write("in/other.json", format!(r#"{{"video_id":"{}","views":1,"date":"2024-05-01","mood":1}}"#, id('b')));
    let summary =
        "25 files, such as in/01.csv: a trending table (CSV)\n  25 readings; observed from 2024-06-01 to 2024-06-25";
    let log =
        user.replay(&["in"]).said(&[summary, "in/other.json: a table of videos (JSON)", "unused columns: mood"]).stderr;
    assert_eq!(log.matches("a trending table").count(), 1);
    assert!(user.run(&["inspect", "in"]).succeeded().stdout.contains(summary));
}

#[test]
fn strict_fails_on_a_warning_or_a_reject_also_when_the_file_was_loaded_before() {
    let user = User::new();
    user.replay(&[user.write("clean.csv", table(3)), "--strict"]);
    for file in
        [user.write("reject.csv", table(4) + "short,2024-06-03,T,9,5\n"), user.write("empty.csv", "video_id,views\n")]
    {
        user.run(&["replay", file, "--strict"]).failed(&["--strict"]);
        user.replay(&[file]);
        user.run(&["replay", file, "--strict"]).failed(&["--strict"]);
    }
    assert_eq!(user.sql("table totals"), "1|2|1");
}
