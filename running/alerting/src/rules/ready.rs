//! The rules that need no SQL. Each is a template in `sql/statements/rules/ready/`.

use std::str::FromStr;

use tubeflow_events::{Error, Result};
use tubeflow_sql::internal as sql;

pub enum Condition {
    Above(Measure, u64),
    /// That of the filters.
    ChannelInTop10,
    TermDoubles(String),
    NewLeader,
    /// By so many percentage points.
    CategoryJump(f64),
}

#[derive(Clone, Copy)]
pub struct Measure(&'static str);

impl FromStr for Measure {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let measures = ["views_per_hour", "views", "likes", "comments", "subscribers"];
        let known = measures.into_iter().find(|measure| text.replace('-', "_").eq_ignore_ascii_case(measure));
        known.map(Self).ok_or_else(|| format!("choose from {}", measures.join(", ")))
    }
}

pub struct Filters {
    pub region: Option<String>,
    /// Its name, or the start of that.
    pub category: Option<String>,
    pub channel: Option<String>,
}

impl Condition {
    pub fn statement(&self, filters: &Filters) -> Result<String> {
        let (template, value) = match self {
            Self::Above(Measure("views_per_hour"), limit) => (sql::READY_SPEED.to_owned(), limit.to_string()),
            Self::Above(Measure("subscribers"), limit) => (sql::READY_SUBSCRIBERS.to_owned(), limit.to_string()),
            Self::Above(Measure(count), limit) => (sql::READY_COUNT.replace("{count}", count), limit.to_string()),
            Self::ChannelInTop10 => (sql::READY_TOP_10.to_owned(), String::new()),
            Self::TermDoubles(term) => (sql::READY_TERM.to_owned(), literal(term)),
            Self::NewLeader => (sql::READY_LEADER.to_owned(), String::new()),
            Self::CategoryJump(points) => (sql::READY_CATEGORY_JUMP.to_owned(), points.to_string()),
        };
        let Filters { region, category, channel } = filters;
        for (flag, is_given) in
            [("region", region.is_some()), ("category", category.is_some()), ("channel", channel.is_some())]
        {
            if is_given && !template.contains(&format!("{{{flag}")) {
                let hint = format!("leave it out, or make a study with --{flag} and give that as --study");
                return Err(Error::new(format!("this ready rule takes no --{flag}")).hint(hint).in_usage());
            }
        }
        let in_category =
            category.as_ref().map(|name| format!("starts_with(lower(category), lower({}))", literal(name)));
        Ok(fill(&template, |name| match name {
            "value" => Some(value.clone()),
            "region" => region.as_ref().map(|region| format!("region = {}", literal(region))),
            "region_name" => Some(literal(region.as_deref().unwrap_or("All"))),
            "category" => in_category.clone(),
            "category_list" => in_category.clone().or(Some("category = 'All'".into())),
            _ => {
                channel.as_ref().map(|name| format!("(select find_channel({}))", literal(name.trim_start_matches('@'))))
            }
        }))
    }
}

/// A line whose `{placeholder}` has no value is left out. Values are not searched for further placeholders.
fn fill(template: &str, value_of: impl Fn(&str) -> Option<String>) -> String {
    let fill_line = |line: &str| {
        let pieces = line.split(['{', '}']).enumerate();
        pieces
            .map(|(place, piece)| if place % 2 == 0 { Some(piece.to_owned()) } else { value_of(piece) })
            .collect::<Option<String>>()
    };
    Vec::from_iter(template.lines().filter_map(fill_line)).join("\n")
}

/// The second form means the same whatever the server's `standard_conforming_strings`.
fn literal(text: &str) -> String {
    let quoted = text.replace('\'', "''");
    if text.contains('\\') { format!("e'{}'", quoted.replace('\\', r"\\")) } else { format!("'{quoted}'") }
}
