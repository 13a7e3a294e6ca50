//! What happens before memory runs out.

use crate::harness::User;

const FILES: usize = 60;
const ROWS: usize = 2000;

/// Each video has words and tags that no other has, which take the most memory.
fn table(file: usize) -> String {
    let row = |video: usize| {
        let words = Vec::from_iter(('a'..='l').map(|letter| format!("{letter}word{video}")));
        format!("video{video:06},2024-06-03,2024-06-01,{},{},{video}\n", words.join(" "), words.join("|"))
    };
    (file * ROWS..(file + 1) * ROWS)
        .fold("video_id,date,published_at,title,tags,views\n".into(), |table: String, video| table + &row(video))
}

#[test]
fn a_load_that_is_too_large_ends_with_a_commit_and_a_database_that_cannot_start_can_be_read_and_made_smaller() {
    let user = User::with_private_database();
    let is_server_up = || user.path("data/postgres/server/data/postmaster.pid").exists();
    let names = Vec::from_iter((0..FILES).map(|file| format!("in/{file:02}.csv")));
    for (file, name) in names.iter().enumerate() {
        user.write(name, table(file));
    }
    let count = |statement: &str| user.sql(statement).parse::<usize>().unwrap();

    let stopped =
        ["stopped before memory ran out", "--max-memory allows it", "stored and safe: ", "hint: give it more"];
    user.run(&["replay", "in", "--max-memory", "300MB", "--workers", "2"]).failed(&stopped);
    assert!(!is_server_up());
    let stored = count("select count(*) from readings");
    assert!((3 * ROWS..FILES * ROWS).contains(&stored), "{stored}");
    assert_eq!(count("select videos from totals"), stored);

    let within_less = |arguments: &[&str]| user.run(&[arguments, &["--max-memory", "70MB"]].concat());
    within_less(&["replay", "in"]).failed(&stopped);
    assert!(!is_server_up());
    within_less(&["query", "videos", "--output", "videos.parquet"]).succeeded();
    within_less(&["forget", &names[0]]).succeeded().said(&["could not be rebuilt"]);
    assert_eq!([count("select count(*) from readings"), count("select videos from totals")], [stored - ROWS, stored]);
    within_less(&["query", "totals"]).succeeded().said(&["still count forgotten facts"]);

    user.run(&["forget", &names[1]]).succeeded();
    assert_eq!(user.sql("select is_stale, videos from status, totals"), format!("f|{}", stored - 2 * ROWS));
    user.run(&["verify"]).succeeded();
}
