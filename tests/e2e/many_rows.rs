//! Past a few hundred rows, changes take other statements. Past a few megabytes, they wait in a temporary file.

use std::fs::File;

use crate::harness::{User, assert_same};

pub const VIDEOS: usize = 60_000;
pub const DIGEST_OF_VIDEOS: &str = "select md5(string_agg(v::text, '' order by video_id)) from videos v";

/// Each video links to the next `links`, and has `views` more views than its number.
pub fn crawl(videos: impl Iterator<Item = usize>, views: usize, links: usize) -> String {
    let line = |video: usize| {
        let related: String = (1..=links).map(|step| format!("\t{:011}", (video + step) % VIDEOS)).collect();
        format!("{video:011}\tuser{}\t700\tMusic\t200\t{}\t4.5\t10\t3{related}\n", video % 5000, video + views)
    };
    videos.map(line).collect()
}

#[test]
fn thousands_of_changed_rows_are_updated_and_a_large_damaged_table_is_rebuilt() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl(0..VIDEOS, 1, 2))]);
    user.replay(&[user.write("0301/0.txt", crawl((0..VIDEOS).step_by(3), 1_000_000, 5))]);
    let changed = "select count(*), min(views) from influence where out_degree = 5";
    assert_eq!(user.sql(changed), "20000|1000000");
    user.run(&["verify"]).succeeded();

    let before = user.sql(DIGEST_OF_VIDEOS);
    user.sql("update results.videos set views = 0 where views % 7 = 0; delete from results.videos where views < 900");
    user.write("empty", "");
    // Without a temporary file, the rows and the cold state stay in memory.
    for folder in ["0222", "missing"] {
        assert_ne!(user.sql(DIGEST_OF_VIDEOS), before);
        // Standard input always makes a run rebuild. As a file, it needs no temporary one.
        let mut restart = user.command(&["replay", "-"]);
        restart.stdin(File::open(user.path("empty")).unwrap()).env("TMPDIR", user.path(folder));
        let output = restart.output().unwrap();
        assert!(output.status.success());
        let warnings = String::from_utf8_lossy(&output.stderr).matches("set TMPDIR to a folder that exists").count();
        assert_eq!(warnings, usize::from(folder == "missing"));
        assert_same(&user.sql(DIGEST_OF_VIDEOS), &before, folder);
        user.sql("delete from results.videos where views % 2 = 0");
    }
}
