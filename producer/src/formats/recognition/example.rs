//! A column with its first values, which tell what its name does not.

use tubeflow_events::{Time, VideoId};

use crate::formats::fields::has_value;
use crate::text::{self, DateOrder, Spelled, ids};

const TIME_HINTS: &str = "date day stamp epoch unix _at _ts when check poll fetch scrape crawl collect run";

#[derive(Clone, Debug)]
pub struct Example {
    pub name: String,
    /// One for each row, so some may be empty. JSON gives only its first record's.
    pub cells: Vec<String>,
}

impl Example {
    pub fn of_one(name: &str, cell: &str) -> Self {
        Self { name: name.to_owned(), cells: vec![cell.to_owned()] }
    }

    /// Without those of a repeated header.
    pub fn values(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(String::as_str).filter(|cell| has_value(cell) && *cell != self.name)
    }

    /// A video's id is the most telling, and else the first. Unknown if there is no row.
    pub fn telling_value(&self) -> Option<&str> {
        let mut cells = self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty() && *cell != self.name);
        cells.clone().find(|cell| ids::is_likely_id(cell)).or_else(|| cells.next())
    }

    pub fn mostly(&self, holds: impl Fn(&str) -> bool) -> bool {
        let values = self.values().count();
        values > 0 && self.values().filter(|value| !holds(value)).nth(values / 5).is_none()
    }

    pub fn has_addresses(&self) -> bool {
        self.mostly(|value| ids::in_address(value).is_some())
    }

    pub fn has_thumbnails(&self) -> bool {
        self.has_addresses() && self.mostly(|value| value.contains("/vi/") || value.contains("/vi_webp/"))
    }

    /// Whether it holds videos' ids or addresses, and not other codes of eleven characters.
    pub fn has_ids(&self) -> bool {
        let is_id = |value: &str| ids::is_likely_id(value) && value.contains(|c: char| c.is_ascii_lowercase());
        let has_capitals = || self.values().any(|value| value.contains(|c: char| c.is_ascii_uppercase()));
        self.has_addresses() || self.mostly(is_id) && has_capitals() && !self.is_constant()
    }

    /// Whether most of the rows in which both name a video name two different ones.
    pub fn names_other_videos_than(&self, other: &Self) -> bool {
        let pairs = self.videos().zip(other.videos()).filter_map(|(own, other)| Some(own? != other?));
        are_mostly_true(pairs)
    }

    pub fn videos(&self) -> impl Iterator<Item = Option<VideoId>> {
        self.cells.iter().map(|cell| ids::video_id(cell))
    }

    /// Whether most of its counts are well above those beside them in `other`.
    pub fn exceeds(&self, other: &Self) -> bool {
        let number = |cell: &String| Some(text::shown_count(cell, None)?.number);
        let pairs =
            self.cells.iter().zip(&other.cells).filter_map(|(own, other)| Some(number(own)? / 2 > number(other)?));
        are_mostly_true(pairs)
    }

    pub fn has_counts(&self) -> bool {
        self.mostly(text::is_count)
    }

    /// Its first value, if it holds dates or times. A count may look like a number of seconds, so that needs a hint.
    pub fn first_time(&self) -> Option<Time> {
        let name = self.name.to_lowercase();
        let is_hinted = ["t", "at"].contains(&name.as_str()) || TIME_HINTS.split(' ').any(|hint| name.contains(hint));
        let time = |value: &str| {
            let spelled = Spelled::parse(value).filter(|_| is_hinted || text::shown_count(value, None).is_none())?;
            DateOrder::ALL.into_iter().find_map(|order| spelled.resolve(order, None))
        };
        time(self.values().next()?).filter(|_| self.mostly(|value| time(value).is_some()))
    }

    fn is_constant(&self) -> bool {
        self.values().all(|value| Some(value) == self.values().next())
    }
}

fn are_mostly_true(answers: impl Iterator<Item = bool>) -> bool {
    answers.map(|answer| if answer { 1 } else { -1 }).sum::<i32>() > 0
}
