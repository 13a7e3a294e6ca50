//! Lists in one cell: joined by a separator, or printed by Python, R, JSON or Postgres.

use std::borrow::Cow;
use std::fmt;

use super::is_null;
use super::python::quoted_text;

/// What opens and closes a printed list.
const BRACKETS: [(&str, char); 5] = [("[", ']'), ("c(", ')'), ("list(", ')'), ("(", ')'), ("{", '}')];
/// Beside the usual words for a missing value.
const NO_ITEMS: [&str; 3] = ["[none]", "no tags", "character(0)"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ListStyle {
    Printed,
    Bars,
    Commas,
    Semicolons,
    Hashtags,
}

impl ListStyle {
    /// In the order in which a tie between them is settled.
    pub const ALL: [Self; 5] = [Self::Printed, Self::Bars, Self::Commas, Self::Semicolons, Self::Hashtags];

    /// The styles that a cell speaks for. A list of one plain item speaks for none.
    pub fn shown_by(cell: &str) -> impl Iterator<Item = Self> {
        let is_printed = !is_empty(cell) && inside_brackets(cell).is_some();
        let is_shown = move |style: &Self| match style.separator() {
            Some(' ') => cell.contains(" #") && cell.split_whitespace().all(|word| word.starts_with('#')),
            Some(separator) => !is_printed && cell.contains(separator),
            None => is_printed,
        };
        Self::ALL.into_iter().filter(is_shown)
    }

    pub fn items(self, cell: &str) -> Vec<Cow<'_, str>> {
        match (self.separator(), inside_brackets(cell)) {
            _ if is_empty(cell) => Vec::new(),
            (_, Some("")) => Vec::new(),
            (Some(separator), _) => cell.split(separator).map(Cow::from).collect(),
            (None, Some(inside)) => serde_json::from_str(cell).unwrap_or_else(|_| printed_items(inside)),
            // R prints a list of one item without brackets.
            (None, None) => vec![cell.into()],
        }
    }

    fn separator(self) -> Option<char> {
        [None, Some('|'), Some(','), Some(';'), Some(' ')][self as usize]
    }
}

impl fmt::Display for ListStyle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            ["read as lists", "split at |", "split at commas", "split at semicolons", "split at spaces"]
                [*self as usize],
        )
    }
}

fn is_empty(cell: &str) -> bool {
    is_null(cell) || NO_ITEMS.iter().any(|words| words.eq_ignore_ascii_case(cell))
}

/// A list of quoted items may have lost its end to a limit on the length of cells.
fn inside_brackets(cell: &str) -> Option<&str> {
    BRACKETS.iter().find_map(|&(opening, closing)| {
        let rest = cell.strip_prefix(opening)?.trim_start();
        let inside = rest.strip_suffix(closing);
        match rest.trim_start_matches('u').starts_with(['\'', '"']) {
            true => Some(inside.unwrap_or(rest)),
            false => inside.filter(|inside| opening != "(" && !inside.contains(closing)),
        }
    })
}

/// Items are quoted or bare, with commas between them. NumPy puts only spaces between quoted ones.
fn printed_items(mut rest: &str) -> Vec<Cow<'_, str>> {
    let mut items = Vec::new();
    loop {
        rest = rest.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        // Python 2 puts a `u` before a quote.
        let mut chars = rest.strip_prefix('u').filter(|rest| rest.starts_with(['\'', '"'])).unwrap_or(rest).chars();
        match chars.next() {
            None => return items,
            Some(quote @ ('\'' | '"')) => {
                items.extend(quoted_text(&mut chars, quote).map(Cow::from));
                rest = chars.as_str();
            }
            Some(_) => {
                let (item, after) = rest.split_once(',').unwrap_or((rest, ""));
                items.extend(Some(item.trim()).filter(|item| !is_null(item) && *item != "...").map(Cow::from));
                rest = after;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_languages_list_gives_the_same_items() {
        for cell in [
            r#"['a, b', "cat's", 'é|😀']"#,
            r#"[u'a, b', u'cat\'s', u'\xe9|\U0001f600']"#,
            r#"["a, b","cat's","\u00e9|\ud83d\ude00"]"#,
            "['a, b' \"cat's\"\n 'é|😀']",
            r#"c("a, b", "cat's", "é|😀")"#,
            r#"('a, b', "cat's", 'é|😀')"#,
            r#"{"a, b",cat's,é|😀}"#,
            r#"['a, b', "cat's", 'é|😀', 'cut o"#,
        ] {
            assert_eq!(Vec::from_iter(ListStyle::shown_by(cell)), [ListStyle::Printed], "{cell}");
            assert_eq!(ListStyle::Printed.items(cell), ["a, b", "cat's", "é|😀"], "{cell}");
        }
    }

    #[test]
    fn an_empty_list_has_no_items_in_any_style() {
        for style in ListStyle::ALL {
            for cell in ["[]", "[None]", "character(0)", "nan", "NULL"] {
                assert!(style.items(cell).is_empty(), "{cell}");
            }
        }
    }

    #[test]
    fn brackets_in_tags_make_no_list() {
        assert_eq!(Vec::from_iter(ListStyle::shown_by("[MV] song|live [4K]")), [ListStyle::Bars]);
        assert_eq!(ListStyle::shown_by("(official)").count(), 0);
    }
}
