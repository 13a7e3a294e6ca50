//! No figure says more than the data supports.

use crate::harness::{User, id};

/// In the table, `@a` stands for the id of eleven `a`s.
fn with(tables: &[&str]) -> User {
    let user = User::new();
    for (number, table) in tables.iter().enumerate() {
        let table =
            ('a'..='c').fold(table.to_string(), |text, letter| text.replace(&format!("@{letter}"), &id(letter)));
        user.write(&format!("files/trending{number}.csv"), table);
    }
    user.replay(&["files"]);
    user.run(&["verify"]).succeeded();
    user
}

const TRENDING: &str =
    "select region, left(video_id, 1), views_per_hour, basis from trending where category = 'All' order by 1, 2";

#[test]
fn a_video_has_one_speed_in_all_regions_and_none_from_a_stray_zero_or_a_rounded_step() {
    let user = with(&["video_id,region,observed_at,views\n\
        @a,US,2024-06-01T00:00:00Z,1000\n@a,DE,2024-06-01T09:00:00Z,1100\n\
        @a,US,2024-06-01T10:00:00Z,1590\n@a,DE,2024-06-01T10:00:00Z,1600\n\
        @b,US,2024-06-01T00:00:00Z,50000\n@b,US,2024-06-01T09:00:00Z,0\n@b,US,2024-06-01T10:00:00Z,51000\n\
        @c,US,2024-06-01T00:00:00Z,1.2M\n@c,US,2024-06-01T02:00:00Z,1.3M\n@c,US,2024-06-01T04:00:00Z,1.3M\n\
        @c,US,2024-06-01T10:00:00Z,1.9M\n"]);
    assert_eq!(user.sql(TRENDING), "DE|a|500|measured\nUS|a|500|measured\nUS|b|100|measured\nUS|c|100000|measured");
    let speeds = "select string_agg(coalesce(views_per_hour::text, '-'), ' ' order by observed_at, region) \
        from readings group by video_id order by video_id";
    assert_eq!(user.sql(speeds), "- 11.11111111111111 500 500\n- - 100\n- - - 100000");
}

#[test]
fn a_stray_zero_is_no_channels_gain() {
    let user = with(&["channel_id,date,subscribers,views\n\
        UCann,2024-06-01,80000,900\nUCann,2024-06-02,0,0\nUCann,2024-06-03,80010,950\n\
        UCbo,2024-06-01,70,90\nUCbo,2024-06-02,80,95\nUCbo,2024-06-03,0,0\n"]);
    let gains = "select c.subscribers, max(g.subscribers) from channels c \
        join facts.channel_gains g on g.channel_key = c.channel_id group by 1 order by 1";
    assert_eq!(user.sql(gains), "80|10\n80010|10");
}

#[test]
fn a_reading_that_is_dated_by_its_day_tells_nothing_of_the_first_hours() {
    let header = "video_id,published_at,observed_at,views\n";
    let user = with(&[
        &format!("{header}@a,2024-05-31T23:00:00Z,2024-06-01,9000\n@a,2024-05-31T23:00:00Z,2024-06-02,11400\n"),
        &format!(
            "{header}@b,2024-05-31T23:00:00Z,2024-06-01T00:00:00Z,10\n@b,2024-05-31T23:00:00Z,2024-06-01T02:00:00Z,30\n"
        ),
    ]);
    assert_eq!(
        user.sql("select left(video_id, 1), age_hours, views from growth order by 1, 2"),
        "a|24|11300\nb|1|10\nb|3|30"
    );
}

#[test]
fn a_stream_is_aged_from_its_start_and_counts_for_nothing_before() {
    let user = with(&["video_id,channel,published_at,scheduled_start_time,actual_start_time,observed_at,views\n\
        @a,Ann,2024-05-20T10:00:00Z,2024-06-01T10:00:00Z,2024-06-01T10:30:00Z,2024-06-01T11:30:00Z,70\n\
        @b,Ann,2024-06-01T10:30:00Z,2024-06-09T10:00:00Z,,2024-06-01T11:30:00Z,3\n"]);
    assert_eq!(user.sql("select left(video_id, 1), age_hours, views from growth"), "a|1|70");
    assert_eq!(user.sql("select left(video_id, 1), has_begun from facts.uploads order by 1"), "a|t\nb|f");
}

#[test]
fn an_upload_outperforms_only_above_the_range_of_uploads_that_were_read_as_old() {
    let upload = |number: i64, age: i64, views: i64| {
        format!("upload{number:05},Ann,T,2024-06-{number:02}T12:00:00Z,2024-06-{:02}T13:00:00Z,{views}\n", number + age)
    };
    let leaders = |age: i64, views: i64| {
        let earlier = String::from_iter((1..=6).map(|number| upload(number, age, 100 * number)));
        let user = with(&[&format!(
            "video_id,channel,title,published_at,observed_at,views\n{earlier}{}",
            upload(7, 10, views)
        )]);
        user.sql("select video_id from outperformers where video_id = 'upload00007'")
    };
    assert_eq!([leaders(10, 9000), leaders(1, 9000), leaders(10, 400)], ["upload00007", "", ""]);
}

#[test]
fn a_source_that_has_only_links_has_its_row_of_statistics() {
    let user = with(&["source,target,date\n@a,@b,2024-06-01\n"]);
    assert_eq!(user.sql("select count(*) from source_stats"), "1");
}
