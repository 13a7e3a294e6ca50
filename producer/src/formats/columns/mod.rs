//! Gives each column of a file its meaning.
//!
//! The user's choice comes first, then the layout's names, then the usual names, and last what `recognition` sees in the
//! values.

mod cells;

use foldhash::HashMap;

pub use cells::Cell;

use super::choice::Role;
use super::layouts::Layout;
use super::names::{PlainName, Preference, without_unit, words};
use super::parts::Part;
use super::recognition::day_in_name;
use super::{ColumnChoice, Field};
use crate::text;

/// JSON may use data as keys. Beyond this many, names are not remembered, and have no meaning.
const MOST_COLUMNS: usize = 20_000;
/// The preferences of the usual names start here, and a layout's own are below.
const USUAL: Preference = 1000;
/// Added to the preference of a column that only stands in, or whose id is none.
const LAST_RESORT: Preference = 1_000_000;

#[derive(Default)]
pub struct Column {
    pub name: String,
    meaning: Option<(Field, Preference)>,
    /// Its place in `Columns::parts`, unless it belongs to the row's own record.
    part: Option<usize>,
    /// What its name adds to a count that is a bare number, such as `millions`, and to one that ends in a letter.
    unit: Option<&'static str>,
    noun: Option<&'static str>,
    /// It is one of those that make a stand-in id.
    pub is_in_id: bool,
    /// Why it may be useful although it has no meaning, and how to have it read.
    pub doubt: Option<String>,
    /// The user has said what it means, or that it is to be ignored.
    pub is_chosen: bool,
    /// Some record had a value in it, and some record took its value from it.
    pub has_values: bool,
    pub is_used: bool,
}

impl Column {
    pub fn field(&self) -> Option<Field> {
        Some(self.meaning?.0)
    }

    pub fn preference(&self) -> Option<Preference> {
        Some(self.meaning?.1)
    }

    /// Whether nothing has given it a meaning yet.
    pub fn is_free(&self) -> bool {
        self.meaning.is_none() && !self.is_chosen
    }
}

/// The columns of one table, or of one kind of JSON record.
pub struct Columns<'c> {
    pub layout: &'static Layout,
    pub list: Vec<Column>,
    pub parts: Vec<Part>,
    /// Each column that is named after a day is a part, also one that a later JSON record brings.
    pub has_days: bool,
    choices: &'c [ColumnChoice],
    by_name: HashMap<String, usize>,
}

impl<'c> Columns<'c> {
    pub fn new(layout: &'static Layout, choices: &'c [ColumnChoice]) -> Self {
        Self { layout, list: Vec::new(), parts: Vec::new(), has_days: false, choices, by_name: HashMap::default() }
    }

    /// Adds a table's next column. Two may have one name.
    pub fn push(&mut self, name: &str) {
        let (choice, place) = (ColumnChoice::for_column(self.choices, name), self.list.len());
        let (count_name, unit) = without_unit(name);
        let meaning = match choice {
            Some(choice) => choice.field.map(|field| (field, 0)),
            None => {
                let is_change = name.contains(['+', '±', '%', 'Δ']);
                let of_count =
                    || self.meaning(&PlainName::of(unit.and(Some(count_name))?)).filter(|(field, _)| field.is_count());
                self.meaning(&PlainName::of(name))
                    .or_else(of_count)
                    .filter(|&(field, _)| self.is_open(field) && !(is_change && field.is_count()))
            }
        };
        let is_of_target = choice.is_some_and(|choice| choice.role == Role::OfTarget);
        if let (Some(_), Some((chosen, _)), false) = (choice, meaning, is_of_target) {
            let rivals = self.list.iter_mut().filter(|other| other.field().map(Field::rival) == Some(chosen.rival()));
            rivals.filter(|other| !other.is_chosen).for_each(|other| other.meaning = None);
        }
        let part = is_of_target.then(|| self.place_of_part(Part::End(Field::Target)));
        let (noun, name, is_chosen) = (text::local_noun(name), name.to_owned(), choice.is_some());
        self.by_name.entry(name.clone()).or_insert(place);
        self.list.push(Column { name, meaning, part, unit, noun, is_chosen, ..Column::default() });
        if self.has_days && self.list[place].is_free() {
            self.give_day(place);
        }
    }

    /// The place of a JSON key, which is added if it is new.
    pub fn place_of(&mut self, name: &str) -> Option<usize> {
        if let Some(&place) = self.by_name.get(name) {
            return Some(place);
        }
        (self.list.len() < MOST_COLUMNS).then(|| {
            self.push(name);
            self.list.len() - 1
        })
    }

