//! The Grafana dashboard files, which the page draws too.

use std::sync::LazyLock;

use serde_json::Value;
use tubeflow_dashboards::PAGE_FILES;
use tubeflow_database::internal::Schemas;
use tubeflow_events::Result;

use crate::answer::{Values, study_in};

/// The variables that choose a study. Grafana gets the schema of each from a hidden variable.
const STUDY_VARIABLES: [&str; 2] = ["study", "other"];

pub static DASHBOARDS: LazyLock<Vec<Value>> = LazyLock::new(|| {
    PAGE_FILES.iter().map(|(_, text)| serde_json::from_str(text).expect("a dashboard is JSON")).collect()
});

/// The SQL of a panel by its id, or of a variable or an annotation by its name.
pub fn sql(uid: &str, name: &str) -> Option<&'static str> {
    let dashboard = DASHBOARDS.iter().find(|dashboard| dashboard["uid"] == uid)?;
    match name.parse::<u64>() {
        Ok(id) => {
            dashboard["panels"].as_array()?.iter().find(|panel| panel["id"] == id)?["targets"][0]["rawSql"].as_str()
        }
        Err(_) => {
            let named = |part: &str| dashboard[part]["list"].as_array()?.iter().find(|entry| entry["name"] == name);
            match named("templating") {
                Some(variable) => variable["query"].as_str().filter(|_| variable["type"] == "query"),
                None => named("annotations")?["target"]["rawSql"].as_str(),
            }
        }
    }
}

/// Takes off the `limit` that ends a query. The page says where that cuts a list, and leaves it out for a download.
pub fn without_limit(sql: &str) -> (&str, Option<usize>) {
    let split = sql.rsplit_once("limit ").and_then(|(rest, rows)| Some((rest, Some(rows.parse().ok()?))));
    split.unwrap_or((sql, None))
}

/// Puts the chosen studies' schemas in the place of their variables, and gives those studies.
pub fn with_schemas(sql: &str, values: &Values) -> Result<(String, Vec<Schemas>)> {
    let (mut sql, mut studies) = (sql.to_owned(), Vec::new());
    for variable in STUDY_VARIABLES {
        let schema = format!("\"${{{variable}_schema:percentencode}}\"");
        if sql.contains(&schema) {
            let study = study_in(values, variable)?;
            sql = sql.replace(&schema, &study.like("analytics"));
            studies.push(study);
        }
    }
    Ok((sql, studies))
}

/// Turns Grafana's variables and time filter into parameters, and gives their values.
pub fn with_parameters(sql: &str, values: &Values) -> (String, Vec<String>) {
    let mut arguments = Vec::new();
    let mut parameter = |name: &str, default: &str| {
        arguments
            .push(values.get(name).filter(|value| !value.is_empty()).map_or(default, String::as_str).replace('\0', ""));
        format!("${}::text", arguments.len())
    };
    let sql = replace(sql, "tubeflow.decoded('${", ":percentencode}')", |name| parameter(&format!("var-{name}"), ""));
    let sql = replace(&sql, "$__timeFilter(", ")", |column| {
        format!(
            "{column} >= {}::date and {column} < {}::date + 1",
            parameter("from", "-infinity"),
            parameter("to", "infinity")
        )
    });
    (sql, arguments)
}

fn replace(text: &str, open: &str, close: &str, mut with: impl FnMut(&str) -> String) -> String {
    let mut parts = text.split(open);
    let start = parts.next().unwrap_or_default().to_owned();
    parts.filter_map(|part| part.split_once(close)).fold(start, |done, (inside, rest)| done + &with(inside) + rest)
}
