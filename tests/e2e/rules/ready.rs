//! The rules that need no SQL, and those that the manual shows.

use super::{HEADER, add, row};
use crate::harness::{User, crawl_line, sample};
use crate::rising::{ordinary_day, story};

const TOLD: &str = "select subject, summary from alerts where kind = 'rule' order by subject, id";

#[test]
fn a_speed_a_count_and_a_place_are_told_only_within_their_filters() {
    let user = User::new();
    add(&user, "speed", &["--above", "views_per_hour", "1k", "--category", "news", "--region", "de"]);
    add(&user, "count", &["--above", "views", "40,000", "--channel", "o'neil {x}\\"]);
    add(&user, "fans", &["--above", "subscribers", "1M"]);
    add(&user, "top", &["--in-top-10", "O'Neil {x}\\"]);
    let news = |letter, day, views| row(letter, day, views).replace("Music", "News & Politics");
    let rows = [
        news('a', 1, 10),
        news('a', 2, 48_010),
        news('b', 1, 10).replace("DE", "FR"),
        news('b', 2, 96_010).replace("DE", "FR"),
        news('c', 2, 480),
        row('d', 2, 960_000).replace("Ann", "O'Neil {x}\\"),
    ];
    user.write("in/videos.csv", HEADER.to_owned() + &rows.concat());
    user.write("in/channels.csv", "channel,date,subscribers\nAnn,2024-06-02,1500000\nBo,2024-06-02,5\n");
    user.replay(&["in"]);
    assert_eq!(
        user.sql(TOLD),
        "count|“Song d” by O'Neil {x}\\ has passed 40,000 views, and has 960,000.\n\
        fans|Ann has passed 1,000,000 subscribers, and has 1,500,000.\n\
        speed|“Song a” gains 2,000 views an hour worldwide, and is trending in DE.\n\
        top|“Song d” by O'Neil {x}\\ is at place 1 of all videos in DE."
    );
    add(&user, "typo", &["--in-top-10", "Anne", "--category", "Nwes", "--region", "JP"]).said(&[
        "channel Anne",
        "category Nwes",
        "region JP",
    ]);
}

#[test]
fn a_term_that_doubles_and_a_category_that_jumps_are_told_once() {
    let user = User::new();
    for term in ["comet velara", "garden tour"] {
        add(&user, &term[..5], &["--term-doubles", term]);
    }
    add(&user, "jump", &["--category-jump", "10"]);
    let stories = [15, 16].map(|day| story(day).replace("Gaming", "Education")).concat();
    user.replay(&[
        user.write("all.jsonl", String::from_iter((1..=16).map(ordinary_day)) + &stories),
        "--speed",
        "1y/ms",
    ]);
    assert_eq!(
        user.sql(TOLD),
        "comet|20.0% of the channels used “comet velara” on 2024-06-15, which is 4 of them. In the four weeks before, 0.0% did.\n\
        jump|Education has 28.6% of the videos that were read on 2024-06-16, against 0.0% in the week before."
    );
}

#[test]
fn the_rules_of_the_manual_are_accepted_and_the_file_of_compose_has_a_new_leader_told() {
    let (user, manual) = (User::new(), include_str!("../../../docs/alerts.md"));
    let blocks = |kind: &str| Vec::from_iter(manual.split(kind).skip(1).map(|rest| rest.split("```").next().unwrap()));
    let commands = blocks("```sh\n")[0].replace("\\\n", "");
    for command in commands.split("tubeflow ").skip(1) {
        user.run(&Vec::from_iter(shlex::split(command).unwrap().iter().map(String::as_str))).succeeded();
    }
    assert_eq!(user.sql("select count(*) from rules"), "3");
    user.replay(&["-", "--rules", user.write("manual.sql", blocks("```sql\n").concat())]);
    assert_eq!(user.sql("select count(*) from rules where is_from_file"), "5");

    user.write("in/0222/0.txt", crawl_line('a', 1, "b") + &crawl_line('b', 1, ""));
    user.write("in/0301/0.txt", crawl_line('b', 1, "c") + &crawl_line('c', 1, ""));
    user.replay(&["in", "--speed", "1y/ms", "--rules", &crate::harness::project("rules/rules.sql")]);
    assert_eq!(
        user.sql("select string_agg(left(video_id, 1), '' order by id) from alerts where subject = 'new_leader'"),
        "bc"
    );
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn a_replay_of_crawls_at_speed_tells_of_each_new_leader_in_pagerank() {
    let crawls = ["0222", "0301", "0418", "0420"].map(|crawl| sample(&format!("data/crawls/{crawl}.zip")));
    let (paced, stepwise) = (User::new(), User::new());
    add(&paced, "leader", &["--new-leader"]);
    paced.replay(&[&crawls.each_ref().map(String::as_str)[..], &["--speed", "1y/ms"]].concat());
    let mut leaders = Vec::from_iter(crawls.iter().map(|crawl| {
        stepwise.replay(&[crawl]);
        stepwise.sql("select video_id from influence order by score desc, video_id limit 1")
    }));
    leaders.dedup();
    assert!(leaders.len() > 1);
    assert_eq!(paced.sql("select video_id from alerts where kind = 'rule' order by id"), leaders.join("\n"));
}