    /// The place of a column that gives `field` only where no other does.
    pub fn place_of_stand_in(&mut self, name: &str, field: Field) -> Option<usize> {
        let is_new = !self.by_name.contains_key(name);
        self.place_of(name).inspect(|&place| {
            if is_new {
                self.stand_in(place, field)
            }
        })
    }

    pub fn stand_in(&mut self, place: usize, field: Field) {
        if !self.list[place].is_chosen {
            self.list[place].meaning = self.is_open(field).then_some((field, LAST_RESORT / 2));
        }
    }

    /// Gives a column the meaning that its values show, unless the user has said otherwise.
    pub fn give(&mut self, place: usize, field: Option<Field>) {
        if !self.list[place].is_chosen {
            self.list[place].meaning = field.filter(|&field| self.is_open(field)).map(|field| (field, USUAL + place));
        }
    }

    pub fn give_to_part(&mut self, place: usize, field: Field, part: Part) {
        self.list[place].part = Some(self.place_of_part(part));
        self.list[place].meaning = (!self.is_unread(field)).then_some((field, USUAL + place));
    }

    /// If the column is named after a day.
    pub fn give_day(&mut self, place: usize) {
        if let Some((day, field)) = day_in_name(&self.list[place].name) {
            self.give_to_part(place, field, Part::Day(day.to_owned()));
        }
    }

    fn place_of_part(&mut self, part: Part) -> usize {
        self.parts.iter().rposition(|known| *known == part).unwrap_or_else(|| {
            self.parts.push(part);
            self.parts.len() - 1
        })
    }

    /// The place of the best column for a field.
    pub fn place(&self, wanted: Field) -> Option<usize> {
        let preference = |place: &usize| self.list[*place].preference();
        (0..self.list.len()).filter(|&place| self.list[place].field() == Some(wanted)).min_by_key(preference)
    }

    /// The number of fields that have a column, and are sure.
    pub fn known(&self) -> usize {
        Field::ALL.iter().filter(|&&field| field != Field::UnnamedTime && self.place(field).is_some()).count()
    }

    /// Whether its records name their videos without a column of ids.
    pub fn makes_ids(&self) -> bool {
        matches!(self.parts.first(), Some(Part::Video(_))) || self.list.iter().any(|column| column.is_in_id)
    }

    /// What the values have shown, or the user has chosen, about how the rows are read.
    pub fn in_words(&self) -> Vec<String> {
        let listed = |label: &str, holds: &dyn Fn(&Column) -> bool| {
            let names: Vec<_> =
                self.list.iter().filter(|column| holds(column)).map(|column| column.name.as_str()).collect();
            (!names.is_empty()).then(|| format!("{label} {}", names.join(", ")))
        };
        let parts = self.parts.iter().enumerate().filter_map(|(place, part)| {
            let is_in_part = |column: &Column| column.part == Some(place);
            match part {
                Part::End(field) => {
                    listed(&format!("of the video in {}:", self.list[self.place(*field)?].name), &is_in_part)
                }
                _ if place > 0 => None,
                Part::Day(_) => Some(format!("a column for each of {} days", self.parts.len())),
                Part::Video(_) => Some(format!("a column for each of {} videos", self.parts.len())),
            }
        });
        parts.chain(listed("stand-in ids from", &|column| column.is_in_id)).collect()
    }

    fn meaning(&self, name: &PlainName) -> Option<(Field, Preference)> {
        let mut own =
            self.layout.names.iter().flat_map(|&(field, names)| words(names).map(move |own| (field, own))).zip(1..);
        let own = own.find(|((_, own), _)| name.is_among(own)).map(|((field, _), preference)| (field, preference));
        let usual = || {
            let (field, preference) = name.meaning().filter(|_| !name.is_among(self.layout.unused))?;
            self.layout.only.is_none_or(|only| only.contains(&field)).then_some((field, USUAL + preference))
        };
        own.or_else(usual)
    }

    /// False if the user has given the field to a column of this set, or to none.
    fn is_open(&self, field: Field) -> bool {
        let mut chosen =
            self.list.iter().filter(|column| column.is_chosen && column.part.is_none()).filter_map(Column::field);
        chosen.all(|taken| taken.rival() != field.rival()) && !self.is_unread(field)
    }

    fn is_unread(&self, field: Field) -> bool {
        self.choices.iter().filter_map(ColumnChoice::unread_field).any(|unread| unread.rival() == field.rival())
    }
}
