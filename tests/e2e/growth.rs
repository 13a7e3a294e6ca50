//! Views at equal age, outperformers, and the forecast of views.

use nix::sys::signal::Signal;
use tubeflow_events::Time;

use crate::harness::{User, expected, id, sample};

const HEADER: &str = "video_id,channel_id,channel_title,title,format,published_at,observed_at,view_count\n";
/// 2024-05-01, at noon.
const START: Time = Time(1_714_564_800);

/// Ann publishes each noon, and each upload is read at nine midnights, until two days after the last one.
///
/// Upload `n` gains 100 + n views an hour, but the last one 1,000.
pub fn uploads(count: i64) -> String {
    let reading = |number: i64, hours: i64| {
        let (published, speed) =
            (START.plus(number * Time::DAY), if number + 1 == count { 1000 } else { 100 + number });
        let (at, views) = (published.plus(hours * Time::HOUR), speed * hours);
        format!("upload{number:05},UCann,Ann,Part {number},video,{published},{at},{views}\n")
    };
    let readings = |number: i64| (0..9.min(count + 2 - number)).map(move |day| reading(number, 12 + 24 * day));
    HEADER.to_owned() + &String::from_iter((0..count).flat_map(readings))
}

fn with(table: String) -> User {
    let user = User::new();
    user.replay(&[user.write("uploads.csv", table)]);
    user
}

#[test]
fn views_are_interpolated_between_near_readings_of_any_region_from_publication_on() {
    let readings = [
        ("US", "2024-05-31T23:30", 7),
        ("US", "2024-06-01T01:15", 50),
        ("US", "2024-06-01T02:00", 100),
        ("GB", "2024-06-01T02:00", 200),
        ("JP", "2024-06-01T04:00", 400),
        ("US", "2024-06-01T12:00", 900),
        ("GB", "2024-06-02T18:00", 1900),
    ];
    let rows =
        readings.map(|(region, at, views)| format!("{},2024-06-01T00:00:00Z,{region},{at}:00Z,{views}\n", id('a')));
    let user = with("video_id,published_at,region,observed_at,views\n".to_owned() + &rows.concat());
    // The readings around 6 hours are 8 apart, which is too far. Those around 24 are 30 apart, which is just near enough.
    assert_eq!(user.sql("select age_hours, views, usual_views from growth order by 1"), "3|300|\n12|900|\n24|1300|");
}

#[test]
fn what_is_usual_takes_five_to_twenty_previous_uploads_and_a_clear_outperformer_is_told_once() {
    let user = with(uploads(30));
    let usual = "select usual_views / 48, round(usual_low::numeric / 48, 1), round(usual_high::numeric / 48, 1) \
        from growth where age_hours = 48 and video_id in ('upload00004', 'upload00005', 'upload00029') order by video_id";
    assert_eq!(user.sql(usual), "||\n102|100.4|103.6\n118.5|110.9|126.1");
    let leader = "select video_id, basis, age_hours, round(ratio::numeric, 2) from outperformers where rank = 1";
    assert_eq!(user.sql(leader), "upload00029|equal age|48|8.44");
    user.replay(&[user.write("more.csv", HEADER.to_owned() + "upload00029,,,,,,2024-06-03T00:00:00Z,84000\n")]);
    assert_eq!(
        user.sql("select kind, summary from alerts"),
        "outperformer|“Part 29” by Ann has 48,000 views after 48 hours, 8.4 times what is usual for the channel at that age."
    );
}

#[test]
fn a_first_reading_of_a_channel_is_compared_by_current_views_within_its_format() {
    let upload = |(number, (format, views)): (i64, (&str, i64))| {
        format!("upload{number:05},UCann,Ann,T,{format},{},2024-06-30,{views}\n", START.plus(number * 7 * Time::DAY))
    };
    let uploads = [100, 200, 300, 400, 500].map(|views| ("video", views)).into_iter();
    let uploads = (0..).zip(uploads.chain([("short", 90_000), ("video", 3500), ("video", 10)]));
    let user = with(HEADER.to_owned() + &String::from_iter(uploads.map(upload)));
    assert_eq!(
        user.sql("select video_id, usual_views, basis from outperformers"),
        "upload00006|300|current views (rougher)"
    );
}

/// Postgres has no statistics of the new table yet, and so does not know that one channel has all of its rows.
#[test]
fn an_upload_of_a_large_channel_is_compared_without_reading_all_earlier_ones() {
    const UPLOADS: i64 = 15_000;
    let upload = |number: i64| {
        format!("upload{number:05},UCann,Ann,T,video,{},2026-03-01,100\n", START.plus(number * Time::HOUR))
    };
    let user = with(HEADER.to_owned() + &String::from_iter((0..UPLOADS).map(upload)));
    let answer = user.sql(
        "select compared, (
            select sum(pg_stat_get_xact_tuples_returned(indexrelid) + pg_stat_get_xact_tuples_returned(indrelid))
            from pg_index where indrelid = 'results.videos'::regclass
        )
        from (select count(usual_views) as compared from upload_performance) counted",
    );
    let (compared, rows_read) = answer.split_once('|').unwrap();
    assert_eq!(compared.parse(), Ok(UPLOADS - 5));
    assert!((20 * UPLOADS..50 * UPLOADS).contains(&rows_read.parse().unwrap()), "{rows_read} rows were read");
}

