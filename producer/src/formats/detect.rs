//! Recognises a format from the start of the text.

use std::ops::ControlFlow;

use tubeflow_events::VideoId;

use super::crawl::{self, Layout};
use super::table::Columns;
use super::{Content, Field, Format};
use crate::text::{Dialect, Rows};

/// How many rows are looked at.
const ROWS: usize = 100;

pub enum Detected {
    Format(Format),
    /// A known companion of the data, which holds none.
    Companion,
    /// Data that tubeflow has no use for.
    Unused(&'static str),
    /// A table of videos, with this header.
    WithoutIds(String),
    Empty,
    Unknown,
}

pub fn detect(head: &[u8]) -> Detected {
    let start = head.trim_ascii_start();
    if start.is_empty() {
        return Detected::Empty;
    }
    let in_array = start.strip_prefix(b"[").map_or(start, <[u8]>::trim_ascii_start);
    if in_array.starts_with(b"{") || in_array.starts_with(b"]") {
        return json(head);
    }
    let samples: Vec<_> = Dialect::candidates(head).map(|dialect| (dialect, sample(head, dialect))).collect();
    let found = |detect: fn(Dialect, &[Sample]) -> Option<Detected>| {
        samples.iter().find_map(|(dialect, rows)| detect(*dialect, rows))
    };
    found(crawl_log)
        .or_else(|| found(table))
        .or_else(|| found(headerless_table))
        .or_else(|| found(crawl))
        .or_else(|| found(table_without_ids))
        .or_else(|| found(bare_ids))
        .unwrap_or(Detected::Unknown)
}

/// A row's line and cells.
type Sample = (i64, Vec<String>);

fn sample(head: &[u8], dialect: Dialect) -> Vec<Sample> {
    let mut rows = Rows::new(head, dialect);
    let mut sample = Vec::new();
    while sample.len() < ROWS
        && let Ok(Some(row)) = rows.next()
    {
        if let (Ok(cells), false) = (&row.cells, row.is_blank()) {
            sample.push((row.line, cells.iter().map(|cell| cell.to_string()).collect()));
        }
    }
    sample
}

fn cells(rows: &[Sample]) -> impl Iterator<Item = (i64, Vec<&str>)> {
    rows.iter().map(|(line, cells)| (*line, cells.iter().map(String::as_str).collect()))
}

fn json(head: &[u8]) -> Detected {
    let mentions = |text: &str| memchr::memmem::find(head, text.as_bytes()).is_some();
    if mentions("\"youtube#videoCategory") {
        return Detected::Companion;
    }
    let (mut records, mut has_video) = (0, false);
    // Reading from memory cannot fail.
    let _ = Format::Json.read(head, |record| {
        records += 1;
        has_video = match record.content {
            Content::Fields(fields) => fields.text(Field::Id).is_some_and(|id| id.len() == VideoId::LEN),
            Content::Message(_) => true,
            Content::Fault(_) => false,
        };
        if has_video { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    match records {
        0 => Detected::Empty,
        _ if has_video || mentions("\"video_id\"") || mentions("\"youtube#video\"") => Detected::Format(Format::Json),
        _ => Detected::Unknown,
    }
}

fn crawl_log(_: Dialect, rows: &[Sample]) -> Option<Detected> {
    let has_line = |start: &str| rows.iter().take(10).any(|(_, cells)| cells[0].starts_with(start));
    let has_ids = rows.iter().any(|(_, cells)| cells.len() > 4 && VideoId::parse(&cells[0]).is_some());
    (has_line("start:") && (has_line("finish:") || has_line("depth")) && !has_ids).then_some(Detected::Companion)
}

fn table(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let (after, header, columns) = cells(rows).find_map(|(line, header)| {
        let columns = Columns::named(&header);
        (columns.place(Field::Id).is_some() && columns.known() > 1).then_some((line, header, columns))
    })?;
    if crawl::is_header(&header) && header.get(2).is_some_and(|name| name.eq_ignore_ascii_case("age")) {
        return Some(crawl_format(dialect, Layout::Videos));
    }
    // Rows above the header are a title, unless they are data.
    let has_data_above = cells(rows).any(|(line, cells)| line < after && Columns::fitting(&cells).is_some());
    (!has_data_above).then_some(Detected::Format(Format::Table { dialect, columns, after }))
}

fn headerless_table(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let columns = cells(rows).find_map(|(_, cells)| Columns::fitting(&cells))?;
    let is_title = |(_, cells): &&Sample| cells[1..].iter().all(String::is_empty);
    let after = rows.iter().take_while(is_title).last().map_or(0, |(line, _)| *line);
    Some(Detected::Format(Format::Table { dialect, columns, after }))
}

fn crawl(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let fitting: Vec<_> =
        cells(rows).filter_map(|(_, cells)| Some((Layout::of(&cells)?, VideoId::parse(cells[0]).is_some()))).collect();
    // Without any id it is a crawl all the same, and its lines are rejected for that.
    let has_no_ids = |(_, cells): (i64, Vec<&str>)| cells[0].is_empty() && Layout::of(&cells) == Some(Layout::Videos);
    if fitting.contains(&(Layout::Videos, true)) || !rows.is_empty() && cells(rows).all(has_no_ids) {
        return Some(crawl_format(dialect, Layout::Videos));
    }
    // A user's line has a name and counts. Some names happen to look like ids.
    let with_ids: Vec<_> = fitting.iter().filter(|(_, has_id)| *has_id).map(|(layout, _)| *layout).collect();
    if with_ids.len() * 2 < fitting.len() {
        let is_users = dialect.delimiter == b'\t' && fitting.len() * 2 > rows.len();
        return is_users.then_some(Detected::Unused("users"));
    }
    let layout = with_ids.iter().max_by_key(|layout| with_ids.iter().filter(|other| other == layout).count())?;
    Some(crawl_format(dialect, *layout))
}

fn table_without_ids(_: Dialect, rows: &[Sample]) -> Option<Detected> {
    let (_, header) = cells(rows).find(|(_, header)| Columns::named(header).known() > 1)?;
    Some(Detected::WithoutIds(header.join(", ")))
}

/// A crawl lists a video that it could not read by its id alone.
fn bare_ids(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let all_bare = rows.iter().all(|(_, cells)| cells.len() == 1 && VideoId::parse(&cells[0]).is_some());
    (all_bare && !rows.is_empty()).then(|| crawl_format(dialect, Layout::Videos))
}

fn crawl_format(dialect: Dialect, layout: Layout) -> Detected {
    Detected::Format(Format::Crawl(Dialect { multiline: false, ..dialect }, layout))
}
