use std::collections::BTreeMap;

use nix::sys::signal::Signal;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::harness::expected::rows;
use crate::harness::{User, crawl_line, sample};

fn figures(user: &User, arguments: &[&str]) -> BTreeMap<String, f64> {
    let csv = user.run(&[&["predict"], arguments, &["--evaluate", "--format", "csv"]].concat()).succeeded().stdout;
    rows(&csv)
        .iter()
        .filter_map(|row| Some((format!("{} {}", row["measure"], row["subject"]), row["value"].parse().ok()?)))
        .collect()
}

/// Six videos start each day and fade over a week. Some change their category on their last day.
pub fn chart(days: u32) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let sizes: Vec<u32> = (0..200).map(|_| random.random_range(100..5000)).collect();
    let row = |day: u32, video: u32| {
        let age = day + 6 - video / 6;
        let (category, title) = [(10, "новая песня"), (20, "ゲーム実況")]
            [(video as usize + usize::from(age == 6 && video.is_multiple_of(5))) % 2];
        let views = sizes[video as usize] * (1000 - 1000 / (age + 2));
        format!("video{video:06},2024-06-{day:02},{category},{title} {video},{views}\n")
    };
    let rows = (1..=days).flat_map(|day| (day * 6..day * 6 + 42).map(move |video| (day, video)));
    rows.fold("video_id,date,category_id,title,views\n".to_owned(), |table, (day, video)| table + &row(day, video))
}

#[test]
fn each_line_of_stdin_gets_a_category_in_any_script() {
    let user = User::new();
    user.replay(&[user.write("US.csv", chart(20))]);
    let mut predict = user.start(&["predict", "category", "--format", "csv"]);
    predict.send("\u{feff}実況します\r\n\nПесня года");
    let rows = rows(&predict.finish().succeeded().stdout);
    assert_eq!(rows.iter().map(|row| &row["title"][..]).collect::<Vec<_>>(), ["実況します", "", "Песня года"]);
    assert_eq!([&rows[0]["category"], &rows[2]["category"]], ["Gaming", "Music"]);
    let probability = |row: usize| rows[row]["probability"].parse::<f64>().unwrap();
    assert!(probability(0) > probability(1) && probability(1) >= 0.5 && probability(0) <= 1.0, "{rows:?}");
}

#[test]
fn withholding_later_days_changes_no_earlier_prediction() {
    let predictions = |days| {
        let user = User::new();
        user.replay(&[user.write("US.csv", chart(days))]);
        user.run(&["predict", "trending", "--train-until", "2024-06-12", "--format", "csv"]).succeeded().stdout
    };
    let (short, long) = (predictions(15), predictions(22));
    assert_eq!([short.lines().count(), long.lines().count()], [1 + 3 * 42, 1 + 10 * 42]);
    assert!(long.starts_with(&short));
    assert!(
        rows(&short).iter().map(|row| row["probability"].clone()).collect::<std::collections::BTreeSet<_>>().len() > 20
    );
}

#[test]
fn a_running_pipeline_renews_the_forecast_as_days_complete() {
    let user = User::new();
    let mut replay = user.start(&["replay", "-", "--region", "US"]);
    replay.send(chart(10));
    user.await_sql("select day, count(*) from forecast group by 1", "2024-06-10|42");
    replay.send(&chart(11)[chart(10).len()..]);
    user.await_sql("select day, count(*) from forecast group by 1", "2024-06-11|42");
    replay.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn too_little_data_is_told_how_much_is_needed() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, ""))]);
    user.run(&["predict", "category"]).failed(&["takes 50 videos with a title"]);
    user.run(&["predict", "trending"]).failed(&["takes 6 days in a row"]);
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn categories_are_told_well_on_videos_never_seen() {
    let user = User::new();
    user.replay(&[&sample("data/kaggle-2017-long/CAvideos.csv.gz")]);
    let figures = figures(&user, &["category"]);
    assert!(figures["accuracy model"] >= 0.71 && figures["accuracy model"] > figures["accuracy naive_bayes"]);
    assert!((figures["accuracy majority"] - 0.33).abs() < 0.01);
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn tomorrows_top_10_is_foreseen_by_the_measure_of_trending_daily_itself() {
    let user = User::new();
    user.replay(&[&sample("data/kaggle-2017-long/INvideos.csv.gz")]);
    user.run(&["predict", "trending", "--train-until", "2018-04-15", "--raw", "--output", "p.csv"]).succeeded();
    let load = "create temporary table p (day date, region text, category text, video_id text collate \"C\", probability float8)";
    let precision = "select avg(precision) filter (where hit), avg(hit::int) from (\
        select hit, avg(hit::int) over (order by probability desc) as precision from (\
            select probability, (day + 1, video_id) in (select day, video_id from trending_daily where category <> 'All') as hit \
            from p where day + 1 in (select day from trending_daily)) outcomes) ranked";
    let answer = user
        .run(&["psql", "--", "-XAtq", "-c", load, "-c", "\\copy p from p.csv csv header", "-c", precision])
        .succeeded()
        .stdout;
    let [precision, base_rate] = [0, 1].map(|at| answer.trim().split('|').nth(at).unwrap().parse::<f64>().unwrap());
    let figures = figures(&user, &["trending", "--train-until", "2018-04-15"]);
    assert!(precision >= 0.72 && (base_rate - 0.24).abs() < 0.01);
    assert!((figures["average_precision model, all"] - precision).abs() < 0.01);
    assert!(figures["average_precision model, newcomers"] > figures["average_precision same_as_today, newcomers"]);
}
