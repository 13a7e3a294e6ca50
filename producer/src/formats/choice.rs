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
    pub(crate) role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The column describes the row's own video.
    Own,
    /// It describes the video that the row links to.
    OfTarget,
    /// Beside its meaning, it helps to make the stand-in id.
    InId,
}

/// The flag that makes this choice, as a shell takes it.
pub fn column_flag(field: &str, column: &str) -> String {
    format!("--column {}", shell_word(&format!("{field}={column}")))
}

pub fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "=_-.,".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

impl ColumnChoice {
    /// In a table without ids, all the columns that are chosen so make a stand-in id for each video.
    pub fn id_from(column: &str) -> Self {
        Self { field: None, name: column.trim().to_owned(), role: Role::InId }
    }

    /// The choice that gives a column its meaning. Of several, the last counts.
    pub(crate) fn for_column<'c>(choices: &'c [Self], column: &str) -> Option<&'c Self> {
        choices.iter().rfind(|choice| choice.role != Role::InId && choice.names(column))
    }

    /// The warning if no file had a use for it.
    pub(crate) fn why_unapplied(&self) -> String {
        match self.role {
            Role::InId => format!("--id-from {} was not used: no table without ids has all of its columns", self.name),
            _ => format!("--column {self} names no column of any file that was read"),
        }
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
            return Ok(Self { field: None, name, role: Role::Own });
        }
        let by_own_name = Field::ALL.iter().copied().find(|field| PlainName::of(field.name()) == plain);
        // What the user names is no longer in doubt.
        let field = match by_own_name.or_else(|| Some(plain.meaning()?.0)) {
            Some(Field::Date | Field::Timestamp | Field::UnnamedTime) if !name.is_empty() => Field::Observed,
            Some(Field::Duration) => Field::Length,
            Some(field) => field,
            None if plain.is_among("source sourceid") => Field::Id,
            None if plain.is_among("target") => Field::Target,
            None if let Some(of_target) = plain.as_str().strip_prefix("target") => {
                return Ok(Self { role: Role::OfTarget, ..format!("{of_target}={name}").parse()? });
            }
            None => {
                let unsettled = [Field::Date, Field::Timestamp, Field::UnnamedTime, Field::Duration];
                let is_offered = |field: &&Field| !unsettled.contains(field);
                let names: Vec<_> = Field::ALL.iter().filter(is_offered).map(|field| field.name()).collect();
                return Err(format!("there is no field {field}; choose from ignore, {}", names.join(", ")));
            }
        };
        Ok(Self { field: Some(field), name, role: Role::Own })
    }
}

impl fmt::Display for ColumnChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (field, name) = (self.field.map_or("ignore", Field::name), &self.name);
        match self.role {
            Role::Own => write!(f, "{field}={name}"),
            Role::OfTarget => write!(f, "target_{field}={name}"),
            Role::InId => write!(f, "id_from={name}"),
        }
    }
}
