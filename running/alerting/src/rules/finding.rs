//! A row of a rule, as an alert tells it.

use serde::Serialize;

/// In characters. With its escapes, a summary of this length still fits one message of a chat.
const LONGEST_SUMMARY: usize = 800;
const LONGEST_CELL: usize = 100;

#[derive(Serialize)]
pub struct Finding {
    #[serde(skip)]
    pub key: String,
    pub summary: String,
    pub video_id: Option<String>,
    pub region: Option<String>,
    pub category: Option<String>,
    /// The summary is made from the row, which has no title.
    #[serde(skip)]
    lacks_title: bool,
}

impl Finding {
    pub(super) fn of_row(columns: &[String], cells: &[Option<String>], key_place: usize) -> Self {
        let filled = || {
            let named = columns.iter().zip(cells);
            named.filter_map(|(name, cell)| {
                Some((name.as_str(), cell.as_deref().filter(|cell| !cell.trim().is_empty())?))
            })
        };
        let cell = |wanted: &str| filled().find(|(name, _)| *name == wanted).map(|(_, cell)| cell);
        let short = |wanted| cell(wanted).map(|text| shortened(text, LONGEST_CELL));
        let made = || {
            // A key is often another column once more.
            let says_more = |&(name, cell): &(&str, &str)| {
                name != "key" || !filled().any(|(other, same)| other != "key" && same == cell)
            };
            let parts: Vec<_> = filled().filter(says_more).map(|(name, cell)| part(name, cell)).collect();
            if parts.is_empty() { "A row without values".to_owned() } else { parts.join(", ") }
        };
        Self {
            key: cells[key_place].clone().unwrap_or_default(),
            summary: shortened(&cell("summary").map_or_else(made, str::to_owned), LONGEST_SUMMARY),
            video_id: short("video_id"),
            region: short("region"),
            category: short("category"),
            lacks_title: cell("summary").or(cell("title")).is_none(),
        }
    }

    /// Stands for the new keys that get no alert of their own.
    pub(super) fn of_further_keys(count: usize, name: &str) -> Self {
        Self::saying(format!("{count} more rows are new; `tubeflow rule test {name}` shows all that the rule gives."))
    }

    /// For a key that a second run of the query did not give.
    pub(super) fn of_unsteady_row() -> Self {
        Self::saying("A row is new, but the query gives other rows each time; give it an ORDER BY without ties.".into())
    }

    fn saying(summary: String) -> Self {
        Self { key: String::new(), summary, video_id: None, region: None, category: None, lacks_title: false }
    }

    pub(super) fn untitled_video(&self) -> Option<&str> {
        self.video_id.as_deref().filter(|_| self.lacks_title)
    }

    pub(super) fn add_title(&mut self, title: Option<String>) {
        if let Some(title) = title {
            self.summary = shortened(&format!("{}, {}", part("title", &title), self.summary), LONGEST_SUMMARY);
        }
    }
}

fn part(name: &str, cell: &str) -> String {
    let value = match cell.parse::<f64>() {
        Ok(number) if cell.contains('.') && number.abs() >= 1000.0 => format!("{number:.0}"),
        Ok(number) if cell.contains('.') && number.abs() >= 0.01 => ((number * 1e4).round() / 1e4).to_string(),
        _ => shortened(cell, LONGEST_CELL),
    };
    match name {
        "title" => format!("“{}”", shortened(cell, LONGEST_CELL)),
        "key" | "?column?" => value,
        _ => format!("{name} {value}"),
    }
}

pub(crate) fn shortened(text: &str, longest: usize) -> String {
    match text.chars().count() > longest {
        true => text.chars().take(longest - 1).chain(['…']).collect(),
        false => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(row: &[(&str, &str)]) -> String {
        let columns: Vec<_> = row.iter().map(|(name, _)| name.to_string()).collect();
        Finding::of_row(&columns, &Vec::from_iter(row.iter().map(|(_, cell)| Some(cell.to_string()))), 0).summary
    }

    #[test]
    fn a_row_without_a_summary_is_told_by_its_cells() {
        let row = [("key", "v"), ("video_id", "v"), ("title", "1.50"), ("speed", "12345.678"), ("share", "0.123456")];
        assert_eq!(summary(&row), "video_id v, “1.50”, speed 12346, share 0.1235");
        assert_eq!(summary(&[("key", "k"), ("summary", " "), ("views", "7")]), "k, views 7");
        assert_eq!(summary(&[("key", "k"), ("summary", &"é".repeat(900))]), "é".repeat(799) + "…");
    }
}
