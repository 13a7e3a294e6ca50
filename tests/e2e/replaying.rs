use std::io::Read;

use nix::sys::signal::Signal;

use crate::harness::{User, assert_same, crawl_line, get, gzip, id, tar, zip};

fn crawl() -> String {
    [crawl_line('a', 500, "bcc"), crawl_line('b', 2000, "cb"), format!("{}\n", id('z')), crawl_line('c', 30, "x")]
        .concat()
}

#[test]
fn a_crawl_fills_each_view() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl())])
        .said(&["read 4 records: 3 accepted, 1 rejected", "1: too few fields"]);
    for (statement, expected) in [
        ("table totals", "3|3|1"),
        ("table sources", "0222/0.txt|4|3|1"),
        ("table rejects", "0222/0.txt|3|too few fields: 1 of 9|zzzzzzzzzzz"),
        (
            "select string_agg(left(source_id, 1) || left(target_id, 1), ' ' order by source_id, target_id) from links",
            "ab ac bc cx",
        ),
        ("select degree, videos from degree_distribution where direction = 'in' order by 1", "0|1\n1|2\n2|1"),
        // The ranks are 0.15, 0.21375, 0.3954375 and 0.486121875, before scaling.
        (
            "select left(video_id, 1), round(score::numeric, 2) from influence order by 1",
            "a|0.48\nb|0.69\nc|1.27\nx|1.56",
        ),
        (
            "select left(video_id, 1), value from top_videos where (metric, category) = ('views', 'All') order by rank",
            "b|2000\na|500\nc|30",
        ),
        (
            "select left(video_id, 1), value from top_videos where (metric, category, rank) = ('rating', 'Music', 1)",
            "a|4.5",
        ),
        (
            "select region, round(views_per_hour * 37 * 24), basis from trending where (category, rank) = ('All', 1)",
            "ZZ|2000|lifetime",
        ),
        ("select category, videos, round(avg_views), avg_likes, top100_views from category_stats", "Music|3|843||2530"),
        ("select bucket, videos from buckets order by dimension, position", "2-5m|3\n0-1K|2\n1K-10K|1"),
        ("select observed_at, on_chart, comments from readings where views = 30", "2007-02-22 00:00:00+00|f|3"),
        ("select channel, published_at::date, length_seconds from videos where views = 30", "uploaderc|2007-01-16|200"),
    ] {
        assert_eq!(user.sql(statement), expected, "{statement}");
    }
}

#[test]
fn unknown_values_never_replace_known_ones_and_an_empty_list_does() {
    let user = User::new();
    user.write(
        "0222/0.txt",
        format!("{}\t Ann \t700\tFilm &amp; Animation\t200\t5\t4\t1\t7\tbad\t{}\n", id('a'), id('b')),
    );
    user.write("0301/0.txt", format!("{}\t\t 0 \t UNA \t0\t9\t4\t1\t-1\n", id('a')));
    user.replay(&["0301", "0222"]);
    let state = "select channel, category, published_at::date, length_seconds, views, comments from videos";
    assert_eq!(user.sql(state), "Ann|Film & Animation|2007-01-16|200|9|");
    assert_eq!(user.sql("select (select count(*) from links), (select count(*) from influence)"), "0|0");
    assert_eq!(user.sql("select views_per_hour * 7 * 24, basis from readings where views = 9"), "4|measured");
}

