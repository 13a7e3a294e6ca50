//! Rows that hold several records. The columns of each further record are a *part* of the row.

use super::{Field, Fields};
use crate::text::{self, Spelled, ids};

#[derive(PartialEq)]
pub enum Part {
    /// The counts of the row's video on this day.
    Day(String),
    /// The views, on the row's day, of the video that has these fields.
    Video(Vec<(Field, String)>),
    /// What is said of the video that this field of the row names.
    End(Field),
}

/// The row's first record with the others, from the fields of the row itself and those of each part.
pub fn records<'a>(row: Fields<'a>, parts: &[Part], own: Vec<Fields<'a>>) -> Option<Fields<'a>> {
    let filled = parts.iter().zip(own).filter(|(_, own)| !own.is_empty());
    let mut more: Vec<_> = filled.filter_map(|(part, own)| part.record(&row, own)).collect();
    let mut first = match parts[0] {
        Part::End(_) => row,
        Part::Day(_) if more.is_empty() => row,
        _ if more.is_empty() => return None,
        _ => more.remove(0),
    };
    first.more = more;
    Some(first)
}

impl Part {
    fn record<'a>(&self, row: &Fields<'a>, mut own: Fields<'a>) -> Option<Fields<'a>> {
        match self {
            Self::Day(day) => {
                own.set(Field::Observed, day.clone());
                own.fill_from(row, Field::ALL);
                own.tags.clone_from(&row.tags);
            }
            Self::Video(given) => {
                // The row of titles has neither a day nor counts.
                let has_day = row.value(Field::Observed).is_some_and(|day| Spelled::parse(day).is_some());
                let is_given = |cell: &str| given.iter().any(|(_, text)| text == cell);
                own.value(Field::Views).filter(|cell| has_day || text::is_count(cell) && !is_given(cell))?;
                given.iter().for_each(|(field, text)| own.set(*field, text.clone()));
                own.fill_from(row, Field::ALL);
            }
            Self::End(link) => {
                own.set(Field::Id, ids::video_id(row.value(*link)?)?.to_string());
                own.fill_from(
                    row,
                    &[Field::Observed, Field::Date, Field::Timestamp, Field::UnnamedTime, Field::Region],
                );
            }
        }
        Some(own)
    }
}
