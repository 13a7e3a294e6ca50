use crate::analyst_views::records;
use crate::harness::{User, assert_same, crawl_line, id, project, sample};

#[test]
fn a_damaged_row_in_any_result_table_is_caught_and_repaired() {
    let user = User::new();
    user.replay(&[
        user.write("all.jsonl", records().concat()),
        user.write("news.jsonl", crate::rising::news()),
        user.write("uploads.csv", crate::growth::uploads(30)),
        user.write("channels.csv", crate::channels::counts()),
        user.write("stream.csv", format!("video_id,date,starts_at\n{},2024-06-03,2024-06-01\n", id('s'))),
        "--top",
        "7",
    ]);
    let before = user.results();
    assert_eq!(user.run(&["verify"]).succeeded().stdout, "");

    let last_columns = "select distinct on (table_name) table_name, column_name, data_type from information_schema.columns \
        where table_schema = 'results' and table_name <> 'settings' order by table_name, ordinal_position desc";
    let columns = user.sql(last_columns);
    let columns: Vec<Vec<_>> = columns.lines().map(|line| line.split('|').collect()).collect();
    let one_row = |column: &[&str]| {
        format!("where ctid = (select min(ctid) from results.{} where \"{}\" is not null)", column[0], column[1])
    };
    let changes = columns.iter().map(|column| {
        let change = match column[2] {
            "text" => "|| 'x'",
            "timestamp with time zone" => "+ interval '1 second'",
            _ => "* 2 + 3",
        };
        format!("update results.{} set \"{1}\" = \"{1}\" {change} {2};", column[0], column[1], one_row(column))
    });
    let deletions = columns.iter().map(|column| format!("delete from results.{} {};", column[0], one_row(column)));
    for damage in [changes.collect::<String>(), deletions.collect()] {
        user.sql(&damage);
        let report = user.run(&["verify"]).failed(&["--repair"]).stdout;
        // The views that read a damaged table differ too.
        let caught: std::collections::BTreeSet<_> = report
            .lines()
            .filter(|line| !line.starts_with("view "))
            .map(|line| line.split(':').next().unwrap())
            .collect();
        assert_eq!(caught, columns.iter().map(|column| column[0]).collect(), "{report}");
        user.run(&["verify", "--repair"]).succeeded();
        assert_same(&user.results(), &before, "repaired");
    }
}

#[test]
fn it_runs_beside_a_pipeline_but_does_not_repair_there() {
    let (user, records) = (User::new(), records());
    let mut replay = user.start(&["replay", "-"]);
    replay.send(records[..100].concat());
    user.await_sql("select accepted from sources", "100");
    for part in records[100..].chunks(20) {
        let verify = user.start(&["verify"]);
        for record in part {
            replay.send(record);
            user.sql("select");
        }
        verify.finish().succeeded();
    }
    user.run(&["verify", "--repair"]).failed(&["another pipeline"]);
    replay.finish().succeeded();
}

/// Rounding holds these two 0.54% away from their exact ranks.
#[test]
fn two_videos_that_link_only_to_each_other_pass_and_a_rank_one_percent_off_does_not() {
    let user = User::new();
    let lines = [('a', "b"), ('b', "a"), ('x', "acdefghijk"), ('y', "bcdefghijklmno")];
    user.replay(&[user.write("0222/0.txt", lines.map(|(video, links)| crawl_line(video, 1, links)).concat())]);
    user.run(&["verify"]).succeeded();
    user.sql(&format!("update results.influence set raw_rank = raw_rank * 1.013 where video_id = '{}'", id('a')));
    assert!(user.run(&["verify"]).failed(&["1 rows differ"]).stdout.starts_with("influence: "));
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn real_crawls_whose_rounding_errors_add_up_pass() {
    let user = User::new();
    let crawls = std::fs::read_dir(sample("data/crawls")).unwrap().map(|entry| entry.unwrap().file_name());
    let crawls = crawls.map(|name| name.into_string().unwrap());
    let chosen = crawls.filter(|name| name == "0222.zip" || name.len() == 8 && ("03".."06").contains(&name.as_str()));
    let paths: Vec<_> = chosen.map(|name| sample(&format!("data/crawls/{name}"))).collect();
    user.replay(&paths.iter().map(String::as_str).collect::<Vec<_>>());
    user.run(&["verify"]).succeeded();
}

#[test]
fn a_view_that_computes_wrongly_from_the_facts_is_caught_and_defined_anew() {
    let user = User::new();
    let chart = format!("video_id,trending_date,country,rank,views\n{},2024-06-03,US,4,100\n", id('a'));
    user.replay(&[user.write("all.jsonl", records().concat()), user.write("chart.csv", chart)]);
    for (view, file, right, wrong) in [
        ("videos", "videos", "order by observed_at desc, title", "order by observed_at, title"),
        ("videos", "view_curves", "' ' order by observed_at", "' ' order by observed_at desc"),
        ("readings", "readings", "interval '1 hour' preceding", "interval '3 days' preceding"),
        ("links", "links", "targets (target_id)", "targets (target_id) where false"),
        ("chart_positions", "chart_positions", "min(rank)", "min(rank) + 1"),
    ] {
        let definition = std::fs::read_to_string(project(&format!("sql/views/{file}.sql"))).unwrap();
        user.sql(&definition.replace(right, wrong));
        let report = user.run(&["verify"]).failed(&["--repair"]).stdout;
        assert!(report.lines().all(|line| line.starts_with(&format!("view {view}: "))), "{report}");
        user.run(&["verify", "--repair"]).succeeded();
    }
}

#[test]
fn a_stored_value_that_no_fact_can_have_is_named_and_not_taken_for_unknown() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 5, "b"))]);
    user.sql("update facts.observations set comments = -1");
    user.run(&["verify"]).failed(&["facts.observations has a damaged comments"]);
}
