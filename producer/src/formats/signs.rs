//! The signs by which a layout is recognised. Names are written as in `names.rs`.

use foldhash::HashMap;

use super::Field;
use super::names::{PlainName, words};
use crate::text::{self, ids};

pub enum Sign {
    /// A column has one of these names.
    Named(&'static str),
    NotNamed(&'static str),
    /// A column of one of these names has one of these values.
    Valued(&'static str, &'static str),
    /// A column of one of these names has a value, and it is none of these.
    ValuedOtherwise(&'static str, &'static str),
    /// A column of one of these names holds video ids.
    IdsIn(&'static str),
    /// A column of one of these names holds words, and not counts.
    TextIn(&'static str),
    /// A column has a usual name for this field, or none has.
    Has(Field),
    Lacks(Field),
    /// No column has a usual name for the id, or those that do hold something else.
    NoVideos,
    AnyOf(&'static [Sign]),
}

/// A file's columns, each with one of its values if any is known.
#[derive(Default)]
pub struct Examples<'a> {
    /// A column is here under each spelling of its name.
    by_name: HashMap<&'a str, Vec<Option<&'a str>>>,
    /// Those with a usual name.
    by_field: Vec<(Field, Option<&'a str>)>,
}

impl<'a> Examples<'a> {
    pub fn new(columns: &'a [(PlainName, Option<&'a str>)]) -> Self {
        let mut examples = Self::default();
        for (name, value) in columns {
            name.spellings().for_each(|spelling| examples.by_name.entry(spelling).or_default().push(*value));
            examples.by_field.extend(name.meaning().map(|(field, _)| (field, *value)));
        }
        examples
    }

    fn named(&self, names: &'a str) -> impl Iterator<Item = Option<&'a str>> {
        words(names).filter_map(|name| self.by_name.get(name)).flatten().copied()
    }

    fn meaning(&self, field: Field) -> impl Iterator<Item = Option<&'a str>> {
        self.by_field.iter().filter(move |(of, _)| *of == field).map(|(_, value)| *value)
    }
}

impl Sign {
    pub fn holds(&self, columns: &Examples) -> bool {
        let values = |names| columns.named(names).flatten();
        let is_id = |value: &str| ids::video_id(value).is_some();
        match *self {
            Self::Named(names) => columns.named(names).next().is_some(),
            Self::NotNamed(names) => columns.named(names).next().is_none(),
            Self::Valued(names, wanted) => values(names).any(|value| words(wanted).any(|word| word == value)),
            Self::ValuedOtherwise(names, usual) => {
                values(names).any(|value| !value.is_empty() && words(usual).all(|word| word != value))
            }
            Self::IdsIn(names) => values(names).any(ids::is_likely_id),
            Self::TextIn(names) => values(names)
                .any(|value| value.starts_with(|c: char| !c.is_ascii_digit() && c != '-') && !text::is_no_count(value)),
            Self::Has(field) => columns.meaning(field).next().is_some(),
            Self::Lacks(field) => columns.meaning(field).next().is_none(),
            Self::AnyOf(signs) => signs.iter().any(|sign| sign.holds(columns)),
            Self::NoVideos => !columns
                .meaning(Field::Id)
                .chain(columns.named("content idvideoid"))
                .any(|value| value.is_none_or(is_id)),
        }
    }
}
