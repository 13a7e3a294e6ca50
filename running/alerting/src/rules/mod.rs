//! Alerts on users' own conditions.
//!
//! A *rule* is a query on the views, and each of its rows has a *key*. A *look* runs the query, and raises an alert for
//! each key that the last look did not find. `check` refuses a wrong rule, `look` reads, `keys` compares, `registry`
//! stores, and `lookout` decides when.

mod check;
mod finding;
mod keys;
mod look;
mod lookout;
mod ready;
pub mod registry;
mod watch;

use std::time::Duration;

use tubeflow_database::internal::Schemas;

pub use check::test;
pub use finding::Finding;
pub(crate) use finding::shortened;
pub use lookout::{Lookout, Occasion};
pub use ready::{Condition, Filters, Measure};

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub name: String,
    pub statement: String,
    /// Whose views the statement means where it names no schema.
    pub schemas: Schemas,
    /// A key that comes back within this time of its alert raises no other.
    pub quiet: Duration,
    pub time_limit: Duration,
    /// Of one look. Further new keys share one more alert.
    pub most_alerts: u32,
}

/// A name is also a label in Prometheus and an argument in a shell, so it needs quotes in neither.
pub fn name(text: &str) -> Result<String, &'static str> {
    let is_allowed = |sign: char| sign.is_ascii_alphanumeric() || "_-".contains(sign);
    let is_name = (1..=60).contains(&text.len()) && text.chars().all(is_allowed) && !text.starts_with('-');
    is_name.then(|| text.to_owned()).ok_or("name a rule with up to 60 letters, digits, _ and -, as in fast_news")
}

/// Without the semicolon and the comments that may end it, since it becomes part of another statement.
pub fn bare_statement(text: &str) -> &str {
    let is_blank = |rest: &str| rest.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with("--"));
    let end = text.match_indices(';').map(|(place, _)| place).find(|&place| is_blank(&text[place + 1..]));
    if is_blank(text) { "" } else { text[..end.unwrap_or(text.len())].trim() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statement_loses_only_its_last_semicolon_and_the_comments_after_that() {
        assert_eq!(bare_statement(" select ';' -- a\nfrom t ; -- b; c\n\n-- d\n"), "select ';' -- a\nfrom t");
        assert_eq!(bare_statement("select 1; select 2"), "select 1; select 2");
        assert_eq!(bare_statement("\n-- only a comment\n"), "");
    }
}
