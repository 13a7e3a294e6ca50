//! Recognises the formats that have a row on each line: tables, crawls and networks.

use tubeflow_events::VideoId;

use super::Detected;
use crate::formats::crawl::{self, Shape};
use crate::formats::item_table::ItemTable;
use crate::formats::networks::{Gdf, LinkLine};
use crate::formats::table::{self, Header};
use crate::formats::{ColumnChoice, Field, Format, Origin, Quirk};
use crate::text::{Dialect, Rows};

/// How many rows are looked at.
const ROWS: usize = 100;

pub fn detect(head: &[u8], origin: Origin, choices: &[ColumnChoice]) -> Detected {
    let dialects = match origin {
        _ if origin.is_table() => vec![Dialect { numbers_rows: true, ..Dialect::CSV }],
        _ => Dialect::candidates(head).collect(),
    };
    let samples: Vec<_> = dialects.into_iter().map(|dialect| (dialect, sample(head, dialect))).collect();
    let found = |detect: &dyn Fn(Dialect, &[Sample]) -> Option<Detected>| {
        samples.iter().find_map(|(dialect, rows)| detect(*dialect, rows))
    };
    // Under the wrong delimiter, a row's tags may pass for a header. So a header with ids below it goes first.
    found(&crawl_log)
        .or_else(|| found(&|dialect, rows| gdf(head, dialect, rows)))
        .or_else(|| found(&item_table))
        .or_else(|| found(&|dialect, rows| table(head, dialect, rows, choices, true)))
        .or_else(|| found(&headerless_table))
        .or_else(|| found(&|dialect, rows| table(head, dialect, rows, choices, false)))
        .or_else(|| found(&|_, rows| table_without_ids(rows, choices)))
        .or_else(|| found(&crawl))
        .or_else(|| found(&link_lines))
        .or_else(|| found(&bare_ids))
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

/// GDF has either kind of quote around text. The kind counts under which more rows are as wide as the header.
fn gdf(head: &[u8], dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let (_, header) = cells(rows).take(10).find(|(_, cells)| Gdf::is_header(cells))?;
    let width = header.iter().filter(|cell| !cell.is_empty()).count();
    let fitting = |dialect: &Dialect| {
        let fits = |(_, cells): &&Sample| cells.get(width..).is_some_and(|rest| rest.iter().all(String::is_empty));
        let is_still_quoted = |(_, cells): &&Sample| {
            cells.iter().any(|cell| cell.len() > 1 && cell.starts_with('\'') && cell.ends_with('\''))
        };
        sample(head, *dialect).iter().filter(|row| fits(row) && !is_still_quoted(row)).count()
    };
    let has_other_delimiter = width == 1 && header[0].contains([',', ';', '\t']);
    let quoting = [b'\'', b'"'].map(|quote| Dialect { quote, multiline: false, ..dialect });
    quoting
        .into_iter()
        .max_by_key(fitting)
        .filter(|_| !has_other_delimiter)
        .map(|dialect| Detected::Format(Format::Gdf(dialect)))
}

fn crawl_log(_: Dialect, rows: &[Sample]) -> Option<Detected> {
    let has_line = |start: &str| rows.iter().take(10).any(|(_, cells)| cells[0].starts_with(start));
    let has_ids = rows.iter().any(|(_, cells)| cells.len() > 4 && VideoId::parse(&cells[0]).is_some());
    (has_line("start:") && (has_line("finish:") || has_line("depth")) && !has_ids).then_some(Detected::Companion)
}

fn table(
    head: &[u8],
    dialect: Dialect,
    rows: &[Sample],
    choices: &[ColumnChoice],
    needs_ids: bool,
) -> Option<Detected> {
    let (lines, rows): (Vec<_>, Vec<_>) = cells(rows).unzip();
    // Rows above the header are a title, unless they are data.
    let is_data = |cells: &&Vec<&str>| Header::fitting(cells).is_some() || Shape::of(cells) == Some(Shape::Videos);
    let mut candidates =
        rows.iter().take_while(|cells| !is_data(cells)).enumerate().filter(|(_, cells)| table::may_be_header(cells));
    let first = candidates.clone().next()?.0;
    let (place, header) = candidates.find_map(|(place, names)| {
        let header = Header::new(names, &rows[place + 1..]).with_row_names(&rows[place + 1..], choices);
        let columns = header.columns(choices);
        // One word may be the sign of a layout without videos, and a row of data could have it by chance.
        let has_no_videos = (columns.layout.is_passed_over || columns.layout.is_about_channels)
            && place <= first + 1
            && names.iter().all(|name| name.parse::<f64>().is_err());
        let is_header = match needs_ids {
            true => header.names_videos(&columns) && table::has_ids(&rows[place + 1..], columns.place(Field::Id)?),
            false => header.names_videos(&columns) || has_no_videos || place == 0 && header.names_only_ids(&columns),
        };
        is_header.then_some((place, header))
    })?;
    if crawl::is_header(&rows[place]) && rows[place].get(2).is_some_and(|name| name.eq_ignore_ascii_case("age")) {
        return Some(crawl_format(dialect, Shape::Videos));
    }
    let is_bare = dialect.delimiter == b'\t'
        && header.columns(choices).layout.has(Quirk::HasBareTabs)
        && !needs_quotes(head, dialect);
    let dialect = if is_bare { Dialect { quote: Dialect::NO_QUOTE, ..dialect } } else { dialect };
    Some(Detected::Format(Format::Table { dialect, header, after: lines[place] }))
}

/// Whether another program has saved the table again, with quotes as CSV has them.
fn needs_quotes(head: &[u8], dialect: Dialect) -> bool {
    let rows = sample(head, Dialect { quote: Dialect::NO_QUOTE, ..dialect });
    let is_quoted = |cell: &String| cell.len() > 1 && cell.starts_with('"') && cell.ends_with('"');
    let has_two_widths = rows.iter().any(|(_, cells)| cells.len() < rows[0].1.len());
    has_two_widths
        || rows.iter().take(1).any(|(_, names)| names.iter().any(is_quoted))
        || rows.iter().flat_map(|(_, cells)| cells).any(|cell| is_quoted(cell) && cell.contains("\"\""))
}

fn item_table(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let [(after, names), (_, first), ..] = rows else { return None };
    ItemTable::of(names, first).map(|table| Detected::Format(Format::Items { dialect, table, after: *after }))
}

fn headerless_table(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let header = cells(rows).find_map(|(_, cells)| Header::fitting(&cells))?;
    let is_title = |(_, cells): &&Sample| cells[1..].iter().all(String::is_empty);
    let after = rows.iter().take_while(is_title).last().map_or(0, |(line, _)| *line);
    Some(Detected::Format(Format::Table { dialect, header, after }))
}

/// Most lines start with an id, and most of those that go on do so with another. Lines above the first id are a title.
fn link_lines(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let lines: Vec<_> = cells(rows).filter_map(|(number, cells)| Some((number, LinkLine::of(&cells)?))).collect();
    let (title, lines) =
        lines.split_at(lines.iter().position(|(_, line)| line.has_id_at(0) && (line.is_alone() || line.has_id_at(1)))?);
    let count = |holds: fn(&LinkLine) -> bool| lines.iter().filter(|(_, line)| holds(line)).count();
    let fits = count(|line| line.has_id_at(0)) * 2 > lines.len()
        && count(|line| line.has_id_at(0) && line.has_id_at(1)) * 2 > count(|line| !line.is_alone())
        && title.len() <= 5;
    let after = title
        .iter()
        .take_while(|(_, line)| !line.has_id_at(0) && !line.has_id_at(1))
        .last()
        .map_or(0, |(number, _)| *number);
    fits.then_some(Detected::Format(Format::LinkLines { dialect: Dialect { multiline: false, ..dialect }, after }))
}

fn crawl(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let fitting: Vec<_> =
        cells(rows).filter_map(|(_, cells)| Some((Shape::of(&cells)?, VideoId::parse(cells[0]).is_some()))).collect();
    // Without any id it is a crawl all the same, and its lines are rejected for that.
    let has_no_ids = |(_, cells): (i64, Vec<&str>)| cells[0].is_empty() && Shape::of(&cells) == Some(Shape::Videos);
    if fitting.contains(&(Shape::Videos, true)) || !rows.is_empty() && cells(rows).all(has_no_ids) {
        return Some(crawl_format(dialect, Shape::Videos));
    }
    // A user's line has a name and counts. Some names happen to look like ids.
    let with_ids: Vec<_> = fitting.iter().filter(|(_, has_id)| *has_id).map(|(shape, _)| *shape).collect();
    if with_ids.len() * 2 < fitting.len() {
        let is_users = dialect.delimiter == b'\t' && fitting.len() * 2 > rows.len();
        return is_users.then_some(Detected::Unused("users"));
    }
    let shape = with_ids.iter().max_by_key(|shape| with_ids.iter().filter(|other| other == shape).count())?;
    Some(crawl_format(dialect, *shape))
}

fn table_without_ids(rows: &[Sample], choices: &[ColumnChoice]) -> Option<Detected> {
    let rows: Vec<_> = cells(rows).map(|(_, cells)| cells).collect();
    let mut headers =
        rows.iter().enumerate().filter(|(_, names)| table::may_be_header(names) && Shape::of(names).is_none());
    headers.find_map(|(place, names)| {
        let below = &rows[place + 1..];
        let columns = Header::new(names, below).columns(choices);
        let has_words = |place| below.iter().filter_map(|row| row.get(place)).any(|cell: &&str| cell.contains(' '));
        let name = |field| Some(columns.list[columns.place(field)?].name.as_str());
        let is_about_videos = columns.known() > 1 && name(Field::Title).or(name(Field::Views)).is_some();
        let in_place_of_ids = || name(Field::Id).filter(|_| columns.place(Field::Id).is_some_and(has_words));
        let telling =
            name(Field::Title).or_else(in_place_of_ids).map(|title| name(Field::Channel).into_iter().chain([title]));
        let id_from = telling.map_or("COLUMNS".to_owned(), |names| Vec::from_iter(names).join(","));
        is_about_videos.then(|| Detected::WithoutIds { header: names.join(", "), id_from })
    })
}

/// A crawl lists a video that it could not read by its id alone.
fn bare_ids(dialect: Dialect, rows: &[Sample]) -> Option<Detected> {
    let all_bare = rows.iter().all(|(_, cells)| cells.len() == 1 && VideoId::parse(&cells[0]).is_some());
    (all_bare && !rows.is_empty()).then(|| crawl_format(dialect, Shape::Videos))
}

fn crawl_format(dialect: Dialect, shape: Shape) -> Detected {
    Detected::Format(Format::Crawl(Dialect { multiline: false, ..dialect }, shape))
}
