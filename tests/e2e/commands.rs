use crate::harness::{Running, User, id};

fn user_with_odd_text() -> User {
    let user = User::new();
    let dump = serde_json::json!([
        {"video_id": "-aaaaaaaaaa", "title": "=1+1", "channel": "a\u{1b}[2Jb", "tags": ["x\"y"], "view_count": 20, "category": "Music"},
        {"video_id": id('b'), "title": "'); drop table x; --", "view_count": 10, "category_id": 20},
    ]);
    user.replay(&[user.write("dump.json", dump.to_string()), "--date", "2024-06-03", "--region", "US"]);
    user
}

#[test]
fn query_prints_typed_json_and_filters_it() {
    let user = user_with_odd_text();
    let json = |arguments: &[&str]| -> serde_json::Value {
        serde_json::from_str(&user.run(&[&["query"], arguments, &["--format", "json"]].concat()).succeeded().stdout)
            .unwrap()
    };
    let music = json(&["videos", "--category", "music"]);
    assert_eq!(music.as_array().unwrap().len(), 1);
    let fields = ["title", "tags", "views", "likes"].map(|field| music[0][field].to_string());
    assert_eq!(fields, [r#""=1+1""#, r#"["x\"y"]"#, "20", "null"]);
    let readings = json(&["readings", "--region", "US", "--limit", "1"]);
    assert_eq!(
        [&readings[0]["observed_at"], &readings[0]["on_chart"], &readings[1]].map(ToString::to_string),
        ["\"2024-06-03T00:00:00Z\"", "true", "null"]
    );
    assert_eq!(json(&["videos", "--category", "x' or '1'='1"]), serde_json::json!([]));
    user.run(&["query", "totals; select 1"]).failed(&["no view is called", "top_videos"]);
    user.run(&["query", "totals", "--region", "US"]).failed(&["totals has no region"]);
}

#[test]
fn text_stays_text_in_a_spreadsheet_and_on_a_terminal() {
    let user = user_with_odd_text();
    user.run(&["query", "videos", "--output", "out.csv"]).succeeded();
    assert!(std::fs::read_to_string(user.path("out.csv")).unwrap().contains("\n-aaaaaaaaaa,'=1+1,"));
    assert!(user.csv("videos").contains("\n-aaaaaaaaaa,=1+1,"));
    let table = user.run(&["query", "videos"]).succeeded().stdout;
    assert!(table.contains("a\\u{1b}[2Jb") && !table.contains('\u{1b}'), "{table}");
    assert_eq!(
        user.run(&["query", "totals"]).stdout,
        "videos  readings  rejected\n------  --------  --------\n     2         2         0\n"
    );
}

#[test]
fn the_demo_is_seeded_heavy_tailed_and_apart_from_the_users_data() {
    let user = user_with_odd_text();
    let demo = User::with_private_database();
    let run = |seed| {
        let mut command = user.command(&["demo", "--no-serve", "--days", "8", "--speed", "1y/s", "--seed", seed]);
        command.env("TUBEFLOW_DATA_DIR", demo.path("all"));
        Running::start(command).finish().succeeded().said(&["generated"]);
        std::fs::remove_file(demo.path("data")).ok();
        std::os::unix::fs::symlink(demo.path("all/demo"), demo.path("data")).unwrap();
        demo.sql("select md5(string_agg(v::text, '' order by video_id)) from videos v")
    };
    let [other, first, again] = ["2", "1", "1"].map(run);
    assert!(first == again && first != other);
    let shape = "select (select max(views) > 20 * avg(views) from videos), (select max(in_degree) > 10 * avg(in_degree) from influence), \
        (select count(distinct video_id) > 1 from trending_daily where (region, category, rank) = ('US', 'All', 1))";
    assert_eq!(demo.sql(shape), "t|t|t");
    let followed = "select (select count(*) from channels where subscribers_gained_7d > 0), \
        exists (select from outperformers where basis = 'equal age'), exists (select from video_changes)";
    assert_eq!(demo.sql(followed), "4|t|t");
    assert_eq!(user.sql("table totals"), "2|2|0");
}
