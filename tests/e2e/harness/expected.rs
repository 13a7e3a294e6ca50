//! Compares a database with the right answers for the real data.

use std::collections::BTreeMap;

use super::{User, sample};

pub type Row = BTreeMap<String, String>;

pub fn rows(csv: &str) -> Vec<Row> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// Where regions matter to speeds, the folder `worldwide` has the answers for one speed in all of them.
pub fn file(path: &str) -> Vec<Row> {
    let read = |folder| std::fs::read_to_string(sample(&format!("{folder}/{path}")));
    rows(&read("expected/worldwide").or_else(|_| read("expected")).unwrap())
}

/// Checks each view that the folder has a file for.
pub fn assert_matches(user: &User, folder: &str) {
    let files = std::fs::read_dir(sample(&format!("expected/{folder}"))).unwrap();
    let views = files.map(|file| file.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned());
    let views: Vec<_> = views.filter(|view| view != "patterns").collect();
    assert!(views.len() >= 5);
    for view in views {
        let expected = file(&format!("{folder}/{view}.csv"));
        if view == "influence" {
            assert_influence(user, &expected);
        } else {
            assert_view(user, &view, expected);
        }
    }
}

fn assert_view(user: &User, view: &str, mut expected: Vec<Row>) {
    let mut actual = rows(&user.csv(view));
    actual.retain(|row| row.get("rank").is_none_or(|rank| rank.parse::<u32>().unwrap() <= 10));
    let key = |row: &Row| {
        ["day", "region", "metric", "direction", "dimension", "bucket", "degree", "category", "rank"]
            .map(|name| row.get(name).cloned())
    };
    actual.sort_by_cached_key(key);
    expected.sort_by_cached_key(key);
    for (actual, expected) in actual.iter().zip(&expected) {
        for (column, value) in expected {
            let is_decimal = value.contains('.') && column != "tag" || column.starts_with("avg_") || column == "value";
            let is_close = match (value.parse::<f64>(), actual[column].parse::<f64>()) {
                (Ok(a), Ok(b)) if is_decimal => (a - b).abs() <= a.abs() * if a.fract() == 0.0 { 1e-15 } else { 1e-6 },
                _ => *value == actual[column],
            };
            assert!(is_close, "{view}.{column}: {actual:?} should be {expected:?}");
        }
    }
    assert_eq!(actual.len(), expected.len(), "rows of {view}");
}

fn assert_influence(user: &User, expected: &[Row]) {
    let actual = rows(&user.run(&["query", "influence", "--format", "csv", "--limit", "3000"]).succeeded().stdout);
    let score = |row: &Row| row["score"].parse::<f64>().unwrap();
    let clear = expected.last().map_or(0.0, |last| score(last) * 1.02);
    for (these, those) in [(expected, &actual[..]), (&actual[..], expected)] {
        for row in these.iter().filter(|row| score(row) > clear) {
            let twin =
                those.iter().find(|twin| twin["video_id"] == row["video_id"]).unwrap_or_else(|| panic!("{row:?}"));
            assert!((score(row) / score(twin) - 1.0).abs() <= 0.01, "{row:?} and {twin:?}");
            assert_eq!([&row["in_degree"], &row["out_degree"]], [&twin["in_degree"], &twin["out_degree"]]);
        }
    }
}