#[test]
fn every_container_gives_the_same_results_and_the_same_source() {
    let (crawl, log) = (crawl(), b"normal crawl\n\nstart:  0222 16:54:40\nfinish: 0227 17:04:29\n");
    let archive = zip(&[("0222/0.txt", crawl.as_bytes()), ("0222/log.txt", log), ("__MACOSX/0222/._0.txt", b"\0\x05")]);
    let plain = User::new();
    plain.replay(&[plain.write("0222/0.txt", &crawl)]);
    let (tarred, mut bzip2) = (tar(&[("0222/0.txt", crawl.as_bytes()), ("0222/._0.txt", b"\0\x05")]), Vec::new());
    bzip2::read::BzEncoder::new(crawl.as_bytes(), bzip2::Compression::fast()).read_to_end(&mut bzip2).unwrap();
    for (name, bytes) in [
        ("0222.zip", archive.clone()),
        ("070222/0.gz", gzip(&crawl)),
        ("all.bin", gzip(zip(&[("x.zip", &archive)]))),
        ("070222/0.bz2", bzip2),
        ("all.tar.zst", zstd::encode_all(&tarred[..], 1).unwrap()),
        ("all.txz", liblzma::encode_all(&tarred[..], 0).unwrap()),
        ("all.tar", tar(&[("x.zip", &archive)])),
    ] {
        let user = User::new();
        user.write(&format!("in/{name}"), &bytes);
        user.write("in/.DS_Store", "\0\0\0\x01Bud1");
        user.replay(&["in"]);
        assert_same(&user.results(), &plain.results(), name);
        plain.replay(&[plain.write(name, bytes)]);
    }
    for _ in 0..2 {
        let mut piped = plain.start(&["replay", "-", "--date", "2007-02-22"]);
        piped.send(&crawl);
        piped.finish().succeeded();
    }
    assert_eq!(plain.sql("table sources"), "0222/0.txt|4|3|1");
    assert_eq!(plain.sql("select count(*) from rejects"), "1");
    plain.replay(&["0222/0.txt", "--date", "2007-02-23"]);
    assert_eq!(plain.sql("table totals"), "3|6|2");
}

#[test]
fn stdin_is_committed_as_it_arrives_and_writes_only_the_rows_that_change() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl() + &crawl_line('q', 7, "r"))]);
    let versions = "select xmin from results.videos where views = 7 union all select xmin from results.influence where video_id > 'q' and video_id < 's'";
    let before = user.sql(versions);
    let mut replay = user.start(&["replay", "-", "--date", "2007-03-01", "--metrics-listen", "127.0.0.1:0"]);
    let metrics = replay.await_log("metrics are at ");
    for (views, related) in [(600, "x"), (700, "yz")] {
        replay.send(crawl_line('a', views, related));
        let state = format!(
            "select views, (select count(*) from links where source_id = video_id) from videos where video_id = '{}'",
            id('a')
        );
        user.await_sql(&state, &format!("{views}|{}", related.len()));
    }
    assert_eq!(user.sql(versions), before);

    crate::harness::wait_until("the lag is gone", || get(&metrics).contains("\ntubeflow_lag_records 0\n"));
    let text = get(&metrics);
    for line in [
        "tubeflow_records_total 2\n",
        "tubeflow_rejects_total 0\n",
        "\ntubeflow_epoch ",
        "tubeflow_commit_seconds_count ",
    ] {
        assert!(text.contains(line), "{line} is not in {text}");
    }
    assert_eq!(get(&metrics.replace("metrics", "healthz")), "ok\n");
    user.run(&["replay", "0222"]).failed(&["another pipeline"]);
    replay.send("half a li");
    replay.signal(Signal::SIGTERM).succeeded().said(&["2 accepted, 0 rejected"]);
}

#[test]
fn a_restart_reconciles_the_results_with_new_settings_and_mends_them() {
    let (user, fresh) = (User::new(), User::new());
    user.replay(&[user.write("0222/0.txt", crawl())]);
    user.sql("update results.videos set views = 1; delete from results.buckets; insert into results.top_tags values ('All', 1, 'x', 1)");
    for user in [&user, &fresh] {
        user.replay(&[user.write("0222/0.txt", crawl()), "--top", "1", "--pagerank-damping", "0.5"]);
    }
    assert_eq!(user.sql("select max(rank), (select top100_views from category_stats) from top_videos"), "1|2530");
    assert_same(&user.results(), &fresh.results(), "after a restart");
}

