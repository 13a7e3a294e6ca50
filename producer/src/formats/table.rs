//! Tables with a header, matched by the names of their columns.

use super::catalog::Catalog;
use super::columns::{Cell, Column, Columns};
use super::names::PlainName;
use super::recognition::{self, Example};
use super::{ColumnChoice, Content, Field};
use crate::text::{self, Spelled, ids};

/// The columns of the 2020 layout, which a table without a header is taken to have.
const LAYOUT_2020: &str = "video_id title publishedAt channelId channelTitle categoryId trending_date tags view_count \
    likes dislikes comment_count thumbnail_link comments_disabled ratings_disabled description";

/// Each column's name and first values. Empty cells at the end of the header are no columns.
#[derive(Clone, Debug)]
pub struct Header(Vec<Example>);

impl Header {
    pub fn new(names: &[&str], below: &[Vec<&str>]) -> Self {
        let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let example = |place: usize| Example {
            name: names[place].to_owned(),
            cells: below.iter().map(|row| row.get(place).copied().unwrap_or_default().to_owned()).collect(),
        };
        Self((0..width).map(example).collect())
    }

    /// R starts each row with its name, and gives that column no place in the header.
    pub fn with_row_names(self, below: &[Vec<&str>], choices: &[ColumnChoice]) -> Self {
        let is_shifted = below.first().is_some_and(|row| row.len() == self.0.len() + 1)
            && Self::new(&Vec::from_iter(self.names()), &[])
                .columns(choices)
                .place(Field::Id)
                .is_some_and(|place| !has_ids(below, place) && has_ids(below, place + 1));
        if !is_shifted {
            return self;
        }
        Self::new(&Vec::from_iter([""].into_iter().chain(self.names())), below)
    }

    /// The 2020 layout, if this row of data fits it.
    pub fn fitting(cells: &[&str]) -> Option<Self> {
        let names: Vec<_> = LAYOUT_2020.split(' ').collect();
        let is_date = |place: usize| Spelled::parse(cells[place]).is_some();
        let fits = cells.len() >= names.len() && is_date(2) && is_date(6) && text::count(cells[8], None).is_some();
        (fits && cells[names.len()..].iter().all(|cell| cell.is_empty())).then(|| Self::new(&names, &[]))
    }

    pub fn columns<'c>(&self, choices: &'c [ColumnChoice]) -> Columns<'c> {
        recognition::columns(&self.0, &[], false, choices)
    }

    /// Whether its `columns` tell each row's video, and anything else that is known.
    pub fn names_videos(&self, columns: &Columns) -> bool {
        let holds_ids = |(column, example): (&Column, &Example)| {
            column.field() == Some(Field::Id) && (column.is_chosen || !recognition::holds_no_ids(example))
        };
        if columns.makes_ids() {
            columns.known() > 0
        } else {
            columns.list.iter().zip(&self.0).any(holds_ids) && columns.known() > 1
        }
    }

    /// Whether it names its ids and nothing else that is known. With further ids it is more likely a list of links.
    pub fn names_only_ids(&self, columns: &Columns) -> bool {
        let is_named_id = |example: &Example| {
            let is_plain =
                columns.place(Field::Id).is_some_and(|place| columns.list[place].is_chosen) || example.has_addresses();
            is_plain && !ids::is_likely_id(&example.name)
                || matches!(PlainName::of(&example.name).meaning(), Some((Field::Id, _)))
        };
        let has_videos = |example: &&Example| example.values().any(|cell| ids::words(cell).any(ids::is_likely_id));
        let mut with_videos = self.0.iter().filter(has_videos);
        with_videos.next().is_some_and(is_named_id) && with_videos.next().is_none() && !columns.layout.is_passed_over
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|example| example.name.as_str())
    }

    fn key(&self) -> String {
        self.names().flat_map(|name| [name, "\n"]).collect()
    }
}

/// Reads the rows below a header.
pub struct Table<'t, 'c> {
    catalog: &'t mut Catalog<'c>,
    /// The place in the catalog of the current header's columns.
    set: usize,
    id_place: Option<usize>,
    /// A sheet's cells cannot slip into another column, so one beyond the header is only a note.
    is_sheet: bool,
    /// The place of descriptions in the 2017 layout, which writes a line break in them as `\n`.
    escaped_place: Option<usize>,
}

impl<'t, 'c> Table<'t, 'c> {
    pub fn new(header: &Header, is_sheet: bool, catalog: &'t mut Catalog<'c>) -> Self {
        let mut table = Self { catalog, set: 0, id_place: None, is_sheet, escaped_place: None };
        table.take_header(header);
        table
    }

    /// Tells a line that is plainly a row of its own: its id and its views are in their places.
    pub fn row_start(&self) -> impl Fn(&[&str]) -> bool + Copy + Send + use<> {
        let columns = &self.catalog.sets[self.set];
        let (id, views, width) = (self.id_place, columns.place(Field::Views), columns.list.len());
        move |cells| {
            let at = |place: Option<usize>| cells.get(place?).copied();
            cells.len() == width && at(id).and_then(ids::video_id).is_some() && at(views).is_some_and(text::is_count)
        }
    }

    /// Where tables were joined, a later header gives the columns of the rows below it.
    pub fn content<'a>(&mut self, cells: &'a [&'a str]) -> Option<Content<'a>> {
        // Some ids look like words. Trying each of their rows as a header would take a fifth of the time.
        let has_id_at =
            |place: usize| cells.get(place).is_some_and(|id| ids::is_likely_id(id)) || self.row_start()(cells);
        let columns = &self.catalog.sets[self.set];
        let has_no_counts = || cells.iter().all(|cell| !text::is_count(cell));
        if self.id_place.map_or_else(has_no_counts, |place| !has_id_at(place)) && !columns.layout.is_passed_over {
            let header = Header::new(cells, &[]);
            let is_repeated = header.names().eq(columns.list.iter().map(|column| &column.name));
            let is_known = |columns: Columns| header.names_videos(&columns) || columns.layout.is_about_channels;
            if is_repeated || may_be_header(cells) && is_known(header.columns(self.catalog.choices)) {
                self.take_header(&header);
                return None;
            }
        }
        let columns = &mut self.catalog.sets[self.set];
        let cells = if self.is_sheet { &cells[..cells.len().min(columns.list.len())] } else { cells };
        cells.iter().any(|cell| !cell.is_empty()).then(|| content(columns, cells, self.escaped_place))?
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
    let is_number = |cell: &&&str| cell.parse::<f64>().is_ok() && recognition::day_in_name(cell).is_none();
    let videos = || named.clone().filter(|cell| recognition::video_in_name(cell, true).is_some()).count();
    let has_column_for_each_video = || !ids::is_likely_id(cells[0]) && videos() + 1 >= named.clone().count();
    named.clone().count() > 1
        && (!cells.iter().any(|cell| ids::in_address(cell).is_some()) || has_column_for_each_video())
        && named.clone().filter(is_number).count() * 2 <= named.count()
}

/// Whether most rows have a video's id in this place.
pub fn has_ids(rows: &[Vec<&str>], place: usize) -> bool {
    rows.iter().filter(|row| row.get(place).and_then(|id| ids::video_id(id)).is_some()).count() * 2 > rows.len()
}
