//! What the user says that a column means.

use std::fmt;
use std::str::FromStr;

use super::Field;
use super::names::PlainName;

/// The words for a column that is not to be read.
const IGNORE: [&str; 4] = ["ignore", "none", "skip", ""];

/// `FIELD=NAME` reads a column as that field, `ignore=NAME` leaves a column unused, and `FIELD=` leaves a field unread.
#[derive(Clone, Debug, PartialEq)]
pub struct ColumnChoice {
    pub(crate) field: Option<Field>,
    name: String,
}

impl ColumnChoice {
    /// The choice that applies to a column. Of several, the last counts.
    pub(crate) fn for_column<'c>(choices: &'c [Self], column: &str) -> Option<&'c Self> {
        choices.iter().rfind(|choice| choice.names(column))
    }

    /// Case, spaces and marks do not matter, unless the name has nothing else.
    pub(crate) fn names(&self, column: &str) -> bool {
        let plain = PlainName::of(&self.name);
        if plain.as_str().is_empty() {
            !column.is_empty() && column == self.name
        } else {
            plain == PlainName::of(column)
        }
    }

    /// The field that is not to be read from any column.
    pub(crate) fn unread_field(&self) -> Option<Field> {
        self.field.filter(|_| self.name.is_empty())
    }
}

impl FromStr for ColumnChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (field, name) = text.split_once('=').ok_or("write FIELD=NAME, such as views=plays, or ignore=NAME")?;
        let (plain, name) = (PlainName::of(field), name.trim().to_owned());
        if IGNORE.contains(&plain.as_str()) {
            return Ok(Self { field: None, name });
        }
        let by_own_name = Field::ALL.iter().copied().find(|field| PlainName::of(field.name()) == plain);
        // What the user names is no longer in doubt.
        let field = match by_own_name.or_else(|| Some(plain.meaning()?.0)) {
            Some(Field::Date | Field::Timestamp) if !name.is_empty() => Field::Observed,
            Some(Field::Duration) => Field::Length,
            Some(field) => field,
            None if plain.is_among("source sourceid") => Field::Id,
            None if plain.is_among("target") => Field::Target,
            None => {
                let is_offered = |field: &&Field| ![Field::Date, Field::Timestamp, Field::Duration].contains(field);
                let names: Vec<_> = Field::ALL.iter().filter(is_offered).map(|field| field.name()).collect();
                return Err(format!("there is no field {field}; choose from ignore, {}", names.join(", ")));
            }
        };
        Ok(Self { field: Some(field), name })
    }
}

impl fmt::Display for ColumnChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.field.map_or("ignore", Field::name), self.name)
    }
}
