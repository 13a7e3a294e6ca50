//! Adding, listing, reading and dropping studies.

use super::{add, letters};
use crate::dashboards::as_reader;
use crate::harness::{User, crawl_line, get};
use crate::page_answers::Visit;

const TABLE: &str = "video_id,title,channel,category,published_at,date,views,description\n\
    aaaaaaaaaaa,Red comet,Ann,Music,2024-06-01,2024-06-03,500,youtu.be/bbbbbbbbbbb\n\
    bbbbbbbbbbb,Blue comet,Bob Ray,Comedy,2024-06-01,2024-06-03,70,youtu.be/aaaaaaaaaaa\n";

fn loaded() -> User {
    let user = User::new();
    user.replay(&[user.write("US.csv", TABLE)]);
    user
}

#[test]
fn a_running_pipeline_adds_and_drops_a_study_and_rebuilds_nothing_else() {
    let user = User::new();
    let mut replay = user.start(&["replay", "-", "--date", "2007-02-22"]);
    replay.send(crawl_line('a', 5, "b") + &crawl_line('b', 5, "a"));
    user.await_sql("select videos from totals", "2");
    add(&user, "first", &["--channel", "uploadera"]);
    // A rebuild would mend these.
    user.sql("update results.buckets set videos = 99; update tubeflow_first_results.buckets set videos = 99");
    add(&user, "second", &["--channel", user.write("list.txt", "\u{feff}# rivals\r\nUploaderB\r\nuploaderc\r\n")]);
    assert_eq!(user.sql(&letters("second")), "b");
    assert_eq!(user.sql("select distinct videos from (table buckets union table study_first.buckets) b"), "99");
    replay.send(crawl_line('c', 5, "a"));
    user.await_sql("select videos from totals", "3");
    assert_eq!(user.sql(&letters("second")), "bc", "it commits with the whole");
    let listed = user.run(&["study", "list", "--format", "csv"]).succeeded().stdout;
    assert_eq!(
        listed,
        "study,videos,readings,conditions\nfirst,1,1,channel uploadera\nsecond,2,2,\"channel UploaderB, uploaderc\"\n"
    );

    user.sql("create view public.mine as table study_second.totals");
    user.run(&["study", "drop", "second"]).failed(&["these views read from it", "mine"]);
    user.sql("drop view public.mine");
    user.run(&["study", "drop", "second"]).succeeded();
    replay.send(crawl_line('d', 5, "a"));
    replay.finish().succeeded();
    assert_eq!(
        user.sql("select videos, (select count(*) from pg_namespace where nspname like '%second%') from totals"),
        "4|0"
    );
}

#[test]
fn what_cannot_be_a_study_gets_a_clear_error_and_changes_nothing() {
    let user = loaded();
    for name in ["Spring", "a-b", "x; drop schema facts cascade", "x\".videos --"] {
        for command in [
            &["study", "add"][..],
            &["study", "drop"],
            &["query", "totals", "--study"],
            &["replay", "US.csv", "--study"],
        ] {
            user.run(&[command, &[name]].concat()).misused(&["cannot name a study", "spring_2007"]);
        }
    }
    user.run(&["study", "add", "all"]).misused(&["stands for all data"]);
    user.run(&["study", "add", "a", "--from", "2024-06-03", "--to", "2024-06-02"]).misused(&["--to is before --from"]);
    user.run(&["study", "add", "a", "--words", "?!"]).misused(&["no word"]);
    user.run(&["study", "add", "a", "--channel", "rivals.txt"]).failed(&["cannot read rivals.txt"]);
    user.run(&["study", "drop", "a"]).failed(&["no study is called a"]);
    let odd = ["study", "add", "odd", "--category", "Mus'ic\\", "--source", "$$'", "--channel", "@nobody"];
    user.run(&odd).succeeded().said(&["category Mus'ic\\", "no source matches $$'", "channel @nobody", "has 0 videos"]);
    user.run(&odd).succeeded();
    user.run(&odd[..5]).failed(&["exists, with other conditions"]);
    user.run(&["query", "totals", "--study", "od"]).misused(&["no study is called od", "choose from odd"]);

    user.sql("create schema study_theirs; create table study_theirs.notes ()");
    user.run(&["study", "add", "theirs"]).failed(&["the schema study_theirs exists"]);
    user.sql("insert into facts.studies (name) select 's' || number from generate_series(1, 19) number");
    user.run(&["replay", "US.csv", "--study", "more"]).failed(&["at most 20 studies"]);
    assert_eq!(user.sql("select (select count(*) from studies), videos from totals"), "20|2");
}

