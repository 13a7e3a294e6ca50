//! Where the tables and views of a study are.
//!
//! All SQL is written for the whole of the data, which has four schemas. A study has four like them, with the same
//! names in them, so the same SQL serves it once the schemas' names are translated.

use tubeflow_events::internal::StudyName;

/// Those of the whole, or of one study.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schemas(pub Option<StudyName>);

impl Schemas {
    pub const WHOLE: Self = Self(None);
    const KINDS: [&str; 4] = ["analytics", "facts", "results", "computed"];

    pub fn of_study(name: &StudyName) -> Self {
        Self(Some(name.clone()))
    }

    /// The study's name, or `all`.
    pub fn name(&self) -> &str {
        self.0.as_ref().map_or(StudyName::ALL, StudyName::as_str)
    }

    /// The schema that stands for one of the whole's. Its name needs no quotes.
    pub fn like(&self, kind: &str) -> String {
        match &self.0 {
            None => kind.to_owned(),
            Some(study) if kind == "analytics" => format!("study_{study}"),
            Some(study) => format!("tubeflow_{study}_{kind}"),
        }
    }

    pub fn all(&self) -> [String; 4] {
        Self::KINDS.map(|kind| self.like(kind))
    }

    /// Turns `results.videos` into this one's table, and so on. It is for tubeflow's own SQL, and not for a user's.
    pub fn translate(&self, statement: &str) -> String {
        let is_in_name = |sign: char| sign.is_alphanumeric() || sign == '_';
        let mut pieces = statement.split_inclusive(|sign| !is_in_name(sign)).peekable();
        let mut translated = String::with_capacity(statement.len());
        while let Some(piece) = pieces.next() {
            // A sentence of a comment may end with such a word too.
            let is_before_name =
                pieces.peek().is_some_and(|next| next.starts_with(|sign| is_in_name(sign) || sign == '"'));
            match piece.strip_suffix('.').filter(|word| is_before_name && Self::KINDS.contains(word)) {
                Some(kind) => translated.extend([&self.like(kind), "."]),
                None => translated += piece,
            }
        }
        translated
    }

    /// For a statement that names both the whole's schemas and this one's, the latter as `{results}` and so on.
    pub(crate) fn fill(&self, template: &str) -> String {
        let named = template.replace("{name}", self.name());
        Self::KINDS.iter().fold(named, |statement, kind| statement.replace(&format!("{{{kind}}}"), &self.like(kind)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_names_of_schemas_are_translated() {
        let statement =
            "select 'the facts.', my_results.x from results.videos, analytics.\"links\" -- in the results. So";
        assert_eq!(Schemas::WHOLE.translate(statement), statement);
        assert_eq!(
            Schemas::of_study(&"a".parse().unwrap()).translate(statement),
            "select 'the facts.', my_results.x from tubeflow_a_results.videos, study_a.\"links\" -- in the results. So"
        );
    }
}
