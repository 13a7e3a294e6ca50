use std::collections::BTreeSet;

use nix::sys::signal::Signal;

use crate::analyst_views::records;
use crate::harness::{User, expected, sample};

fn count(user: &User, pattern: &str, condition: &str) -> String {
    user.run(&["pattern", pattern, "--where", condition, "--count"]).succeeded().stdout.trim_end().to_owned()
}

#[test]
fn a_pattern_has_the_matches_of_its_joins() {
    let user = User::new();
    user.replay(&[user.write("all.jsonl", records().concat())]);
    let nodes =
        "(select * from videos full join (select video_id, score, in_degree from influence) i using (video_id))";
    for (pattern, edges, condition) in [
        ("(a)->(b)", "ab", "a.views > b.views and not (a.category = 'Music' or b.likes < 100)"),
        ("(a)->(b)", "ab", "b.views is null or b.category in ('Music', 'it''s') and b.score >= 1.1"),
        (
            "(a)<-(b)<-(c)",
            "ba cb",
            "a.title like '%cat_ %' and c.title not ilike 'WAR%' or b.in_degree between 2 and 3",
        ),
        ("(a)->(b)<-(c), (c)->(d)", "ab cb cd", "d.published_at < '2024-05-15' and a.channel <> c.channel"),
        ("(a)->(b)->(c)->(d)->(e)", "ab bc cd de", "e.dislikes>-1"),
    ] {
        let names: BTreeSet<_> = edges.chars().filter(|name| *name != ' ').collect();
        let tables: Vec<_> = names.iter().map(|name| format!("{nodes} {name}")).collect();
        let linked =
            edges.split(' ').map(|edge| format!("({}.video_id, {}.video_id) in (table links)", &edge[..1], &edge[1..]));
        let distinct = names
            .iter()
            .flat_map(|a| names.iter().filter(move |b| a < *b).map(move |b| format!("{a}.video_id <> {b}.video_id")));
        let joins: Vec<_> = linked.chain(distinct).collect();
        let copies = "create temporary table links as table links; create temporary table videos as table videos; analyze links, videos";
        let expected = user.sql(&format!(
            "{copies}; select count(*) from {} where {} and ({condition})",
            tables.join(", "),
            joins.join(" and ")
        ));
        assert_ne!(expected, "0");
        assert_eq!(count(&user, pattern, condition), expected, "{pattern} where {condition}");
    }
    let rows = user
        .run(&["pattern", "(u:user)->(a)->(b)<-(u)", "--where", "u.name != 'channel 1'", "--format", "csv"])
        .succeeded()
        .stdout;
    let same_uploader = "select a.channel || ',' || source_id || ',' || target_id from links, videos a, videos b \
        where (a.video_id, b.video_id, a.channel) = (source_id, target_id, b.channel) and a.channel <> 'channel 1' union select 'u,a,b'";
    assert_eq!(BTreeSet::from_iter(rows.lines()), BTreeSet::from_iter(user.sql(same_uploader).lines()));
}

#[test]
fn a_mistake_is_pointed_at() {
    let user = User::new();
    user.replay(&[user.write("all.jsonl", &records()[0])]);
    for (pattern, condition, column, problem) in [
        ("(a)->(b", "", 8, "expected )"),
        ("(a)-(b)", "", 4, "no meaning"),
        ("(a)->(b), (c)->(d)", "", 12, "no arrow joins c"),
        ("(a)->(u:user)", "", 4, "never to a user"),
        ("(a)->(b)->(c)->(d)->(e)->(f)", "", 27, "at most 5"),
        ("(a)->(b)", "a.veiws > 1", 3, "has no veiws"),
        ("(a)->(b)", "a.category = Music", 14, "needs quotes"),
        ("(a)->(b)", "a.views > 'many'", 11, "expected a number"),
        ("(a)->(b)", "a.views > 1; drop table x", 12, "no meaning"),
        ("(a)->(b)", &"(".repeat(500), 52, "nested"),
    ] {
        let caret = format!("\n  {}^\n", " ".repeat(column - 1));
        let outcome = user.run(&["pattern", pattern, "--where", condition]).said(&[
            &format!("column {column}: "),
            problem,
            &caret,
        ]);
        assert_eq!(outcome.code, Some(2));
    }
}

#[test]
fn a_long_search_stops_at_its_timeout_or_when_cancelled() {
    let user = User::new();
    let related: String = (0..400).map(|video| format!("\tvideo{video:06}")).collect();
    let clique: String =
        (0..400).map(|video| format!("video{video:06}\tu\t1\tMusic\t1\t1\t1\t1\t1{related}\n")).collect();
    user.replay(&[user.write("0222/0.txt", clique)]);
    let endless = ["pattern", "(a)->(b)->(c)->(d)->(e)", "--count", "--timeout"];
    assert_eq!(user.run(&[&endless[..], &["1s"]].concat()).failed(&["stopped at the timeout of 1s"]).stdout, "");
    let running = user.start(&[&endless[..], &["1h"]].concat());
    // The graph has been read, and the search is on.
    user.await_sql(
        "select count(*) from pg_stat_activity where datname = current_database() and query = 'rollback' \
         and state_change < now() - interval '1 second'",
        "1",
    );
    running.signal(Signal::SIGINT).failed(&["cancelled"]);
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn the_real_crawls_have_the_expected_matches() {
    let user = User::new();
    user.replay(&[&sample("data/crawls/0222.zip"), &sample("data/crawls/0301.zip")]);
    for row in expected::file("crawls-0222-0301/patterns.csv") {
        assert_eq!(count(&user, &row["pattern"], &row["where"]), row["count"], "{row:?}");
        // With a limit, matches are found while the graph is still being read.
        let arguments =
            ["pattern", &row["pattern"], "--where", &row["where"], "--limit", "99999999", "--format", "csv"];
        let csv = user.run(&arguments).succeeded().stdout;
        let counts = [csv.lines().count(), BTreeSet::from_iter(csv.lines()).len()];
        assert_eq!(counts.map(|lines| (lines - 1).to_string()), [&row["count"][..]; 2]);
    }
}
