use crate::harness::{User, crawl_line, free_port, gzip, id, tar, zip};

#[test]
fn an_input_that_cannot_be_read_is_named_and_the_others_are_loaded() {
    let user = User::new();
    let long: String = (0..5000).map(|views| crawl_line('b', views, "c")).collect();
    let (gzipped, mut zipped) = (gzip(&long), zip(&[("0222/0.txt", long.as_bytes())]));
    user.write("0222/cut.gz", &gzipped[..gzipped.len() - 20]);
    user.write("cut.zip", &zipped[..zipped.len() / 2]);
    zipped[500] ^= 0xff;
    user.write("flipped.zip", zipped);
    user.write("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    user.write("book.xlsx", zip(&[("[Content_Types].xml", b"<Types/>")]));
    user.write("empty/.keep", "");
    let archive = tar(&[("0222/0.txt", long.as_bytes()), ("0222/1.txt", long.as_bytes())]);
    user.write("cut.tar", &archive[..archive.len() - 5000]);
    user.write("cut.parquet", b"PAR1\x15\x04\x15");
    let bad = [
        "missing.txt",
        "0222/cut.gz",
        "cut.zip",
        "flipped.zip",
        "photo.png",
        "book.xlsx",
        "empty",
        "cut.tar",
        "cut.parquet",
    ];
    let good = user.write("0222/0.txt", crawl_line('a', 1, ""));
    user.run(&[&["replay"], &bad[..], &[good]].concat())
        .failed(&bad)
        .said(&["9 inputs could not be read", "save the sheet as CSV"]);
    assert_eq!(user.sql("select video_id from videos"), id('a'));
}

#[test]
fn bad_rows_are_kept_with_their_line_and_reason() {
    let (user, a) = (User::new(), id('a'));
    let rows = [
        "video_id,date,title,views".to_owned(),
        format!("{a},2024-06-01,\"two\nlines\",1"),
        format!("{a},2024-06-02,one,too,many"),
        "short,2024-06-02,x,1".to_owned(),
        "short,2024-06-02,x,1".to_owned(),
        format!("{a},2024-06-02,x,1.2E+06"),
        format!("{a},someday,x,1"),
        format!("{a},2099-01-01,x,1"),
        format!("{a},,x,1"),
        format!("{a},2024-06-02,{},1", "x".repeat(2 << 20)),
        format!("{a},2024-06-03,x,9223372036854775807"),
        format!("{a},2024-06-04,\"cut"),
    ];
    user.replay(&[user.write("t.csv", rows.join("\n"))]);
    assert_eq!(
        user.sql("select line, split_part(reason, ':', 1) from rejects order by 1"),
        "4|wrong number of fields\n5|bad video id\n6|bad video id\n7|bad views\n8|bad date\n\
         9|time is more than two days ahead of now\n10|no date\n11|record is longer than 1 MB\n13|record is cut off"
    );
    assert_eq!(user.sql("select record from rejects where line = 5"), "short,2024-06-02,x,1");
    assert_eq!(
        user.sql("select records, accepted, top100_views from sources, category_stats"),
        "11|2|9223372036854775807"
    );
}

#[test]
fn a_crawl_that_has_lost_its_ids_is_rejected_and_not_passed_over() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", &crawl_line('a', 1, "b")[11..])]).said(&["1: no video id"]);
}

#[test]
fn a_broken_json_record_spoils_only_itself() {
    let user = User::new();
    let record = |letter| format!(r#"{{"video_id":"{}","view_count":1,"like_count": NaN,"items":[]}}"#, id(letter));
    let lines = [
        record('a'),
        r#"{"video_id":"cut"#.into(),
        record('b'),
        r#"{"video_id":1,"#.into(),
        record('c'),
        "junk".into(),
    ];
    user.write("lines.jsonl", lines.join("\n"));
    user.write("cut.json", format!("{{\"items\": [\n{},\n{}", record('d'), &record('e')[..20]));
    user.replay(&["lines.jsonl", "cut.json", "--date", "2024-06-03"]);
    assert_eq!(user.sql("select string_agg(left(video_id, 1), '' order by video_id) from videos"), "abcd");
    assert_eq!(
        user.sql("select source, line from rejects order by 1, 2"),
        "cut.json|3\nlines.jsonl|2\nlines.jsonl|4\nlines.jsonl|6"
    );
}

#[test]
fn an_unreachable_server_is_named_without_its_password() {
    let user = User::with_private_database();
    let (crawl, address) = (user.write("0222/0.txt", crawl_line('a', 1, "")), format!("127.0.0.1:{}", free_port()));
    let url = format!("postgres://ann:hunter2@{address}/videos");
    let outcome = user.run(&["replay", crawl, "--database-url", &url]).failed(&[&address, "--database-url"]);
    assert!(!outcome.stderr.contains("hunter2"));
    user.run(&["replay", crawl, "--brokers", &address]).failed(&[&address, "Kafka"]);
}

#[test]
fn wrong_usage_ends_with_status_2() {
    let user = User::with_private_database();
    let wrong: [&[&str]; 6] = [
        &["replay"],
        &["replay", "x", "--workers", "0"],
        &["replay", "x", "--speed", "fast"],
        &["process"],
        &["poll"],
        &["query", "totals", "--format", "xml"],
    ];
    for arguments in wrong {
        assert_eq!(user.run(arguments).code, Some(2), "{arguments:?}");
    }
}

#[test]
fn what_is_past_a_limit_is_refused_and_the_rest_is_loaded() {
    let (user, a) = (User::new(), id('a'));
    let many = |count: usize, joint: &str| {
        (0..count).map(|number| format!("video{number:06}")).collect::<Vec<_>>().join(joint)
    };
    let record =
        |field: &str, value: String| format!("{{\"video_id\":\"{a}\",\"view_count\":1,\"{field}\":{value}}}\n");
    let records = [
        record("title", "\"fine\"".into()),
        record("tags", format!("\"{}\"", many(1001, "|"))),
        record("channel", format!("\"{}\"", "x".repeat(1001))),
        record("description", format!("\"{}\"", "x".repeat(200_000))),
        record("extra", "[".repeat(100_000) + &"]".repeat(100_000)),
        record("like_count", "1e400".into()),
    ];
    user.write("in/dump.jsonl", records.concat());
    user.write("in/links.txt", crawl_line('b', 1, "").replace('\n', &format!("\t{}\n", many(10_001, "\t"))));
    user.write("in/deep.gz", (0..5).fold(crawl_line('c', 1, "").into_bytes(), |bytes, _| gzip(bytes)));
    user.write("in/bomb.gz", gzip(gzip(vec![b'\n'; 1 << 24]).repeat(4000)));
    user.write("in/bomb.zst", zstd::encode_all(&vec![b'\n'; 1 << 24][..], 1).unwrap().repeat(4000));
    user.run(&["replay", "in", "--date", "2024-06-03"]).failed(&[
        "nested more than 4 deep",
        "unpacks to more than 8 GB",
        "bomb.gz",
        "bomb.zst",
    ]);
    assert_eq!(user.sql("select title, rejected from videos, totals"), "fine|6");
}
