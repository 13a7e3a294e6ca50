//! Wide tables: a row for each video and a column for each day, or the other way round.

use std::collections::HashSet;

use tubeflow_events::VideoId;

use super::Example;
use crate::formats::Field;
use crate::formats::columns::Columns;
use crate::formats::names::{HISTORIES, PlainName};
use crate::formats::parts::Part;
use crate::text::{self, Spelled, ids};

/// The day and the count in a name such as `2026-05-01`, `likes_2026-05-01`, or R's `X2026.05.01`.
pub fn day_in_name(name: &str) -> Option<(&str, Field)> {
    // Of numbers, only `20260501` and a spreadsheet's `46143` are days.
    let is_day = |text: &&str| {
        Spelled::parse(text).is_some()
            && (matches!(text.len(), 5 | 8) && !text.contains('.') || text.parse::<f64>().is_err())
    };
    let is_digit = |c: char| c.is_ascii_digit();
    let (start, end) = (name.find(is_digit)?, name.rfind(is_digit)? + 1);
    if is_day(&name) {
        return Some((name, Field::Views));
    }
    let field = match PlainName::of(&[&name[..start], &name[end..]].concat()) {
        rest if rest.as_str() == "x" || rest.is_among(HISTORIES) => Field::Views,
        rest => rest.meaning()?.0,
    };
    Some(&name[start..end]).filter(is_day).zip(field.is_count().then_some(field))
}

/// The video and the count in a name that is its id or its address, has one in brackets, or is like `ID_likes`.
///
/// An id may look like a word, which counts only among other videos' columns.
pub fn video_in_name(name: &str, is_among_videos: bool) -> Option<(VideoId, Field)> {
    let video = |id: &str| ids::video_id(id).filter(|_| is_among_videos || ids::is_likely_id(id));
    let in_brackets = || video(name.strip_suffix([')', ']'])?.rsplit(['(', '[']).next()?);
    let with_count = |id, count: &str| {
        let (field, _) = PlainName::of(count).meaning().filter(|(field, _)| field.is_count())?;
        Some((video(id)?, field))
    };
    let count_last = || name.split_at_checked(VideoId::LEN).and_then(|(id, count)| with_count(id, count));
    let count_first =
        || name.split_at_checked(name.len().checked_sub(VideoId::LEN)?).and_then(|(count, id)| with_count(id, count));
    let whole = video(name).filter(|_| PlainName::of(name).meaning().is_none());
    whole.or_else(in_brackets).map(|video| (video, Field::Views)).or_else(count_last).or_else(count_first)
}

pub fn find_days(columns: &mut Columns, examples: &[Example]) {
    let is_day = |&place: &usize| columns.list[place].is_free() && day_in_name(&examples[place].name).is_some();
    let days: Vec<_> = (0..examples.len()).filter(is_day).collect();
    let has_counts = days.iter().any(|&place| examples[place].has_counts());
    if !has_counts || columns.layout.only.is_some() || !columns.parts.is_empty() {
        return;
    }
    if let Some(views) = columns.place(Field::Views) {
        let flag = crate::formats::column_flag("ignore", &examples[views].name);
        let doubt = format!("it and the like hold counts of single days; to read them as totals, pass {flag}");
        let is_settled = columns.list.iter().any(|column| column.is_chosen && day_in_name(&column.name).is_some());
        columns.list[days[0]].doubt = (!is_settled).then_some(doubt);
        return;
    }
    // A count without a day is that of some later time.
    for place in 0..examples.len() {
        if columns.list[place].field().is_some_and(Field::is_count) {
            columns.give(place, None);
        }
    }
    columns.has_days = true;
    days.into_iter().for_each(|place| columns.give_day(place));
}

pub fn has_column_for_each_video(examples: &[Example]) -> bool {
    let videos = examples.iter().filter(|example| video_in_name(&example.name, false).is_some());
    let has_counts = |example: &Example| example.values().any(text::is_count);
    videos.clone().count() * 2 >= examples.len() && videos.clone().any(has_counts) && days(examples).is_some()
}

/// Rows above the first day describe the videos, as the one with their titles does.
pub fn find_videos(columns: &mut Columns, examples: &[Example]) {
    let Some((days, first_day)) = days(examples) else { return };
    let described = |label: &String| match PlainName::of(label).meaning() {
        _ if label.is_empty() => Some(Field::Title),
        meaning => meaning.map(|(field, _)| field).filter(|field| !field.is_count()),
    };
    let described: Vec<_> = examples[days].cells[..first_day].iter().map(described).collect();
    let mut seen = HashSet::new();
    for (place, example) in examples.iter().enumerate() {
        let is_open = place != days && !columns.list[place].is_chosen;
        let Some((video, field)) = video_in_name(&example.name, true).filter(|_| is_open) else { continue };
        if !seen.insert((video, field.name())) {
            let doubt = "its video has several columns, and the first is taken for its views; give each count a table of its own";
            columns.list[place].doubt = Some(doubt.to_owned());
            continue;
        }
        let texts = described.iter().zip(&example.cells).filter_map(|(&field, cell)| Some((field?, cell.clone())));
        columns.give_to_part(place, field, Part::Video(texts.chain([(Field::Id, video.to_string())]).collect()));
    }
    columns.give(days, Some(Field::Observed));
}

/// The place of the column of days, and the row of its first.
fn days(examples: &[Example]) -> Option<(usize, usize)> {
    let mut others = examples.iter().enumerate().filter(|(_, example)| video_in_name(&example.name, false).is_none());
    others.find_map(|(place, example)| {
        let is_day = |cell: &String| Spelled::parse(cell).is_some();
        let first = example.cells.iter().take(5).position(is_day)?;
        (example.cells[first..].iter().filter(|cell| is_day(cell)).count() * 2 > example.cells.len() - first)
            .then_some((place, first))
    })
}
