//! Works out what a set of columns is, from their names and their first values.

mod ends;
mod example;
mod leftovers;
mod subjects;
mod wide;

pub use example::Example;
pub use subjects::holds_no_ids;
pub use wide::{day_in_name, video_in_name};

use super::ColumnChoice;
use super::columns::Columns;
use super::layouts::Layout;
use super::names::{PlainName, without_unit};
use super::signs::Examples;
use crate::formats::Field;
use crate::formats::choice::Role;
use subjects::Subjects;

/// Stands for the ids that were found without a name, when the layout is chosen.
const ANY_ID: &str = "AAAAAAAAAAA";

/// The columns of `own`, in their order. `inherited` are the fields that the records get from around them.
///
/// With `knows_blanks`, a column without a value is known to hold no id, unlike one of a table that has no rows.
pub fn columns<'c>(
    own: &[Example],
    inherited: &[Example],
    knows_blanks: bool,
    choices: &'c [ColumnChoice],
) -> Columns<'c> {
    let by_names = |more: Option<&Example>| {
        let mut columns = Columns::new(layout(own.iter().chain(inherited).chain(more), knows_blanks, choices), choices);
        own.iter().for_each(|example| columns.push(&example.name));
        columns
    };
    let mut columns = by_names(None);
    let inherits_id = inherited.iter().any(|example| example.name == Field::Id.name());
    if let Some(subjects) = Subjects::missed_by(&columns, own, choices).filter(|_| !inherits_id) {
        columns = by_names(Some(&Example::of_one(Field::Id.name(), ANY_ID)));
        subjects.give_to(&mut columns, own);
    }
    if !columns.layout.is_passed_over {
        ends::find(&mut columns, own);
        wide::find_days(&mut columns, own);
        leftovers::weigh(&mut columns, own);
    }
    columns
}

fn layout<'a>(
    examples: impl Iterator<Item = &'a Example>,
    knows_blanks: bool,
    choices: &[ColumnChoice],
) -> &'static Layout {
    // A column counts under the name of the field that the user has chosen, and an ignored one not at all.
    let known_as = |name: &str| match ColumnChoice::for_column(choices, name) {
        None => vec![PlainName::of(without_unit(name).0)],
        Some(choice) if choice.role == Role::OfTarget => Vec::new(),
        Some(choice) => choice.field.into_iter().flat_map(|field| [name, field.name()].map(PlainName::of)).collect(),
    };
    let examples = examples.flat_map(|example| {
        let value = example.telling_value().or(knows_blanks.then_some(""));
        known_as(&example.name).into_iter().map(move |name| (name, value))
    });
    Layout::of(&Examples::new(&examples.collect::<Vec<_>>()))
}
