use std::fmt;
use std::str::FromStr;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::{SourceId, printable};

/// The name of a study. It has only small ASCII letters, digits and underscores, so it may be part of a name in SQL.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "CompactString")]
pub struct StudyName(CompactString);

impl StudyName {
    /// Stands for all data where a study may be chosen, in any case. No study has this name.
    pub const ALL: &str = "all";
    /// The names of its schemas must fit the 63 bytes that Postgres allows.
    const LONGEST: usize = 40;

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// `None` for all data.
    pub fn or_all(text: &str) -> Result<Option<Self>, String> {
        (!text.eq_ignore_ascii_case(Self::ALL)).then(|| text.parse()).transpose()
    }
}

impl FromStr for StudyName {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_allowed = |sign: char| matches!(sign, 'a'..='z' | '0'..='9' | '_');
        if text == Self::ALL {
            Err(format!("{text} stands for all data; choose another name for the study"))
        } else if (1..=Self::LONGEST).contains(&text.len()) && text.chars().all(is_allowed) {
            Ok(Self(text.into()))
        } else {
            Err(format!(
                "\"{}\" cannot name a study; use up to {} small letters, digits and underscores, as in spring_2007",
                printable(text),
                Self::LONGEST
            ))
        }
    }
}

impl TryFrom<CompactString> for StudyName {
    type Error = String;

    fn try_from(text: CompactString) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for StudyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A source that was read with `--study`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct StudySource {
    pub study: StudyName,
    pub source: SourceId,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_has_nothing_that_sql_could_take_for_code() {
        for name in ["spring_2007", "2008", &"a".repeat(40)] {
            assert_eq!(name.parse::<StudyName>().unwrap().as_str(), name);
        }
        for name in ["", "all", "Spring", "a-b", "a b", "a\"", "a;--", "a.b", "é", &"a".repeat(41)] {
            assert!(name.parse::<StudyName>().is_err(), "{name}");
            assert!(serde_json::from_value::<StudyName>(name.into()).is_err(), "{name}");
        }
        assert_eq!(StudyName::or_all("All"), Ok(None));
    }
}
