use crate::read;

#[test]
fn a_bare_date_is_the_publication_only_with_the_evidence_for_it() {
    let flags = ["date 2025-01-01"];
    for (table, expected) in [
        ("video_id,views,date\n@a,1,2020-01-05\n@b,1,2023-03-01\n", "2025-01-01|2020-01-05\n2025-01-01|2023-03-01"),
        (
            "video_id,views,date,time\n@a,1,2024-01-05,9:00 PM\n@b,1,2024-01-06,08:00:05\n",
            "2025-01-01|2024-01-05T21:00:00Z\n2025-01-01|2024-01-06T08:00:05Z",
        ),
        // An id repeats; the dates are close; one run of a tracker; there is another publication time.
        ("video_id,views,date\n@a,1,2020-01-05\n@a,2,2023-03-01\n", "2020-01-05|\n2023-03-01|"),
        ("video_id,views,date\n@a,1,2024-01-05\n@b,1,2024-03-01\n", "2024-01-05|\n2024-03-01|"),
        (
            "video_id,views,date,time\n@a,1,2024-01-05,9:00\n@b,1,2024-01-05,9:01\n",
            "2024-01-05T09:00:00Z|\n2024-01-05T09:01:00Z|",
        ),
        (
            "video_id,views,date,published\n@a,1,2020-01-05,2019-01-01\n@b,1,2023-03-01,2019-01-01\n",
            "2020-01-05|2019-01-01\n2023-03-01|2019-01-01",
        ),
        // A date that only repeats the publication's day, and a timestamp beside the upload's date.
        (
            "video_id,views,date,published\n@a,1,2020-01-05,2020-01-05\n@b,1,2020-03-01,2020-03-01\n",
            "2025-01-01|2020-01-05\n2025-01-01|2020-03-01",
        ),
        (
            "video_id,views,date,timestamp\n@a,1,2020-01-05,2024-06-03\n@b,1,2023-03-01,2024-06-03\n",
            "2024-06-03|2020-01-05\n2024-06-03|2023-03-01",
        ),
    ] {
        assert_eq!(read("t.csv", table, &flags).cleanly().rows("at published"), expected, "{table}");
    }
}

#[test]
fn many_days_without_a_repeated_video_are_read_with_a_warning_that_a_flag_ends() {
    let table = "video_id,views,date\n@a,1,2024-01-05\n@b,1,2024-02-01\n@c,1,2024-03-01\n";
    read("t.csv", table, &[]).said(&["warning: the column date", "--column published_at=date"]);
    assert_eq!(read("t.csv", table, &["column observed_at=date"]).cleanly().rows("published"), "\n\n");
    let as_uploads = read("t_2024-06-03.csv", table, &["column published_at=date"]).cleanly();
    assert_eq!(as_uploads.rows("at published").lines().next(), Some("2024-06-03|2024-01-05"));
}

#[test]
fn a_timestamp_that_may_be_the_uploads_does_not_beat_the_flag() {
    let read = read("t.csv", "video_id,views,created_at\n@a,1,2024-03-03\n@b,1,2024-05-03\n", &["date 2024-06-03"]);
    assert_eq!(read.said(&["created_at is left unused"]).rows("at published"), "2024-06-03|\n2024-06-03|");
}

#[test]
fn a_date_and_its_time_may_have_a_column_each() {
    let table = "video_id,views,trending_date,publish_date,publish_time\n@a,1,2024-06-03,2024-06-01,17:13:01\n";
    assert_eq!(read("t.csv", table, &[]).cleanly().rows("at published"), "2024-06-03|2024-06-01T17:13:01Z");
}

#[test]
fn nearness_to_the_publication_settles_an_order_and_without_it_the_file_is_refused() {
    let table = |published| format!("video_id,views,trending_date,publish_time\n@a,1,19.07.02,{published}T09:00:00Z\n");
    assert_eq!(read("t.csv", &table("2019-02-05"), &[]).cleanly().rows("at"), "2019-02-07");
    assert_eq!(read("t.csv", &table("2019-06-30"), &[]).cleanly().rows("at"), "2019-07-02");
    read("t.csv", &table("2018-01-01"), &[]).refused(&["--date-order ydm or --date-order ymd"]);
}

#[test]
fn a_zero_that_a_spreadsheet_has_dropped_comes_back_if_the_other_dates_show_it() {
    let table = |other| format!("video_id,views,date\n@a,1,{other}\n@a,1,14.1\n");
    let year = "year 2017";
    assert_eq!(read("t.csv", &table("28.09"), &[year]).cleanly().rows("at"), "2017-09-28\n2017-10-14");
    assert_eq!(read("t.csv", &table("28.4"), &[year]).cleanly().rows("at"), "2017-04-28\n2017-01-14");
    read("t.csv", &table("28.11"), &[year]).refused(&["line 3", "14.10", "--decimal-mark"]);
    assert_eq!(read("t.csv", &table("28.11"), &[year, "decimal-mark ."]).rows("at"), "2017-11-28\n2017-10-14");
}

#[test]
fn a_shifted_row_is_rejected_and_settles_nothing() {
    let table =
        "video_id,title,upload_date,views\n@a,T,2019-03-29,4\nT,2019-03-29,1.0,0\n@b,T,5.6,4\n@c,T,2019-03-30,4\n";
    let read = read("t_2024-06-03.csv", table, &[]);
    assert_eq!((read.rows("id"), read.rejects()), ("a\nc".into(), "3: bad video id\n4: date without a year".into()));
}

#[test]
fn a_date_far_from_the_rest_is_warned_of_with_its_line_and_its_effect() {
    let day = |date| ["@a", "@b", "@c"].map(|id| format!("{id},1,{date}\n")).concat();
    let table = format!("video_id,views,trending_date\n{}{}", day("2024-06-01"), day("2024-06-02"));
    read("US.csv", &format!("{table}@d,1,2025-06-02\n"), &[]).said(&["warning: line 8", "trending list of US"]);
    read("US.csv", &format!("{table}@d,1,2014-06-02\n"), &[]).said(&["warning: line 8", "days before the rest"]);
    read("US.csv", &format!("{table}{}", day("2025-06-02")), &[]).cleanly();
}

#[test]
fn a_name_that_is_older_than_the_videos_is_warned_of() {
    read("since_2020-01-01.csv", "video_id,views,published\n@a,1,2023-03-01\n", &[])
        .said(&["warning: ", "published later"]);
}
