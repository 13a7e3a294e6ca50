//! Networks that are no plain table: GDF files, and adjacency lists and edge lists without a header.

use super::catalog::Catalog;
use super::columns::Columns;
use super::layouts::{ADJACENCY_LIST, GDF_EDGES, GDF_NODES};
use super::{Content, Field, Fields, table};
use crate::text::ids;

const GDF_TYPES: [&str; 9] = ["VARCHAR", "INT", "INTEGER", "TINYINT", "BIGINT", "DOUBLE", "FLOAT", "BOOLEAN", "BOOL"];

/// Reads GDF: a table of nodes below a line that starts with `nodedef>`, and one of edges below `edgedef>`.
pub struct Gdf<'t, 'c> {
    pub catalog: &'t mut Catalog<'c>,
    /// The place in the catalog of the current section's columns.
    pub set: Option<usize>,
}

impl Gdf<'_, '_> {
    pub fn is_header(cells: &[&str]) -> bool {
        after_mark(cells[0], "nodedef>").is_some()
    }

    pub fn content<'a>(&mut self, cells: &'a [&'a str]) -> Option<Content<'a>> {
        for (mark, layout) in [("nodedef>", &GDF_NODES), ("edgedef>", &GDF_EDGES)] {
            if let Some(first) = after_mark(cells[0], mark) {
                self.set = Some(self.catalog.find(&cells.join(","), |choices| {
                    let mut columns = Columns::new(layout, choices);
                    let definitions = [first].into_iter().chain(cells[1..].iter().copied());
                    definitions.filter(|cell| !cell.is_empty()).for_each(|cell| columns.push(column_name(cell)));
                    columns
                }));
                return None;
            }
        }
        // What stands above the first section is a title.
        table::content(&mut self.catalog.sets[self.set?], cells, None)
    }
}

fn after_mark<'a>(cell: &'a str, mark: &str) -> Option<&'a str> {
    cell.split_at_checked(mark.len()).filter(|(start, _)| start.eq_ignore_ascii_case(mark)).map(|(_, rest)| rest.trim())
}

/// A definition is a name, and optionally a type and a default.
fn column_name(definition: &str) -> &str {
    let is_type = |word: &str| {
        GDF_TYPES.iter().any(|name| word.split('(').next().is_some_and(|word| name.eq_ignore_ascii_case(word)))
    };
    let mut spaces = definition.match_indices(' ').map(|(at, _)| at);
    let end = spaces.find(|&at| definition[at + 1..].split(' ').next().is_some_and(is_type));
    definition[..end.unwrap_or(definition.len())].trim().trim_matches(['"', '\''])
}

/// A line of an adjacency list or an edge list, which is a video and the videos that it links to.
pub struct LinkLine<'a> {
    words: Vec<&'a str>,
}

impl<'a> LinkLine<'a> {
    /// `None` for a comment. A spreadsheet's `#NAME?` is none.
    pub fn of(cells: &[&'a str]) -> Option<Self> {
        let words: Vec<_> = cells.iter().flat_map(|cell| ids::words(cell)).collect();
        let first = words.first()?;
        (!first.starts_with(['#', '%']) || first.ends_with('?')).then_some(Self { words })
    }

    pub fn has_id_at(&self, place: usize) -> bool {
        self.words.get(place).is_some_and(|word| ids::video_id(word).is_some())
    }

    pub fn is_alone(&self) -> bool {
        self.words.len() == 1
    }

    /// Words after the first target that are no ids, such as an edge's weight, are dropped.
    pub fn content(self) -> Content<'a> {
        let related: Vec<_> = self.words[1..].iter().filter_map(|word| ids::video_id(word)).collect();
        if related.is_empty() && !self.is_alone() {
            return Content::Fault(format!("bad video id: {}", self.words[1]).into());
        }
        let mut fields = Fields::new(&ADJACENCY_LIST);
        fields.set(Field::Id, self.words[0]);
        fields.related = Some(related);
        Content::Fields(fields)
    }
}
