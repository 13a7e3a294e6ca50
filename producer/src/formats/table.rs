//! Tables with a header, matched by the names of their columns.

use super::catalog::Catalog;
use super::columns::{Cell, Columns};
use super::names::PlainName;
use super::{ColumnChoice, Content, Field};
use crate::text::{self, Spelled, ids};

/// The columns of the 2020 layout, which a table without a header is taken to have.
const LAYOUT_2020: &str = "video_id title publishedAt channelId channelTitle categoryId trending_date tags view_count \
    likes dislikes comment_count thumbnail_link comments_disabled ratings_disabled description";

/// Each column's name, and one of its values if any is known. Empty cells at the end of the header are no columns.
#[derive(Clone, Debug)]
pub struct Header(Vec<(String, Option<String>)>);

impl Header {
    /// Of the values `below`, a video's id is the most telling, and else the first.
    pub fn new(names: &[&str], below: &[Vec<&str>]) -> Self {
        let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let example = |place: usize| {
            let values = below.iter().filter_map(|row| row.get(place).copied());
            let values: Vec<_> = values.filter(|value| !value.is_empty() && *value != names[place]).collect();
            let id = values.iter().find(|value| ids::is_likely_id(value));
            id.or(values.first()).map(|value| value.to_string())
        };
        Self((0..width).map(|place| (names[place].to_owned(), example(place))).collect())
    }

    /// R starts each row with its name, and gives that column no place in the header.
    pub fn with_row_names(self, below: &[Vec<&str>], choices: &[ColumnChoice]) -> Self {
        let is_shifted = below.first().is_some_and(|row| row.len() == self.0.len() + 1)
            && self
                .columns(choices)
                .place(Field::Id)
                .is_some_and(|place| !has_ids(below, place) && has_ids(below, place + 1));
        if !is_shifted {
            return self;
        }
        Self::new(&Vec::from_iter([""].into_iter().chain(self.0.iter().map(|(name, _)| name.as_str()))), below)
    }

    /// The 2020 layout, if this row of data fits it.
    pub fn fitting(cells: &[&str]) -> Option<Self> {
        let names: Vec<_> = LAYOUT_2020.split(' ').collect();
        let is_date = |place: usize| Spelled::parse(cells[place]).is_some();
        let fits = cells.len() >= names.len() && is_date(2) && is_date(6) && text::count(cells[8], None).is_some();
        (fits && cells[names.len()..].iter().all(|cell| cell.is_empty())).then(|| Self::new(&names, &[]))
    }

    pub fn columns<'c>(&self, choices: &'c [ColumnChoice]) -> Columns<'c> {
        let examples = self.0.iter().map(|(name, value)| (name.as_str(), value.as_deref()));
        let mut columns = Columns::recognised(examples, choices);
        self.0.iter().for_each(|(name, _)| columns.push(name));
        // Videos' addresses need no name that is known. Nor does the index that pandas writes first, without one.
        let holds_ids = |(place, (name, value)): &(usize, &(String, Option<String>))| {
            let is_index = *place == 0 && (name.is_empty() || PlainName::of(name).is_among("unnamed0 index"));
            let is_id = |value| ids::in_address(value).is_some() || is_index && ids::video_id(value).is_some();
            value.as_deref().is_some_and(is_id)
                && columns.list[*place].field().is_none_or(|field| field == Field::Thumbnail)
        };
        if columns.place(Field::Id).is_none()
            && let Some((place, _)) = self.0.iter().enumerate().find(holds_ids)
        {
            columns.stand_in(place, Field::Id);
        }
        columns
    }

    fn key(&self) -> String {
        self.0.iter().flat_map(|(name, _)| [name, "\n"]).collect()
    }
}

/// Reads the rows below a header.
pub struct Table<'t, 'c> {
    catalog: &'t mut Catalog<'c>,
    /// The place in the catalog of the current header's columns.
    set: usize,
    id_place: Option<usize>,
    /// The place of descriptions in the 2017 layout, which writes a line break in them as `\n`.
    escaped_place: Option<usize>,
}

