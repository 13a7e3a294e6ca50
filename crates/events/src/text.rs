use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// Text as it is stored: trimmed and without NUL, which Postgres refuses. Empty text is absent.
pub fn clean_text(text: &str) -> Option<Cow<'_, str>> {
    let text = match memchr::memchr(0, text.as_bytes()) {
        Some(_) => Cow::Owned(text.replace('\0', "").trim().to_owned()),
        None => Cow::Borrowed(text.trim()),
    };
    (!text.is_empty()).then_some(text)
}

/// Text that is safe on a terminal: characters that would steer it are spelled out.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::new();
    for c in text.chars() {
        if steers(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    Cow::Owned(safe)
}

/// A video's tags: lower-cased, distinct and in their first order.
///
/// Joined by NUL, which no tag holds, so that they take one allocation and sort as a list does.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Tags(Arc<str>);

impl Tags {
    /// No tags at all are absent tags.
    pub fn new<'a>(tags: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let mut distinct: Vec<String> = Vec::new();
        for tag in tags.into_iter().filter_map(clean_text) {
            let tag = tag.trim_matches(|c: char| c == '"' || c.is_whitespace()).to_lowercase();
            if !tag.is_empty() && tag != "[none]" && !distinct.contains(&tag) {
                distinct.push(tag);
            }
            if distinct.len() > crate::observation::MOST_TAGS {
                break;
            }
        }
        (!distinct.is_empty()).then(|| Self(distinct.join("\0").into()))
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.split('\0')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_trimmed_unquoted_lower_cased_and_distinct() {
        let tags = Tags::new([" \"ÉCOLE\" ", "école", "", "Ca\0t"]).unwrap();
        assert_eq!(tags.iter().collect::<Vec<_>>(), ["école", "cat"]);
        assert_eq!(Tags::new(["[None]"]), None);
    }

    #[test]
    fn control_characters_are_spelled_out() {
        assert_eq!(printable("a\u{1b}[2J\nb\u{202e}é"), "a\\u{1b}[2J\\nb\\u{202e}é");
    }
}