#[test]
fn every_command_that_reads_and_the_reader_role_see_the_study() {
    let user = loaded();
    let early = as_reader(&user, "early_reader");
    add(&user, "ann", &["--channel", "Ann"]);
    for reader in [&early, &as_reader(&user, "late_reader")] {
        assert_eq!(
            reader.sql("select title from study_ann.videos join study_ann.search_videos('comet') using (video_id)"),
            "Red comet"
        );
        assert!(reader.try_sql("table tubeflow_ann_facts.observations").stderr.contains("permission denied"));
    }
    assert_eq!(user.sql("select has_function_privilege('public', 'study_ann.links_to'::regproc, 'execute')"), "f");
    for (command, only_in_whole) in [
        (&["query", "videos"][..], "Blue"),
        (&["sql", "select title from videos"], "Blue"),
        (&["search", "comet"], "Blue"),
        (&["trend", "blue", "--format", "csv"], "2,0.5"),
        (&["pattern", "(a)->(b)", "--count"], "2"),
        (&["graph", "--format", "gdf"], "Blue"),
        (&["explain", "aaaaaaaaaaa"], "Blue"),
        (&["psql", "--", "-Xc", "table videos"], "Blue"),
    ] {
        let has_it = |user: &User| user.run(command).succeeded().stdout.contains(only_in_whole);
        assert_eq!([has_it(&user), has_it(&user.in_study("ann"))], [true, false], "{command:?}");
    }
    let both =
        ["sql", "select count(*), (select count(*) from analytics.videos), 'results.x' from videos", "--format", "csv"];
    assert!(user.in_study("ann").run(&both).succeeded().stdout.ends_with("1,2,results.x\n"));
    for command in [&["views"][..], &["predict", "category"], &["communities"], &["verify"], &["serve"]] {
        user.in_study("bob").run(command).misused(&["no study is called bob"]);
    }
}

#[test]
fn an_upgrade_gives_a_study_the_new_tables_and_keeps_other_peoples_views_on_it() {
    let user = loaded();
    add(&user, "ann", &["--words", "red"]);
    let results = user.in_study("ann").results();
    // As if the last version had had one table less, and another with fewer columns.
    user.sql(
        "create view public.mine as table study_ann.top_videos; drop table tubeflow_ann_results.category_links cascade; \
        alter table tubeflow_ann_results.buckets drop column videos cascade; update tubeflow.views set digest = 'other'",
    );
    user.run(&["verify"]).succeeded();
    assert_eq!(
        [user.in_study("ann").results(), user.sql("select distinct title from mine")],
        [results, "Red comet".into()]
    );
}

#[test]
fn the_page_keeps_the_chosen_study_from_one_page_to_the_next_and_compares_two() {
    let visit = Visit::of(&[("US.csv", TABLE.to_owned())]);
    let browser = &visit.browser;
    visit.open("page=channels");
    assert_eq!(browser.eval("all('#study')[0].offsetHeight"), 0);
    add(&visit.user, "ann", &["--channel", "Ann"]);
    add(&visit.user, "bob", &["--channel", "@bobray"]);
    browser.await_true("all('#study option').length == 3");
    browser.press("#study select", "bob");
    let shows_only_bob =
        "all('main')[0].innerText.includes('Bob Ray') && !/\\bAnn\\b/.test(all('#content')[0].innerText)";
    browser.await_true(shows_only_bob);
    browser.press("nav a[href*=search]", "\u{e007}");
    browser.await_true(&format!("all('h1')[0].innerText == 'Search' && {shows_only_bob}"));
    browser.press("nav a[href*=compare]", "\u{e007}");
    visit.shows("Side by side", "430");
    assert_eq!(visit.curves("Out-degrees of both"), serde_json::json!(["bob", "ann"]));
    for (study, error) in [("x%22.videos;--", "cannot name a study"), ("cy", "no study is called cy")] {
        assert!(get(&format!("{}api/dashboards/tubeflow-overview/1?var-study={study}", visit.url)).contains(error));
    }
    visit.end();
}
