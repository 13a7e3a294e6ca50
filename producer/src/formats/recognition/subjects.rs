//! Finds the videos that a table is about, where no column with an id's name holds them.

use super::{Example, wide};
use crate::formats::choice::Role;
use crate::formats::columns::Columns;
use crate::formats::names::PlainName;
use crate::formats::{ColumnChoice, Field};
use crate::text::ids;

const SPECIAL_VIDEOS: [&str; 8] = ["latest", "last", "recent", "first", "top", "popular", "featured", "trailer"];

pub enum Subjects {
    /// The column in this place holds their ids or addresses.
    Column(usize),
    /// Each has a column, which is named after it.
    Header,
    /// They have no ids, and the user has chosen these columns to tell them apart.
    StandIns(Vec<usize>),
}

impl Subjects {
    pub fn missed_by(columns: &Columns, examples: &[Example], choices: &[ColumnChoice]) -> Option<Self> {
        let counts_videos = columns.layout.is_about_channels && columns.place(Field::ChannelVideos).is_some();
        if counts_videos || id_columns(columns).any(|place| may_hold_ids(columns, examples, place)) {
            return None;
        }
        if columns.layout.is_about_channels {
            return by_values(columns, examples).map(Self::Column);
        }
        let by_header = || wide::has_column_for_each_video(examples).then_some(Self::Header);
        by_values(columns, examples).map(Self::Column).or_else(by_header).or_else(|| stand_ins(examples, choices))
    }

    pub fn give_to(self, columns: &mut Columns, examples: &[Example]) {
        let has_title = columns.place(Field::Title).is_some();
        for place in Vec::from_iter(id_columns(columns)) {
            // `Video` may be the name of a column of titles.
            let has_titles = !has_title && examples[place].values().any(|value| value.contains(' '));
            if !matches!(self, Self::Column(_)) || holds_no_ids(&examples[place]) {
                columns.give(place, has_titles.then_some(Field::Title));
            }
        }
        match self {
            Self::Column(place) => columns.stand_in(place, Field::Id),
            Self::Header => wide::find_videos(columns, examples),
            Self::StandIns(places) => places.into_iter().for_each(|place| columns.list[place].is_in_id = true),
        }
    }
}

/// Whether a column that is named like an id is plainly something else, such as the rows' numbers.
pub fn holds_no_ids(example: &Example) -> bool {
    example.values().nth(1).is_some() && !example.values().any(is_any_id)
}

/// A spreadsheet may have left an error in an id's place.
fn is_any_id(value: &str) -> bool {
    ids::video_id(value).is_some() || ids::other_kind(value).is_some() || value.starts_with("#NAME")
}

fn id_columns<'a>(columns: &'a Columns) -> impl Iterator<Item = usize> + 'a {
    (0..columns.list.len()).filter(|&place| columns.list[place].field() == Some(Field::Id))
}

fn may_hold_ids(columns: &Columns, examples: &[Example], place: usize) -> bool {
    columns.list[place].is_chosen || examples[place].cells.is_empty() || examples[place].values().any(is_any_id)
}

fn by_values(columns: &Columns, examples: &[Example]) -> Option<usize> {
    let is_free = |&place: &usize| {
        let column = &columns.list[place];
        // The row of a playlist or a channel may show one of its videos.
        let is_special = || SPECIAL_VIDEOS.iter().any(|word| column.name.to_lowercase().contains(word));
        let is_borrowed = (columns.layout.is_passed_over || columns.layout.is_about_channels)
            && (examples[place].has_thumbnails() || is_special());
        !column.is_chosen && column.field().is_none_or(|field| field == Field::Thumbnail) && !is_borrowed
    };
    // pandas writes its index first, and without a name.
    let is_index = |place: usize| {
        let Example { name, .. } = &examples[place];
        place == 0
            && (name.is_empty() || PlainName::of(name).is_among("unnamed0 index content"))
            && examples[place].values().any(|value| ids::video_id(value).is_some())
    };
    let mut found = (0..examples.len()).filter(is_free).filter(|&place| is_index(place) || examples[place].has_ids());
    let first = found.next()?;
    // Two columns of bare ids and little else are an edge list, whatever its header says.
    let is_edge_list = !examples[first].has_addresses()
        && [Field::Title, Field::Views].iter().all(|&field| columns.place(field).is_none())
        && found.any(|other| examples[other].names_other_videos_than(&examples[first]));
    // A name that is an id itself is a row of data, and no header.
    (!is_edge_list && !ids::is_likely_id(&examples[first].name)).then_some(first)
}

fn stand_ins(examples: &[Example], choices: &[ColumnChoice]) -> Option<Subjects> {
    let chosen = choices.iter().filter(|choice| choice.role == Role::InId);
    let places = chosen.map(|choice| examples.iter().position(|example| choice.names(&example.name)));
    places.collect::<Option<Vec<_>>>().filter(|places| !places.is_empty()).map(Subjects::StandIns)
}
