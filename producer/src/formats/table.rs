//! Trending tables, matched by the names of their columns.

use tubeflow_events::VideoId;

use super::{Content, Field, Fields};
use crate::text::{self, Spelled};

/// The columns of the 2020 layout, which a table without a header is taken to have.
const LAYOUT_2020: [&str; 16] = [
    "video_id",
    "title",
    "publishedAt",
    "channelId",
    "channelTitle",
    "categoryId",
    "trending_date",
    "tags",
    "view_count",
    "likes",
    "dislikes",
    "comment_count",
    "thumbnail_link",
    "comments_disabled",
    "ratings_disabled",
    "description",
];

#[derive(Clone, Debug)]
pub struct Columns {
    /// Each known field, with its place.
    fields: Vec<(Field, usize)>,
    /// The header's cells, without empty ones at its end.
    width: usize,
    tag_separator: char,
    /// The 2017 layout writes a line break in a description as `\n`.
    escapes_breaks: bool,
}

impl Columns {
    pub fn named(header: &[&str]) -> Self {
        let named = header.iter().enumerate().filter_map(|(place, name)| Some((Field::named(name)?, place)));
        let mut named: Vec<_> = named.collect();
        named.sort_by_key(|&((field, preference), _)| (field as usize, preference));
        named.dedup_by_key(|((field, _), _)| *field);
        let is_named = |name| named.iter().any(|(known, _)| Some(*known) == Field::named(name));
        Self {
            width: header.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1),
            tag_separator: if is_named("video_tags") { ',' } else { '|' },
            escapes_breaks: is_named("publish_time"),
            fields: named.into_iter().map(|((field, _), place)| (field, place)).collect(),
        }
    }

    /// The 2020 layout, if this row of data fits it.
    pub fn fitting(cells: &[&str]) -> Option<Self> {
        let is_date = |place: usize| Spelled::parse(cells[place]).is_some();
        let fits =
            cells.len() >= LAYOUT_2020.len() && is_date(2) && is_date(6) && text::count(cells[8], None).is_some();
        (fits && cells[LAYOUT_2020.len()..].iter().all(|cell| cell.is_empty())).then(|| Self::named(&LAYOUT_2020))
    }

    /// Tells a line that is plainly a row of its own: its id and its views are in their places.
    pub fn row_start(&self) -> impl Fn(&[&str]) -> bool + use<> {
        let (id, views, width) = (self.place(Field::Id), self.place(Field::Views), self.width);
        move |cells| {
            let at = |place: Option<usize>| cells.get(place?).copied();
            cells.len() == width
                && at(id).and_then(VideoId::parse).is_some()
                && at(views).is_some_and(|views| text::count(views, None).is_some())
        }
    }

    pub fn known(&self) -> usize {
        self.fields.len()
    }

    pub fn place(&self, wanted: Field) -> Option<usize> {
        self.fields.iter().find(|(field, _)| *field == wanted).map(|&(_, place)| place)
    }

    /// Where tables were joined, a later header gives the columns of the rows below it.
    pub fn content<'a>(&mut self, cells: &'a [&'a str]) -> Option<Content<'a>> {
        if self.place(Field::Id).and_then(|place| VideoId::parse(cells.get(place)?)).is_none() {
            let header = Self::named(cells);
            if header.place(Field::Id).is_some() && header.known() > 1 {
                *self = header;
                return None;
            }
        }
        if cells.len() < self.width || cells[self.width..].iter().any(|cell| !cell.is_empty()) {
            return Some(Content::Fault(format!("wrong number of fields: {}, not {}", cells.len(), self.width).into()));
        }
        let mut fields = Fields::default();
        fields.on_chart = self.place(Field::Observed).is_some();
        for &(field, place) in &self.fields {
            match field {
                Field::Tags => fields.tags = cells[place].split(self.tag_separator).collect(),
                Field::Description if self.escapes_breaks => fields.set(field, cells[place].replace("\\n", "\n")),
                _ => fields.set(field, cells[place]),
            }
        }
        Some(Content::Fields(fields))
    }
}
