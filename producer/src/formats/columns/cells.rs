//! Turns a row's cells into the fields of its records.

use std::borrow::Cow;

use super::{Column, Columns, LAST_RESORT};
use crate::formats::fields::has_value;
use crate::formats::names::Preference;
use crate::formats::quirks::{Quirk, mend_text};
use crate::formats::{Content, Field, Fields, parts};
use crate::text::{self, ids};

pub enum Cell<'a> {
    Text(Cow<'a, str>),
    List(Vec<&'a str>),
}

impl Columns<'_> {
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
}

impl Column {
    fn with_unit<'a>(&self, count: Cow<'a, str>) -> Cow<'a, str> {
        let word = if count.ends_with(|c: char| c.is_ascii_digit()) { self.unit } else { self.noun };
        match word.filter(|_| count.starts_with(|c: char| c.is_ascii_digit())) {
            Some(word) => format!("{count} {word}").into(),
            None => count,
        }
    }
}
