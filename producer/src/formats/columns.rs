//! Gives each column of a file its meaning, and turns a record's cells into fields.
//!
//! The user's choice comes first, then the layout's names, then the usual names.

use std::borrow::Cow;

use foldhash::HashMap;

use super::fields::has_value;
use super::layouts::Layout;
use super::names::{PlainName, Preference, words};
use super::quirks::{Quirk, mend_text};
use super::signs::Examples;
use super::{ColumnChoice, Content, Field, Fields};
use crate::text::{self, ids};

/// JSON may use data as keys. Beyond this many, names are not remembered, and have no meaning.
const MOST_COLUMNS: usize = 2000;
/// The preferences of the usual names start here, and a layout's own are below.
const USUAL: Preference = 1000;
/// Added to the preference of a column that only stands in, or whose id is none.
const LAST_RESORT: Preference = 1_000_000;

pub enum Cell<'a> {
    Text(Cow<'a, str>),
    List(Vec<&'a str>),
}

pub struct Column {
    pub name: String,
    meaning: Option<(Field, Preference)>,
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
}

/// The columns of one table, or of one kind of JSON record.
pub struct Columns<'c> {
    pub layout: &'static Layout,
    pub list: Vec<Column>,
    choices: &'c [ColumnChoice],
    by_name: HashMap<String, usize>,
}

impl<'c> Columns<'c> {
    pub fn new(layout: &'static Layout, choices: &'c [ColumnChoice]) -> Self {
        Self { layout, list: Vec::new(), choices, by_name: HashMap::default() }
    }

    /// With the layout that these columns show, each with one of its values. None of them is added yet.
    pub fn recognised<'a>(
        examples: impl Iterator<Item = (&'a str, Option<&'a str>)>,
        choices: &'c [ColumnChoice],
    ) -> Self {
        // A column counts under the name of the field that the user has chosen, and an ignored one not at all.
        let known_as = |name: &str| match ColumnChoice::for_column(choices, name) {
            None => vec![PlainName::of(name)],
            Some(choice) => {
                choice.field.into_iter().flat_map(|field| [name, field.name()].map(PlainName::of)).collect()
            }
        };
        let examples = examples.flat_map(|(name, value)| known_as(name).into_iter().map(move |name| (name, value)));
        Self::new(Layout::of(&Examples::new(&examples.collect::<Vec<_>>())), choices)
    }

    /// Adds a table's next column. Two may have one name.
    pub fn push(&mut self, name: &str) {
        let choice = ColumnChoice::for_column(self.choices, name);
        let meaning = match choice {
            Some(choice) => choice.field.map(|field| (field, 0)),
            None => self.meaning(&PlainName::of(name)).filter(|&(field, _)| self.is_open(field)),
        };
        if let (Some(_), Some((chosen, _))) = (choice, meaning) {
            let rivals = self.list.iter_mut().filter(|other| other.field().map(Field::rival) == Some(chosen.rival()));
            rivals.filter(|other| !other.is_chosen).for_each(|other| other.meaning = None);
        }
        let is_chosen = choice.is_some();
        self.list.push(Column { name: name.to_owned(), meaning, is_chosen, has_values: false, is_used: false });
    }

    /// The place of a JSON key, which is added if it is new.
    pub fn place_of(&mut self, name: &str) -> Option<usize> {
        if let Some(&place) = self.by_name.get(name) {
            return Some(place);
        }
        (self.list.len() < MOST_COLUMNS).then(|| {
            self.by_name.insert(name.to_owned(), self.list.len());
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

    /// The place of the best column for a field.
    pub fn place(&self, wanted: Field) -> Option<usize> {
        let preference = |place: &usize| self.list[*place].preference();
        (0..self.list.len()).filter(|&place| self.list[place].field() == Some(wanted)).min_by_key(preference)
    }

    /// The number of fields that have a column.
    pub fn known(&self) -> usize {
        Field::ALL.iter().filter(|&&field| self.place(field).is_some()).count()
    }

    /// A record from its cells, each with the place of its column. `None` for a row that is no record.
    pub fn content<'a>(&mut self, cells: impl Iterator<Item = (usize, Cell<'a>)>) -> Option<Content<'a>> {
        if self.layout.is_passed_over {
            return Some(Content::PassedOver(self.layout.name));
        }
        let mut fields = self.fields(cells);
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

    fn fields<'a>(&mut self, cells: impl Iterator<Item = (usize, Cell<'a>)>) -> Fields<'a> {
        let mut best: Vec<(Field, Preference, usize, Cell)> = Vec::with_capacity(self.list.len().min(32));
        let (mut clock_times, mut has_shorts_address) = (Vec::new(), false);
        for (place, cell) in cells {
            let column = &mut self.list[place];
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
                (_, Cell::Text(text)) => fields.set(field, text),
                (Field::Tags, Cell::List(tags)) => fields.tags = Some(tags),
                (Field::Related, Cell::List(list)) => {
                    fields.related = Some(list.into_iter().filter_map(ids::video_id).collect())
                }
                (_, Cell::List(list)) => fields.set(field, list.first().copied().unwrap_or_default()),
            }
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
        let chosen = self.list.iter().filter(|column| column.is_chosen).filter_map(Column::field);
        let unread = self.choices.iter().filter_map(ColumnChoice::unread_field);
        chosen.chain(unread).all(|taken| taken.rival() != field.rival())
    }
}
