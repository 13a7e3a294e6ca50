//! The crawls of the related-video graph, and their extra files. None has a header.

use tubeflow_events::VideoId;

use super::Field::{self, Age, Category, Channel, Comments, Id, Length, Rating, Ratings, Size, Views};
use super::layouts::CRAWL;
use super::names::PlainName;
use super::{Content, Fields};
use crate::text;

const VIDEO: [Field; 9] = [Id, Channel, Age, Category, Length, Views, Rating, Ratings, Comments];
const UPDATE: [Field; 5] = [Id, Views, Rating, Ratings, Comments];
/// Tells a size in bytes from a bit rate: sizes are at least this, and the bit rates of that time are below it.
const SMALLEST_SIZE: i64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Videos,
    Updates,
    Sizes { has_sizes: bool, has_bit_rates: bool },
}

impl Shape {
    /// The shape that a line fits, whatever is in its first cell.
    pub fn of(cells: &[&str]) -> Option<Self> {
        let is_count = |cell: &str| text::count(cell, None).is_some();
        let is_rate = |cell: &str| cell.eq_ignore_ascii_case("VBR") || text::rating(cell).is_some();
        let sizes = |has_sizes, has_bit_rates| Some(Self::Sizes { has_sizes, has_bit_rates });
        match *without_padding(cells) {
            [_, _, age, _, _, views, rating, _, _, ..] if is_count(age) && is_count(views) && is_rate(rating) => {
                Some(Self::Videos)
            }
            [_, views, rating, ratings, _] if is_count(views) && is_rate(rating) && is_count(ratings) => {
                Some(Self::Updates)
            }
            [_, length, size, rate] if is_count(length) && is_count(size) && is_rate(rate) => sizes(true, true),
            [_, length, size] if is_count(length) && is_size(size) => sizes(true, false),
            [_, length, rate] if is_count(length) && is_rate(rate) => sizes(false, true),
            [_, length] if is_count(length) => sizes(false, false),
            _ => None,
        }
    }

    pub fn content<'a>(self, cells: &'a [&'a str]) -> Option<Content<'a>> {
        let cells = without_padding(cells);
        if is_header(cells) {
            return None;
        }
        let (named, needed): (&[Field], usize) = match self {
            Self::Videos => (&VIDEO, VIDEO.len()),
            Self::Updates => (&UPDATE, UPDATE.len()),
            Self::Sizes { has_sizes, .. } => {
                let has_size = cells.get(2).is_some_and(|cell| is_size(cell) || has_sizes && cells.len() > 3);
                (&[Id, Length, Size][..2 + usize::from(has_size)], 2)
            }
        };
        if cells.len() < needed {
            return Some(Content::Fault(format!("too few fields: {} of {needed}", cells.len()).into()));
        }
        let mut fields = Fields::new(&CRAWL);
        for (&field, &cell) in named.iter().zip(cells) {
            fields.set(field, if cell.contains('&') { html_escape::decode_html_entities(cell) } else { cell.into() });
        }
        if self == Self::Videos {
            let related = fields.related.insert(Vec::with_capacity(cells.len() - VIDEO.len()));
            related.extend(cells[VIDEO.len()..].iter().filter_map(VideoId::parse));
        }
        Some(Content::Fields(fields))
    }
}

/// Whether someone has put a line of names above the data.
pub fn is_header(cells: &[&str]) -> bool {
    cells
        .first()
        .is_some_and(|cell| VideoId::parse(cell).is_none() && matches!(PlainName::of(cell).meaning(), Some((Id, _))))
}

/// A bit rate such as `318.274` would pass for a count with a thousands separator.
fn is_size(cell: &str) -> bool {
    let may_be_rate = cell.parse::<f64>().is_ok_and(|rate| rate < SMALLEST_SIZE as f64);
    !may_be_rate && text::count(cell, None).is_some_and(|size| size >= SMALLEST_SIZE)
}

/// A spreadsheet fills each line up to the longest.
fn without_padding<'a>(cells: &'a [&'a str]) -> &'a [&'a str] {
    &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
}
