//! Which sources a study has.

use foldhash::HashSet;
use regex::Regex;
use sqlx::PgConnection;
use tubeflow_events::SourceId;

use crate::Study;

/// Every stored source.
pub struct SourceList(Vec<Source>);

struct Source {
    id: SourceId,
    /// A file and the streams that repeat it have the same. Only one of them holds their facts.
    identity: SourceId,
    name: String,
    paths: Vec<String>,
    added_to: Vec<String>,
}

impl SourceList {
    pub async fn read(connection: &mut PgConnection) -> sqlx::Result<Self> {
        let source = |(id, identity, name, paths, added_to)| Source {
            id: SourceId(id),
            identity: SourceId(identity),
            name,
            paths,
            added_to,
        };
        let rows = sqlx::query_as(tubeflow_sql::internal::STUDY_READ_SOURCES).persistent(false).fetch_all(connection);
        Ok(Self(rows.await?.into_iter().map(source).collect()))
    }

    pub fn ids(&self) -> impl Iterator<Item = SourceId> {
        self.0.iter().map(|source| source.id)
    }

    pub fn of(&self, study: &Study) -> HashSet<SourceId> {
        let patterns: Vec<_> = study.conditions.sources.iter().map(|pattern| Pattern::new(pattern)).collect();
        let is_chosen = |source: &&Source| {
            patterns.is_empty() && !study.has_added_sources
                || source.added_to.iter().any(|name| name == study.name.as_str())
                || patterns.iter().any(|pattern| pattern.matches(source))
        };
        let chosen: HashSet<_> = self.0.iter().filter(is_chosen).map(|source| source.identity).collect();
        self.0.iter().filter(|source| chosen.contains(&source.identity)).map(|source| source.id).collect()
    }

    pub fn has_match(&self, pattern: &str) -> bool {
        let pattern = Pattern::new(pattern);
        self.0.iter().any(|source| pattern.matches(source))
    }
}

/// `*` stands for any text and `?` for one sign. It must match whole folders or files of a name, whose extensions it may
/// leave out. It is also compared with the paths at which a source was found, unless it is as loose as `a*`, which would
/// match some folder in most of them.
struct Pattern {
    /// `None` if it is too long to be compiled, and so longer than any name.
    expression: Option<Regex>,
    is_path: bool,
}

impl Pattern {
    fn new(text: &str) -> Self {
        let sign = |sign: char| match sign {
            '*' => ".*".to_owned(),
            '?' => ".".to_owned(),
            _ => regex::escape(&sign.to_string()),
        };
        let signs: String = text.trim_end_matches('/').chars().map(sign).collect();
        Self {
            expression: Regex::new(&format!("(?s)(^|/){signs}($|[/.])")).ok(),
            is_path: text.contains('/') || !text.contains(['*', '?']),
        }
    }

    fn matches(&self, source: &Source) -> bool {
        let mut texts = source.paths.iter().filter(|_| self.is_path).chain([&source.name]);
        self.expression.as_ref().is_some_and(|expression| texts.any(|text| expression.is_match(text)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_matches_whole_parts_of_a_name_or_a_path() {
        let (id, name) = (SourceId(2), "0418.zip/0418/0.txt".to_owned());
        let source = Source { id, identity: id, paths: vec![format!("/in/crawls/{name}")], name, added_to: Vec::new() };
        for pattern in ["0418", "0418.zip", "0418/", "04*", "*18*", "04??/0.txt", "crawls", "/in/crawls", "crawls/04*"]
        {
            assert!(Pattern::new(pattern).matches(&source), "{pattern}");
        }
        for pattern in ["041", "418", "0418.z", "c*", "/crawls", "/in/crawl", "0.18", "(", "04[0-9]8"] {
            assert!(!Pattern::new(pattern).matches(&source), "{pattern}");
        }
    }
}
