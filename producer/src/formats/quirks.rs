//! What is peculiar to some layouts, and how their text is mended.

use super::{Field, Fields};

const PLACEHOLDERS: [&str; 2] = ["private video", "deleted video"];

#[derive(Clone, Copy, PartialEq)]
pub enum Quirk {
    /// Text is escaped as HTML.
    EscapesHtml,
    /// Text that a spreadsheet would run as a formula has a leading `'`.
    GuardsFormulas,
    /// A long description is cut, and ends in dots.
    CutsDescriptions,
    /// A video that is gone has a title such as `Private video`.
    HasPlaceholders,
    /// Where tabs separate its cells, a quote is text like any other.
    HasBareTabs,
    /// A row of totals has a word in the place of an id.
    HasTotalsRow,
    /// A video that no edge starts from links to nothing.
    ListsNodes,
    /// The file's name is the video's title, so capitals in it are no region, and a date in it may be the upload's.
    NamesFilesAfterVideos,
    /// Only the file's name says which channel it is about.
    NamesFilesAfterChannels,
    /// Its views and publication times were read from words such as `1.2M views` and `a year ago`.
    ReadsRoughFigures,
}

/// Undoes what the layout does to text. A stub must not replace the real title or description, so it is dropped.
pub fn mend_text(fields: &mut Fields) {
    let layout = fields.layout;
    if layout.quirks.is_empty() {
        return;
    }
    let is_placeholder =
        |title: &str| PLACEHOLDERS.iter().any(|stub| stub.eq_ignore_ascii_case(title.trim_matches(['[', ']'])));
    let is_gone = layout.has(Quirk::HasPlaceholders) && fields.text(Field::Title).is_some_and(is_placeholder);
    for field in [Field::Title, Field::Description, Field::Channel, Field::Category] {
        let Some(text) = fields.take(field) else { continue };
        let is_cut = field == Field::Description
            && layout.has(Quirk::CutsDescriptions)
            && (text.ends_with("...") || text.ends_with('…'));
        match text.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])) {
            _ if is_gone || is_cut => {}
            Some(unguarded) if layout.has(Quirk::GuardsFormulas) => fields.set(field, unguarded.to_owned()),
            _ if layout.has(Quirk::EscapesHtml) => {
                fields.set(field, html_escape::decode_html_entities(&text).into_owned())
            }
            _ => fields.set(field, text),
        }
    }
}
