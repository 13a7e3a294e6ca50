//! Settles whether a point in a count marks thousands or decimals.

use std::ops::ControlFlow;

use tubeflow_events::{Error, Result};

use crate::formats::{self, Field};
use crate::replay::document::Document;
use crate::text;

/// `12.000` is twelve only in a file that gives every count three decimals.
pub fn of(document: &Document) -> Result<Option<char>> {
    let (mut marks, mut is_plain, mut example) = (Vec::new(), false, None);
    let mut cannot_be_thousands = false;
    document.format.sample(document.head, &document.options.columns, |record| {
        if let formats::Content::Fields(fields) = record.content {
            let counts: &[Field] =
                if fields.layout.is_about_channels { &Field::CHANNEL_COUNTS } else { &Field::COUNTS };
            for value in counts.iter().filter_map(|&field| fields.value(field)) {
                let mark = text::zero_decimals(value).filter(|&mark| text::count(value, Some(mark)).is_some());
                is_plain |= mark.is_none();
                marks.extend(mark);
                cannot_be_thousands |= text::count(value, None) == text::count(value, mark);
                example.get_or_insert_with(|| (record.line, value.to_owned()));
            }
        }
        if is_plain { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    match (marks.first(), example) {
        (Some(&mark), _) if !is_plain && cannot_be_thousands => Ok(Some(mark)),
        (Some('.'), Some((line, value))) if !is_plain => {
            Err(Error::new(format!("cannot tell thousands from decimals in {}", document.name.shown))
                .because(format!("line {line} has the count {value}, and no count in the file settles it"))
                .hint("pass --decimal-mark , if the point separates thousands, or --decimal-mark . if not"))
        }
        _ => Ok(None),
    }
}