impl<'t, 'c> Table<'t, 'c> {
    pub fn new(header: &Header, catalog: &'t mut Catalog<'c>) -> Self {
        let mut table = Self { catalog, set: 0, id_place: None, escaped_place: None };
        table.take_header(header);
        table
    }

    /// Tells a line that is plainly a row of its own: its id and its views are in their places.
    pub fn row_start(&self) -> impl Fn(&[&str]) -> bool + use<> {
        let columns = &self.catalog.sets[self.set];
        let (id, views, width) = (self.id_place, columns.place(Field::Views), columns.list.len());
        move |cells| {
            let at = |place: Option<usize>| cells.get(place?).copied();
            cells.len() == width
                && at(id).and_then(ids::video_id).is_some()
                && at(views).is_some_and(|views| text::count(views, None).is_some())
        }
    }

    /// Where tables were joined, a later header gives the columns of the rows below it.
    pub fn content<'a>(&mut self, cells: &'a [&'a str]) -> Option<Content<'a>> {
        let has_id_at = |place: usize| cells.get(place).is_some_and(|id| ids::is_likely_id(id));
        let columns = &self.catalog.sets[self.set];
        let has_no_counts = || cells.iter().all(|cell| text::count(cell, None).is_none());
        if self.id_place.is_some_and(|place| !has_id_at(place)) || columns.layout.is_about_channels && has_no_counts() {
            let header = Header::new(cells, &[]);
            let is_repeated = header.0.iter().map(|(name, _)| name).eq(columns.list.iter().map(|column| &column.name));
            let is_known = |columns: Columns| names_videos(&columns) || columns.layout.is_about_channels;
            if is_repeated || may_be_header(cells) && is_known(header.columns(self.catalog.choices)) {
                self.take_header(&header);
                return None;
            }
        }
        content(&mut self.catalog.sets[self.set], cells, self.escaped_place)
    }

    fn take_header(&mut self, header: &Header) {
        self.set = self.catalog.find(&header.key(), |choices| header.columns(choices));
        let columns = &self.catalog.sets[self.set];
        let published = columns.place(Field::Published).map(|place| PlainName::of(&columns.list[place].name));
        self.id_place = columns.place(Field::Id);
        self.escaped_place =
            columns.place(Field::Description).filter(|_| published == Some(PlainName::of("publish_time")));
    }
}

pub fn content<'a>(columns: &mut Columns, cells: &'a [&'a str], escaped_place: Option<usize>) -> Option<Content<'a>> {
    let width = columns.list.len();
    let is_misshapen = cells.len() < width || cells[width..].iter().any(|cell| !cell.is_empty());
    if is_misshapen && !columns.layout.is_passed_over {
        return Some(Content::Fault(format!("wrong number of fields: {}, not {width}", cells.len()).into()));
    }
    columns.content(cells.iter().take(width).enumerate().map(|(place, &cell)| {
        (place, Cell::Text(if Some(place) == escaped_place { cell.replace("\\n", "\n").into() } else { cell.into() }))
    }))
}

/// A quick test that spares most rows of data a closer look. A few of a header's names may be numbers.
pub fn may_be_header(cells: &[&str]) -> bool {
    let named = cells.iter().filter(|cell| !cell.is_empty());
    named.clone().count() > 1
        && !cells.iter().any(|cell| ids::in_address(cell).is_some())
        && named.clone().filter(|cell| cell.parse::<f64>().is_ok()).count() * 2 <= named.count()
}

/// Whether the columns have an id and anything else that is known.
pub fn names_videos(columns: &Columns) -> bool {
    columns.place(Field::Id).is_some() && columns.known() > 1
}

/// Whether most rows have a video's id in this place.
pub fn has_ids(rows: &[Vec<&str>], place: usize) -> bool {
    rows.iter().filter(|row| row.get(place).and_then(|id| ids::video_id(id)).is_some()).count() * 2 > rows.len()
}