#[test]
fn a_format_is_stated_or_guessed_and_can_be_searched_for() {
    let rows = [('a', "live", "30"), ('b', "", "170"), ('c', "", "181"), ('d', "video", "20"), ('e', "mp4", "")];
    let rows = rows.map(|(video, format, length)| format!("{},{format},{length},2025-01-01,2025-02-01,5\n", id(video)));
    let user = with("video_id,format,length_seconds,published_at,observed_at,views\n".to_owned() + &rows.concat());
    assert_eq!(
        user.sql("select format, format_source from videos order by video_id"),
        "live|stated\nshort|guessed\nvideo|guessed\nvideo|stated\n|"
    );
    let found = user.run(&["search", "--video-format", "short", "--format", "csv"]).succeeded().stdout;
    assert_eq!(Vec::from_iter(expected::rows(&found).iter().map(|row| &row["video_id"])), [&id('b')]);
}

#[test]
fn a_running_pipeline_forecasts_the_young_videos() {
    let user = User::new();
    let pipeline =
        user.start(&["replay", user.write("uploads.csv", uploads(40)), "--serve", "--listen", "127.0.0.1:0"]);
    // Five uploads are under a week old. Their speeds are steady, so the truth is known.
    user.await_sql("select count(*) from view_forecasts", "5");
    let error = "select abs(views / (168 * 138.0) - 1) < 0.02 from view_forecasts where video_id = 'upload00038'";
    assert_eq!(user.sql(error), "t");
    pipeline.signal(Signal::SIGTERM).succeeded();
    user.run(&["predict", "views", "--train-until", "2024-05-10"]).failed(&["too little to learn", "there are 2"]);
}

#[test]
fn a_forecast_knows_nothing_from_after_its_age_or_its_training() {
    let table = uploads(60);
    // Multiplies every reading that a forecast at 48 hours, trained until 10 June, may not know.
    let spoil = |line: &str| {
        let cells: Vec<_> = line.split(',').collect();
        let [Ok(published), Ok(at)] = [cells[5], cells[6]].map(str::parse::<Time>) else { return format!("{line}\n") };
        let is_unknown = cells[6] >= "2024-06-11" && (cells[5] < "2024-06-11" || at > published.plus(48 * Time::HOUR));
        format!("{line}{}\n", if is_unknown { "00" } else { "" })
    };
    let [plain, spoiled] = [table.clone(), table.lines().map(spoil).collect()].map(|table| {
        with(table).run(&["predict", "views", "--train-until", "2024-06-10", "--format", "csv"]).succeeded().stdout
    });
    assert!(plain.starts_with("video_id,views,low,high\n") && plain.lines().count() == 20, "{plain}");
    assert_eq!(plain, spoiled);
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn real_channels_give_the_expected_growth_and_counts_and_their_views_are_predicted() {
    let user = User::new();
    user.replay(&[&sample("data/growth"), "--strict"]);
    user.run(&["verify"]).succeeded();

    let mut growth = expected::rows(&user.csv("growth"));
    growth.retain(|row| ["48", "168"].contains(&row["age_hours"].as_str()));
    let right = expected::file("growth/growth.csv");
    assert_eq!(growth.len(), right.len());
    for (ours, right) in growth.iter().zip(&right) {
        let is_near = |column: &str| match [ours, right].map(|row| row[column].parse::<f64>().ok()) {
            [Some(ours), Some(right)] => (ours - right).abs() <= 1.0,
            [ours, right] => ours == right,
        };
        let is_same = ours["video_id"] == right["video_id"] && ours["age_hours"] == right["age_hours"];
        assert!(is_same && is_near("views") && is_near("usual_views"), "{ours:?} {right:?}");
    }
    let files = expected::file("growth/channels.csv");
    let sums = ["channels", "readings", "subscribers"]
        .map(|column| files.iter().map(|file| file[column].parse::<i64>().unwrap()).sum::<i64>().to_string());
    assert_eq!(
        user.sql("select count(*), (select count(*) from channel_history), sum(subscribers) from channels"),
        sums.join("|")
    );

    let report = user.run(&["predict", "views", "--train-until", "2026-06-30", "--evaluate", "--format", "csv"]);
    let figures = expected::rows(&report.succeeded().stdout);
    let of_model = |measure| {
        let row = figures.iter().find(|row| row["measure"] == measure && row["subject"] == "model, streams aside");
        row.unwrap()["value"].parse::<f64>().unwrap()
    };
    assert!(of_model("mean_absolute_log_error") <= 0.135, "{figures:?}");
    assert!((0.7..=0.9).contains(&of_model("share_inside_range")), "{figures:?}");
}

#[test]
fn an_upload_is_compared_whatever_its_year_and_a_video_of_a_crawl_is_not() {
    let user = with(uploads(7).replace("2024-", "2007-"));
    user.replay(&[user.write("0222/0.txt", crate::harness::crawl_line('a', 5, "b"))]);
    assert_eq!(user.sql("select count(*), min(video_id) from upload_performance"), "7|upload00000");
    assert_eq!(user.sql("select video_id from outperformers where rank = 1"), "upload00006");
}
