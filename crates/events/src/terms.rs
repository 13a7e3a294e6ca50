use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

/// The words and phrases by which a video names its subjects, from its title, its tags and its hashtags.
///
/// Each stands between bars, so that SQL finds one as a substring. An empty one parts those of the title from the rest:
/// `|hollow knight|silksong||gameplay|`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Terms(Arc<str>);

impl Terms {
    /// No term may be empty or hold a bar.
    pub fn new(terms: &BTreeSet<String>, is_in_title: impl Fn(&str) -> bool) -> Self {
        let (in_title, others): (Vec<_>, Vec<_>) = terms.iter().map(String::as_str).partition(|term| is_in_title(term));
        Self([&[""][..], &in_title, &[""], &others, &[""]].concat().join("|").into())
    }

    pub fn from_joined(joined: &str) -> Self {
        Self(joined.into())
    }

    pub fn joined(&self) -> &str {
        &self.0
    }

    /// Each term once, and whether the title has it.
    pub fn iter(&self) -> impl Iterator<Item = (&str, bool)> {
        let (in_title, others) = self.0.split_once("||").unwrap_or_default();
        let terms = [(in_title, true), (others, false)].into_iter();
        terms.flat_map(|(part, is_in_title)| {
            part.split('|').filter(|term| !term.is_empty()).map(move |term| (term, is_in_title))
        })
    }
}

/// A term without its spaces and accents, so that `pokémon go` and the hashtag `pokemongo` are spelled alike.
pub fn bare_spelling(term: &str) -> String {
    term.nfd().filter(|c| !matches!(c, ' ' | '\'' | '.' | '\u{300}'..='\u{36f}')).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_keep_whether_the_title_has_them() {
        for expected in [&[("a b", true), ("c", false)][..], &[("a", true)], &[("c", false)], &[]] {
            let all = expected.iter().map(|(term, _)| term.to_string()).collect();
            assert_eq!(Vec::from_iter(Terms::new(&all, |term| term.starts_with('a')).iter()), expected);
        }
    }
}
