//! The dashboard files, as Grafana would use them.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::harness::expected::{self, Row};
use crate::harness::{Running, User, project, python, sample};

fn dashboards() -> Vec<Value> {
    let files = std::fs::read_dir(project("dashboards/grafana/dashboards")).unwrap();
    files.map(|file| serde_json::from_slice(&std::fs::read(file.unwrap().path()).unwrap()).unwrap()).collect()
}

fn of_postgres() -> Vec<Value> {
    dashboards().into_iter().filter(|dashboard| dashboard["uid"] != "tubeflow-health").collect()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The same database, through a role that `tubeflow grant` has made.
pub fn as_reader(user: &User, role: &str) -> User {
    for password in ["old", "it's%20secret"] {
        let mut grant = user.command(&["grant", role]);
        grant.env("TUBEFLOW_READER_PASSWORD", password.replace("%20", " "));
        Running::start(grant).finish().succeeded();
    }
    let url = user.database_url.as_ref().unwrap().replace("tester", &format!("{role}:it's%20secret"));
    User { database_url: Some(url), ..User::with_private_database() }
}

/// Each panel's rows by its title. Variables have their first option, unless they are `chosen`.
fn run_panels(reader: &User, chosen: &[(&str, &str)]) -> BTreeMap<String, Vec<Row>> {
    let mut panels = BTreeMap::new();
    for dashboard in of_postgres() {
        let mut values: Vec<(String, String)> = Vec::new();
        let run = |sql: &Value, values: &[(String, String)]| {
            let encode = |byte: u8| match byte {
                b'a'..=b'z' | b'_' => char::from(byte).to_string(),
                _ => format!("%{byte:02X}"),
            };
            let encoded = |value: &str| String::from_iter(value.bytes().map(encode));
            let sql = values.iter().fold(sql.as_str().unwrap().to_owned(), |sql, (name, value)| {
                sql.replace(&format!("${{{name}:percentencode}}"), &encoded(value))
            });
            let sql = sql
                .split("$__timeFilter(")
                .map(str::to_owned)
                .reduce(|done, rest| done + &rest.replacen(')', " between '2005-01-01T00:00:00Z' and now()", 1));
            expected::rows(&reader.run(&["psql", "--", "-Xq", "--csv", "-c", &sql.unwrap()]).succeeded().stdout)
        };
        let is_used = |variable: &&Value| {
            let is_schema = variable["name"].as_str().unwrap().ends_with("_schema");
            variable["type"] != "datasource" && variable["hide"].is_null() || is_schema
        };
        for variable in list(&dashboard["templating"]["list"]).iter().filter(is_used) {
            let name = variable["name"].as_str().unwrap();
            let first = (variable["type"] == "query")
                .then(|| run(&variable["query"], &values).first()?.values().last().cloned())
                .flatten();
            let value = chosen.iter().find(|(other, _)| *other == name).map(|(_, value)| value.to_string());
            values.push((name.to_owned(), value.or(first).unwrap_or_default()));
        }
        for annotation in list(&dashboard["annotations"]["list"]) {
            let marks = run(&annotation["target"]["rawSql"], &values);
            assert!(marks.len() == 3 || annotation["name"] == "Alerts");
        }
        for panel in list(&dashboard["panels"]) {
            let title = panel["title"].as_str().unwrap().split(" · ").next().unwrap();
            assert!(panels.insert(title.to_owned(), run(&panel["targets"][0]["rawSql"], &values)).is_none());
        }
    }
    panels
}

#[test]
fn the_files_use_only_what_the_page_can_draw() {
    for dashboard in of_postgres() {
        for variable in list(&dashboard["templating"]["list"]) {
            assert!(
                ["datasource", "query", "textbox"].map(Value::from).contains(&variable["type"])
                    && variable["multi"].is_null(),
                "{variable}"
            );
        }
        for panel in list(&dashboard["panels"]) {
            let kinds = ["stat", "table", "barchart", "timeseries", "xychart", "nodeGraph"];
            assert!(kinds.map(Value::from).contains(&panel["type"]), "{panel}");
            let queries = if panel["type"] == "nodeGraph" { 2 } else { 1 };
            assert!(list(&panel["targets"]).len() == queries && panel["repeat"].is_null(), "{panel}");
            assert!(list(&panel["transformations"]).iter().all(|step| step["id"] == "convertFieldType"), "{panel}");
            assert!(panel["fieldConfig"]["defaults"]["noValue"].is_string(), "{panel}");
            let sql = panel["targets"][0]["rawSql"].as_str().unwrap();
            let variables = sql.matches("tubeflow.decoded('${").count();
            let schemas = ["study", "other"].map(|name| format!("\"${{{name}_schema:percentencode}}\"."));
            let schemas: usize = schemas.iter().map(|schema| sql.matches(schema).count()).sum();
            assert!(!sql.contains("analytics."), "it ignores the study: {sql}");
            assert_eq!(
                [sql.matches('$').count(), sql.matches(":percentencode}')").count()],
                [variables + schemas + sql.matches("$__timeFilter(").count(), variables],
                "{sql}"
            );
        }
    }
}

#[test]
fn the_files_allow_for_what_grafana_does_to_text_and_to_empty_panels() {
    for dashboard in of_postgres() {
        for panel in list(&dashboard["panels"]) {
            let defaults = &panel["fieldConfig"]["defaults"];
            let is_allowed_for = match panel["type"].as_str().unwrap() {
                // A unit for all columns would also format a tag such as 2025.
                "table" | "barchart" => defaults["unit"].is_null(),
                "stat" => defaults["mappings"].is_null(),
                "xychart" => panel["description"].is_string(),
                _ => true,
            };
            assert!(is_allowed_for && defaults["links"].is_null(), "{panel}");
        }
    }
}

#[test]
fn the_reader_role_can_only_read_the_views_and_odd_values_stay_values() {
    let user = User::new();
    let reader = as_reader(&user, "odd_reader");
    assert!(run_panels(&reader, &[]).values().all(Vec::is_empty));
    let table = "video_id,date,views,category,channel\naaaaaaaaaaa,2024-06-03,5,\"It's \"\"odd\"\"\",Ann\n";
    user.replay(&[user.write("US.csv", table)]);
    assert_eq!(run_panels(&reader, &[("category", "It's \"odd\"")])["Channels by views"][0]["Channel"], "Ann");
    user.sql(
        "do $$ begin execute format('alter database %I set timezone = %L', current_database(), 'Asia/Tokyo'); end $$",
    );
    assert_eq!(reader.run(&["psql", "--", "-XAtc", "show timezone"]).stdout, "UTC\n");
    for statement in
        ["delete from analytics.degree_distribution", "select from facts.observations", "create table analytics.x ()"]
    {
        assert!(reader.try_sql(statement).stderr.contains("permission denied"), "{statement}");
    }
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn every_file_fits_grafanas_schema() {
    let script = format!(
        "import glob, json, jsonschema\nschema = json.load(open({:?}))\n\
         print(len([jsonschema.validate(json.load(open(file)), schema) for file in glob.glob('*.json')]))",
        sample("reference/grafana-dashboard.schema.json")
    );
    assert_eq!(python(&script, project("dashboards/grafana/dashboards").as_ref()), dashboards().len().to_string());
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn every_panel_fills_on_real_data_and_the_main_ones_show_the_right_answers() {
    let (charts, crawls) = (User::new(), User::new());
    charts.replay(&[&sample("data/charts"), "--speed", "1y/s"]);
    crate::rules::add(&charts, "leader", &["--new-leader"]);
    charts.run(&["predict", "trending"]).succeeded();
    crawls.replay(&[&sample("data/crawls/0222.zip"), &sample("data/crawls/0301.zip")]);
    crawls.run(&["communities"]).succeeded();
    for user in [&charts, &crawls] {
        user.run(&["study", "add", "music", "--category", "Music"]).succeeded();
    }
    let reader = as_reader(&charts, "charts_reader");
    let day_with_topics = charts.sql("select max(day) from topics where region = 'US'");
    let on_that_day = run_panels(&reader, &[("region", "US"), ("day", &day_with_topics)]);
    let charts =
        run_panels(&reader, &[("region", "US"), ("terms", "minecraft, trailer"), ("tag", "minecraft"), ("q", "a")]);
    let crawls = run_panels(&as_reader(&crawls, "crawls_reader"), &[]);
    let empty = |panels: &BTreeMap<String, Vec<Row>>| {
        panels.iter().filter(|(_, rows)| rows.is_empty()).map(|(title, _)| title.clone()).collect::<Vec<_>>()
    };
    let followed = User::new();
    // One title changes, and a last column gives every video the tag "tags".
    let uploads = crate::growth::uploads(40).replacen("Part 39", "Draft", 1).replace('\n', ",tags\n");
    followed
        .replay(&[followed.write("uploads.csv", uploads), followed.write("channels.csv", crate::channels::counts())]);
    followed.run(&["predict", "views"]).succeeded();
    // The real charts have too few regions for a clear lead.
    followed.replay(&[followed.write("charts.csv", crate::stories::a_lead())]);
    let chosen = [("channel", "ann b."), ("video", "upload00039"), ("until", "2024-06-04")];
    let followed = run_panels(&as_reader(&followed, "followed_reader"), &chosen);
    let mut left = empty(&charts);
    left.retain(|title| empty(&followed).contains(title) && empty(&on_that_day).contains(title));
    assert_eq!(left, ["Authorities", "By length", "By rating", "Communities", "Is it a power law?", "Shape"]);
    assert!(
        left.iter().all(|title| !empty(&crawls).contains(title)) && !empty(&crawls).contains(&"Neighbours".to_owned())
    );
    assert!(crawls["Hour of upload, UTC"].is_empty(), "crawls have no time of day");

    for (panel, file, only, columns) in [
        (&charts["Totals"], "charts/totals", &[][..], [("Videos", "videos"), ("Readings", "readings")]),
        (
            &charts["Trending now"],
            "charts/trending",
            &[("region", "US"), ("category", "All")],
            [("Rank", "rank"), ("Video", "video_id")],
        ),
        (
            &charts["The list of a past day"],
            "charts/trending_daily",
            &[("region", "US"), ("category", "All"), ("day", "2025-08-11")],
            [("Rank", "rank"), ("Video", "video_id")],
        ),
        (
            &charts["Most viewed"],
            "charts/top_videos",
            &[("metric", "views"), ("category", "All")],
            [("Rank", "rank"), ("Video", "video_id")],
        ),
        (&charts["Tags"], "charts/top_tags", &[("category", "All")], [("Tag", "tag"), ("Videos", "videos")]),
        (&charts["Categories"], "charts/category_stats", &[], [("Category", "category"), ("Videos", "videos")]),
        (
            &crawls["By length"],
            "crawls-0222-0301/buckets",
            &[("dimension", "length")],
            [("Bucket", "bucket"), ("Videos", "videos")],
        ),
        (
            &crawls["Total degree"],
            "crawls-0222-0301/degree_distribution",
            &[("direction", "total")],
            [("Degree", "degree"), ("Videos", "videos")],
        ),
    ] {
        let mut expected = expected::file(&format!("{file}.csv"));
        expected.retain(|row| only.iter().all(|(column, value)| row[*column] == *value));
        assert!(!expected.is_empty(), "{file}");
        for row in expected {
            assert!(
                panel.iter().any(|shown| columns.iter().all(|(ours, theirs)| shown[*ours] == row[*theirs])),
                "{file}: {row:?}"
            );
        }
    }
}