#[test]
fn links_stored_under_other_rules_are_found_again() {
    let user = User::new();
    let dump = format!(
        r#"{{"video_id":"{}","view_count":1,"date":"2024-06-03","description":"youtu.be/{}"}}"#,
        id('a'),
        id('b')
    );
    user.replay(&[user.write("dump.json", dump)]);
    user.sql("update facts.texts set mentioned = '', rules = 0");
    user.replay(&["dump.json"]).said(&["read 0 records", "loaded before, and skipped: 1"]);
    assert_eq!(
        user.sql("select target_id, in_degree from links join influence on video_id = target_id"),
        format!("{}|1", id('b'))
    );
}

#[test]
fn speed_plays_the_inputs_in_the_order_of_event_time() {
    let user = User::new();
    let late = user.write("0301/0.txt", crawl_line('a', 9, ""));
    let replay = user.start(&["replay", late, user.write("0222/0.txt", crawl_line('a', 5, "")), "--speed", "1d/h"]);
    user.await_sql("select views from videos", "5");
    replay.signal(Signal::SIGINT).failed(&["stopped before the end"]);
    assert_eq!(user.sql("select views from videos"), "5");
    user.replay(&["0301", "0222", "--speed", "1y/s"]);
    assert_eq!(user.sql("select views, (select sum(accepted) from sources) from videos"), "9|2");
}

#[test]
fn a_folder_may_mix_every_format() {
    let (user, a) = (User::new(), id('a'));
    user.write("in/0222/0.txt", crawl_line('a', 5, "b"));
    user.write("in/0223/size.txt", format!("{a}\t201\t8123456\t318.274\n"));
    user.write("in/0224/rate.txt", format!("{a}\t202\tVBR\n"));
    user.write("in/0225/update.txt", format!("{a}\t6\t4.75\t11\t4\n"));
    user.write("in/0225/user.txt", "ann\t3\t20\t1\nelevenchars\t0\t5\t2\nbo\t1\t1\t1\n");
    user.write(
        "in/GB_2024-06-03.json",
        serde_json::json!({"items": [crate::harness::youtube::video(&id('b'), 7, "")]}).to_string(),
    );
    user.write("in/DEvideos.csv", format!("video_id,trending_date,views\n{},24.30.06,8\n", id('c')));
    user.write(
        "in/dump.jsonl",
        format!("{{\"video_id\":\"{}\",\"view_count\":\"9\",\"published_at\":\"2024-05-01\"}}\n", id('d')),
    );
    user.write("in/categories.json", r#"{"kind":"youtube#videoCategoryListResponse","items":[{"id":"1"}]}"#);
    user.write("in/notes.md", "# What I did\n");
    user.replay(&["in"]).said(&[
        "bit rates in in/0223/size.txt",
        "users in in/0225/user.txt",
        "dump.jsonl has no date",
        "notes.md",
    ]);
    assert_eq!(
        user.sql("select views, region, observed_at::date, on_chart from readings order by 1"),
        "5|ZZ|2007-02-22|f\n6|ZZ|2007-02-25|f\n7|GB|2024-06-03|t\n8|DE|2024-06-30|t\n9|ZZ|2024-05-01|f"
    );
    assert_eq!(user.sql("select length_seconds, size_bytes, rating from videos where views = 6"), "202|8123456|4.75");
    assert_eq!(user.sql("select (select count(*) from links), rejected from totals"), "1|0");
}

#[test]
fn a_column_beats_a_flag_and_a_flag_beats_the_name() {
    let user = User::new();
    user.write(
        "US_20240101.csv",
        format!("video_id,views,country,date\n{},1,NA,2024-03-03\n{},2,,\n", id('a'), id('b')),
    );
    user.write("US_20240102.csv", format!("video_id,views\n{},3\n", id('c')));
    user.replay(&["US_20240101.csv", "--region", "gb", "--date", "2024-02-02"]);
    user.replay(&["US_20240102.csv"]);
    let readings = user.sql("select region, observed_at::date from readings order by views");
    assert_eq!(readings, "NA|2024-03-03\nGB|2024-02-02\nUS|2024-01-02");
}
