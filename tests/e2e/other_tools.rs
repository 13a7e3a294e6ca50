//! The real files of other tools, and the small copies of their faults, give the right answers.

use crate::harness::{User, expected, sample};

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn each_tools_files_give_their_totals() {
    let folders = expected::file("tools.csv");
    assert!(!folders.is_empty());
    for folder in folders {
        let (user, path) = (User::new(), sample(&format!("data/tools/{}", folder["folder"])));
        user.replay(&[&[&path[..]], &Vec::from_iter(folder["flags"].split_whitespace())[..]].concat());
        let actual = user.sql(
            "select videos, readings, v.*, r.*, (select count(*) from links) from totals, \
            (select sum(views), sum(likes), sum(cardinality(tags)), count(published_at) from videos) v, \
            (select to_char(min(observed_at), 'YYYY-MM-DD\"T\"HH24:MI:SSZ'), to_char(max(observed_at), 'YYYY-MM-DD\"T\"HH24:MI:SSZ') from readings) r",
        );
        let columns =
            ["videos", "readings", "views", "likes", "tags", "published", "first_observed", "last_observed", "links"];
        // The links are given for networks only.
        for (column, actual) in columns
            .into_iter()
            .zip(actual.split('|'))
            .filter(|(column, _)| *column != "links" || !folder["links"].is_empty())
        {
            assert_eq!(actual, folder[column], "{column} of {path}");
        }
    }
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn the_files_of_trackers_and_scrapers_give_their_totals() {
    let folders = expected::file("more-tools.csv");
    assert!(!folders.is_empty());
    for folder in folders {
        let (user, path) = (User::new(), sample(&format!("data/more-tools/{}", folder["folder"])));
        user.replay(&[&[&path[..]], &Vec::from_iter(folder["flags"].split_whitespace())[..]].concat());
        let actual = user.sql(
            "select videos, t.readings, (select sum(views) from videos), (select count(*) from links), c.* \
            from totals t, (select count(*), sum(readings), sum(subscribers) from channels where readings > 0) c",
        );
        let columns = ["videos", "readings", "views", "links", "channels", "channel_readings", "subscribers"];
        for (column, actual) in
            columns.into_iter().zip(actual.split('|')).filter(|(column, _)| !folder[*column].is_empty())
        {
            assert_eq!(actual, folder[column], "{column} of {path}");
        }
    }
    User::new().run(&["replay", &sample("data/more-tools/no-ids")]).failed(&["--id-from Title"]);
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn the_two_ambiguous_samples_are_refused_with_a_flag_and_read_rightly_with_it() {
    let (uploads, sheet) = (sample("data/tools/date-is-publication"), sample("data/tools/spreadsheet"));
    let user = User::new();
    user.run(&["replay", &uploads]).failed(&["--date-order mdy"]);
    user.replay(&[&uploads, "--date-order", "mdy", "--date", "2024-12-01"]);
    assert_eq!(
        user.sql("select count(*), min(published_at), max(published_at)::date, min(observed_at)::date from videos"),
        "337|2024-11-04 00:16:42+00|2024-11-06|2024-12-01"
    );
    let user = User::new();
    user.run(&["replay", &sheet]).failed(&["--year"]);
    user.replay(&[&sheet, "--year", "2017"]);
    let days = "select min(observed_at)::date, max(observed_at)::date, count(distinct observed_at) from readings";
    assert_eq!(user.sql(days), "2017-09-13|2017-10-22|40");
}

/// A folder, its flags, what the log must say, a query, and its rows.
type Case = (&'static str, &'static [&'static str], &'static [&'static str], &'static str, &'static str);

const TOTALS: &str = "select videos, readings, (select sum(views) from videos) from totals";
const DATED: &[&str] = &["--date", "2026-05-20"];

const CASES: [Case; 29] = [
    (
        "zero-glitch",
        &[],
        &[],
        "select views_per_hour, (select count(*) from alerts) from trending where category = 'All' order by rank desc limit 1",
        "100|0",
    ),
    (
        "time-column-and-date",
        &["--date", "2026-05-20", "--strict"],
        &[],
        "select count(*), min(observed_at)::date, max(observed_at)::date from readings",
        "40|2026-05-01|2026-05-20",
    ),
    ("approximate-date", &[], &[], "select published_at from videos", "2025-02-11 15:30:00+00"),
    ("second-list-dropped", &[], &[], "select readings, (select count(*) from links) from totals", "3|3"),
    ("country-is-not-a-chart", &[], &[], "select count(*), sum(views), bool_or(on_chart) from readings", "3|9700|f"),
    (
        "half-swapped-dates",
        &["--date", "2026-01-17"],
        &["warning: line 6"],
        "select count(published_at), max(published_at)::date from videos",
        "5|2025-12-19",
    ),
    ("unit-in-header", DATED, &[], "select count(*), sum(subscribers) from channels", "3|547400000"),
    ("wide-days", &[], &[], TOTALS, "3|90|6900"),
    ("channels-passed-over", &[], &[], "select count(*), sum(subscribers) from channels", "2|971500"),
    ("worded-counts", DATED, &["rounded"], TOTALS, "3|3|1245812"),
    ("other-languages", DATED, &["warning: ", "period"], TOTALS, "2|2|1500"),
    ("sqlite", &[], &[], TOTALS, "2|4|304"),
    (
        "no-ids",
        &["--id-from", "Channel,Video"],
        &[],
        "select readings, (select count(*) from videos where is_stand_in) from totals",
        "6|2",
    ),
    (
        "edge-ends-unused",
        &[],
        &[],
        "select count(title), sum(views), (select count(*) from links) from videos",
        "3|6340|2",
    ),
    (
        "tags-python-list",
        &[],
        &[],
        "select array_to_string(tags, '+') from videos order by video_id",
        "cats+funny cats+cat's life\n\ncats",
    ),
    (
        "comments-beside-videos",
        &[],
        &["passed over the comments"],
        "select published_at::date, likes from videos",
        "2020-01-01|",
    ),
    (
        "columns-dropped",
        &[],
        &[],
        "select views, likes, comments, published_at::date, observed_at from videos order by video_id",
        "1000|10|2||2024-06-03 00:00:00+00\n2000||5|2024-05-01|2024-06-03 20:16:11+00",
    ),
    (
        "time-column-ignored",
        &[],
        &[],
        "select observed_at, views_per_hour = 100 from readings order by 1",
        "2024-03-05 08:00:00+00|f\n2024-06-02 10:00:00+00|f\n2024-06-03 10:00:00+00|t",
    ),
    (
        "date-is-publication",
        &["--date", "2024-06-03"],
        &[],
        "select published_at::date, r.observed_at::date, on_chart from videos join readings r using (video_id) order by video_id",
        "2016-03-01|2024-06-03|f\n2023-03-03|2024-06-03|f\n2016-03-01|2024-06-03|f\n2023-03-03|2024-06-03|f",
    ),
    (
        "date-is-publication",
        &[],
        &["warning: ", "--date"],
        "select count(published_at), (select count(*) from chart_runs) from videos",
        "4|0",
    ),
    (
        "year-day-month",
        &[],
        &[],
        "select distinct observed_at::date from readings order by 1",
        "2018-03-05\n2018-03-06\n2018-03-07",
    ),
    (
        "october-as-january",
        &["--year", "2017"],
        &[],
        "select observed_at::date from readings where views > 2000 order by 1",
        "2017-10-01\n2017-10-13",
    ),
    ("stray-date", &[], &["warning: line 102", "trending list"], "select readings from totals", "101"),
    ("one-shifted-row", &[], &[], "select accepted, rejected from sources", "6|1"),
    (
        "two-exports-in-a-day",
        &[],
        &[],
        "select r.observed_at::time, views_per_hour = 100, cardinality(tags) from readings r, videos order by 1",
        "08:00:00|f|3\n20:00:00|t|3",
    ),
    (
        "ytdlp-info-json",
        &[],
        &[],
        "select observed_at, published_at, category from videos",
        "2024-06-03 12:00:00+00|2020-01-01 18:00:00+00|Education",
    ),
    (
        "ytdlp-flat",
        &[],
        &[],
        "select extract(epoch from r.observed_at)::bigint, channel from readings r join videos using (video_id) order by 1",
        "1717400000|Chan\n1717400000|Chan\n1717416000|Chan",
    ),
    (
        "studio-daily-views",
        &[],
        &[],
        "select views, on_chart from readings order by observed_at",
        "900|f\n996|f\n1000|f",
    ),
    ("header-only", &[], &["warning: ", "it has no rows"], "table totals", "0|0|0"),
];

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn each_case_of_a_misread_file_is_read_rightly() {
    for (folder, flags, mentions, statement, rows) in CASES {
        let user = User::new();
        user.replay(&[&[&sample(&format!("cases/{folder}"))[..]], flags].concat()).said(mentions);
        assert_eq!(user.sql(statement), rows, "{folder}");
    }
    User::new().run(&["replay", &sample("cases/no-ids")]).failed(&["--id-from Channel,Video"]);
    User::new().run(&["replay", &sample("cases/nothing-accepted")]).failed(&["cannot recognise the format"]);
}
