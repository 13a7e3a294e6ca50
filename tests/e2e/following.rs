//! `query --follow`, and the notification of each commit.

use nix::sys::signal::Signal;
use serde_json::Value;

use crate::harness::{User, wait_until};
use crate::rules::{HEADER, row};

#[test]
fn a_followed_view_gives_its_rows_and_then_those_that_come_and_go() {
    let user = User::new();
    user.replay(&[user.write("1.csv", [HEADER, &row('a', 1, 5), &row('b', 1, 3)].concat())]);
    let follow = |format| {
        user.start(&[
            "query",
            "top_videos",
            "--metric",
            "views",
            "--category",
            "All",
            "--limit",
            "2",
            "--follow",
            "--format",
            format,
        ])
    };
    let (followers, mut listener) = (["json", "csv", "table"].map(follow), user.start(&["psql"]));
    listener.send("listen tubeflow;\n");
    wait_until("all follow", || {
        followers.iter().all(|one| one.printed().contains("Song b")) && listener.printed().contains("LISTEN")
    });
    user.replay(&[user.write("2.csv", [HEADER, &row('c', 2, 4)].concat())]);
    wait_until("all have the change", || followers.iter().all(|one| one.printed().contains("Song c")));
    let [json, csv, table] = followers.map(|follower| follower.signal(Signal::SIGINT).succeeded().stdout);
    let rows = Vec::from_iter(json.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    let changes = Vec::from_iter(rows.iter().map(|row| format!("{} {}", row["diff"], row["title"].as_str().unwrap())));
    assert_eq!(changes, ["1 Song a", "1 Song b", "-1 Song b", "1 Song c"]);
    assert!(rows[1]["commit"].as_i64() < rows[2]["commit"].as_i64() && rows[2]["commit"] == rows[3]["commit"]);
    assert_eq!([csv.lines().count(), table.lines().count()], [5, 6]);
    listener.send("select 1;\n");
    let payload = format!("\"tubeflow\" with payload \"{}\"", user.sql("select epoch from status"));
    assert!(listener.finish().stdout.contains(&payload));
    user.run(&["query", "videos", "--follow", "--output", "x.xlsx"]).said(&["only once it has ended"]);
}
