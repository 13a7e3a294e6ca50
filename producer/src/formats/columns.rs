//! Gives each column of a file its meaning, and turns a record's cells into fields.
//!
//! The user's choice comes first, then the layout's names, then the usual names, and last what `recognition` sees in the
//! values.

use std::borrow::Cow;

use foldhash::HashMap;

use super::choice::Role;
use super::fields::has_value;
use super::layouts::Layout;
use super::names::{PlainName, Preference, without_unit, words};
use super::parts::{self, Part};
use super::quirks::{Quirk, mend_text};
use super::recognition::day_in_name;
use super::{ColumnChoice, Content, Field, Fields};
use crate::text::{self, ids};

/// JSON may use data as keys. Beyond this many, names are not remembered, and have no meaning.
const MOST_COLUMNS: usize = 20_000;
/// The preferences of the usual names start here, and a layout's own are below.
const USUAL: Preference = 1000;
/// Added to the preference of a column that only stands in, or whose id is none.
const LAST_RESORT: Preference = 1_000_000;

pub enum Cell<'a> {
    Text(Cow<'a, str>),
    List(Vec<&'a str>),
}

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

    fn with_unit<'a>(&self, count: Cow<'a, str>) -> Cow<'a, str> {
        let word = if count.ends_with(|c: char| c.is_ascii_digit()) { self.unit } else { self.noun };
        match word.filter(|_| count.starts_with(|c: char| c.is_ascii_digit())) {
            Some(word) => format!("{count} {word}").into(),
            None => count,
        }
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
        self.list[place].meaning = Some((field, USUAL + place));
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

    /// A record from its cells, each with the place of its column. `None` for a row that is no record.
    pub fn content<'a>(&mut self, cells: impl Iterator<Item = (usize, Cell<'a>)>) -> Option<Content<'a>> {
        if self.layout.is_passed_over {
            return Some(Content::PassedOver(self.layout.name));
        }
        let mut fields = if self.parts.is_empty() { self.fields(cells) } else { self.records(cells)? };
        if fields.video().is_err() {
            if let Some(what) = fields.text(Field::Id).and_then(ids::other_kind) {
                return Some(Content::PassedOver(what));
            }
            let is_bare = [Field::Title, Field::Published].iter().all(|&field| fields.text(field).is_none());
            if self.layout.has(Quirk::HasTotalsRow)
                && is_bare
                && fields.text(Field::Id).is_none_or(|id| id.chars().all(char::is_alphabetic))
            {
                return None;
            }
        }
        mend_text(&mut fields);
        Some(Content::Fields(fields))
    }

    fn records<'a>(&mut self, cells: impl Iterator<Item = (usize, Cell<'a>)>) -> Option<Fields<'a>> {
        let (mut of_row, mut of_parts) = (Vec::new(), Vec::from_iter(self.parts.iter().map(|_| Vec::new())));
        for (place, cell) in cells {
            self.list[place].part.map_or(&mut of_row, |part| &mut of_parts[part]).push((place, cell));
        }
        let row = self.fields(of_row.into_iter());
        let own = of_parts.into_iter().map(|cells| self.fields(cells.into_iter())).collect();
        parts::records(row, &self.parts, own)
    }

    fn fields<'a>(&mut self, cells: impl Iterator<Item = (usize, Cell<'a>)>) -> Fields<'a> {
        let mut best: Vec<(Field, Preference, usize, Cell)> = Vec::with_capacity(self.list.len().min(32));
        let (mut clock_times, mut has_shorts_address, mut in_id) = (Vec::new(), false, Vec::new());
        for (place, cell) in cells {
            let column = &mut self.list[place];
            if let (true, Cell::Text(text)) = (column.is_in_id, &cell) {
                in_id.push(text.clone());
            }
            let Some((field, mut preference)) = column.meaning else { continue };
            match &cell {
                Cell::Text(text) if text.is_empty() || !field.is_free_text() && !has_value(text) => continue,
                Cell::Text(text) if Field::DATES.contains(&field) && text::is_clock_time(text) => {
                    clock_times.push((field, place, text.clone()));
                    continue;
                }
                Cell::Text(text) if field == Field::Id && ids::video_id(text).is_none() => preference += LAST_RESORT,
                Cell::Text(text) if field == Field::Id => has_shorts_address |= text.contains("/shorts/"),
                Cell::List(_) if !matches!(field, Field::Tags | Field::Related | Field::Category) => continue,
                _ => {}
            }
            column.has_values = true;
            match best.iter_mut().find(|(other, ..)| other.rival() == field.rival()) {
                Some(rival) if preference < rival.1 => *rival = (field, preference, place, cell),
                Some(_) => {}
                None => best.push((field, preference, place, cell)),
            }
        }
        let mut fields = Fields::new(self.layout);
        fields.has_shorts_address = has_shorts_address;
        for (field, _, place, cell) in best {
            self.list[place].is_used = true;
            match (field, cell) {
                (_, Cell::Text(text)) if field.is_count() => fields.set(field, self.list[place].with_unit(text)),
                (_, Cell::Text(text)) => fields.set(field, text),
                (Field::Tags, Cell::List(tags)) => fields.tags = Some(tags),
                (Field::Related, Cell::List(list)) => {
                    fields.related = Some(list.into_iter().filter_map(ids::video_id).collect())
                }
                (_, Cell::List(list)) => fields.set(field, list.first().copied().unwrap_or_default()),
            }
        }
        if let Some(id) = ids::stand_in(&in_id) {
            fields.set(Field::Id, id.to_string());
        }
        for (field, place, clock_time) in clock_times {
            let is_used = self.add_clock_time(&mut fields, field, &clock_time);
            self.list[place].has_values = true;
            self.list[place].is_used |= is_used;
        }
        fields
    }

    /// Joins a time of day to the date that it belongs to, as `publish_time` to `publish_date`, or `time` to `date`.
    fn add_clock_time(&self, fields: &mut Fields, field: Field, clock_time: &str) -> bool {
        let is_chosen = |field| self.place(field).is_some_and(|place| self.list[place].is_chosen);
        let dates: &[Field] = match field {
            Field::Observed | Field::Published => &[field],
            _ if is_chosen(Field::Published) && !is_chosen(Field::Observed) => &[Field::Date, Field::Published],
            _ => &[Field::Date, Field::Observed, Field::Timestamp],
        };
        let Some((field, date)) = dates.iter().find_map(|&field| Some((field, fields.value(field)?))) else {
            return false;
        };
        // A sheet's dates come with the time 00:00.
        let day = date.strip_suffix("T00:00:00Z").or(date.strip_suffix(" 00:00:00")).unwrap_or(date);
        let joined = (!day.contains(':')).then(|| format!("{day} {clock_time}"));
        fields.has_time_column |= joined.is_some();
        joined.map(|joined| fields.set(field, joined)).is_some()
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
        let chosen =
            self.list.iter().filter(|column| column.is_chosen && column.part.is_none()).filter_map(Column::field);
        let unread = self.choices.iter().filter_map(ColumnChoice::unread_field);
        chosen.chain(unread).all(|taken| taken.rival() != field.rival())
    }
}
