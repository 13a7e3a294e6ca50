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
fn as_reader(user: &User, role: &str) -> User {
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
            let sqlstring = |value: &str| format!("'{}'", value.replace('\'', "''").replace('"', "\\\""));
            let sql = values.iter().fold(sql.as_str().unwrap().to_owned(), |sql, (name, value)| {
                sql.replace(&format!("${{{name}:sqlstring}}"), &sqlstring(value))
            });
            let sql = sql
                .split("$__timeFilter(")
                .map(str::to_owned)
                .reduce(|done, rest| done + &rest.replacen(')', " between '2005-01-01T00:00:00Z' and now()", 1));
            expected::rows(&reader.run(&["psql", "--", "-Xq", "--csv", "-c", &sql.unwrap()]).succeeded().stdout)
        };
        for variable in
            list(&dashboard["templating"]["list"]).iter().filter(|variable| variable["type"] != "datasource")
        {
            let name = variable["name"].as_str().unwrap();
            let first = (variable["type"] == "query")
                .then(|| run(&variable["query"], &values).first()?.values().next().cloned())
                .flatten();
            let value = chosen.iter().find(|(other, _)| *other == name).map(|(_, value)| value.to_string());
            values.push((name.to_owned(), value.or(first).unwrap_or_default()));
        }
        for annotation in list(&dashboard["annotations"]["list"]) {
            assert_eq!(run(&annotation["target"]["rawSql"], &values).len(), 3);
        }
        for panel in list(&dashboard["panels"]) {
            assert!(
                panels
                    .insert(panel["title"].as_str().unwrap().to_owned(), run(&panel["targets"][0]["rawSql"], &values))
                    .is_none()
            );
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
            assert!(
                ["stat", "table", "barchart", "timeseries", "xychart"].map(Value::from).contains(&panel["type"]),
                "{panel}"
            );
            assert!(
                list(&panel["targets"]).len() == 1 && panel["transformations"].is_null() && panel["repeat"].is_null(),
                "{panel}"
            );
            assert!(panel["fieldConfig"]["defaults"]["noValue"].as_str().unwrap().ends_with('.'), "{panel}");
            let sql = panel["targets"][0]["rawSql"].as_str().unwrap();
            let known = sql.matches("E${").count() + sql.matches("$__timeFilter(").count();
            assert_eq!(
                [sql.matches('$').count(), sql.matches("E${").count()],
                [known, sql.matches(":sqlstring}").count()],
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
            assert!(list(&panel["fieldConfig"]["overrides"]).is_empty(), "{panel}");
            let is_allowed_for = match panel["type"].as_str().unwrap() {
                // A unit would also format a tag such as 2025. Only the shares of each hour need one.
                "table" | "barchart" => defaults["unit"].is_null() || panel["title"] == "Hour of upload, UTC",
                "stat" => defaults["mappings"].is_null(),
                "xychart" => panel["description"].is_string(),
                _ => true,
            };
            assert!(is_allowed_for, "{panel}");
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
    charts.run(&["predict", "trending"]).succeeded();
    crawls.replay(&[&sample("data/crawls/0222.zip"), &sample("data/crawls/0301.zip")]);
    crawls.run(&["communities"]).succeeded();
    let charts = run_panels(
        &as_reader(&charts, "charts_reader"),
        &[("region", "US"), ("terms", "minecraft, trailer"), ("tag", "minecraft"), ("q", "a")],
    );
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
    let followed =
        run_panels(&as_reader(&followed, "followed_reader"), &[("channel", "ann b."), ("video", "upload00039")]);
    let mut left = empty(&charts);
    left.retain(|title| empty(&followed).contains(title));
    assert_eq!(left, ["Authorities", "By length", "By rating", "Communities"]);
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
