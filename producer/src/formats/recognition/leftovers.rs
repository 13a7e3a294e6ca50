//! Looks at the columns that no name has explained, for a time to try and for what the user should hear of.

use super::Example;
use crate::formats::columns::Columns;
use crate::formats::names::{PlainName, words};
use crate::formats::{Field, column_flag};
use tubeflow_events::Time;

/// No time in these parts of the API's replies is that of the observation.
const API_PARTS: &str = "snippet status contentdetails recordingdetails livestreamingdetails";
const FUTURE: [&str; 4] = ["next", "expir", "until", "schedul"];
const COUNTS: [(Field, &str); 3] = [(Field::Views, "view"), (Field::Likes, "like"), (Field::Comments, "comment")];
/// What may stand beside a count's word in a name that means its total.
const TOTALS: &str = "n nb nr no cnt num number count total totals sum all int raw clean cleaned text video s";

pub fn weigh(columns: &mut Columns, examples: &[Example]) {
    let is_left = |&place: &usize| {
        // A channel's `created_at` is left unused, unless it turns out to differ between its rows.
        let is_refused =
            !columns.layout.is_about_channels && PlainName::of(&examples[place].name).is_among(columns.layout.unused);
        columns.list[place].is_free() && !is_refused
    };
    let left: Vec<_> = (0..examples.len()).filter(is_left).collect();
    try_time(columns, examples, &left);
    doubt_lesser_counts(columns, examples);
    let has_links = [Field::Related, Field::Target, Field::Origin].iter().any(|&link| columns.place(link).is_some());
    let may_have_counts = columns.layout.only.is_none() && !columns.has_days;
    let own_ids = columns.place(Field::Id).filter(|_| !has_links).map(|place| &examples[place]);
    for place in left.into_iter().filter(|&place| !examples[place].name.is_empty()) {
        let example = &examples[place];
        let has_other_ids = own_ids.is_some_and(|own| example.names_other_videos_than(own)) && example.has_ids();
        let count = count_named(&example.name)
            .filter(|&field| may_have_counts && columns.place(field).is_none() && example.has_counts());
        let doubt = match count {
            Some(field) => format!(
                "it may hold the {}; to read it, pass {}",
                field.name(),
                column_flag(field.name(), &example.name)
            ),
            None if has_other_ids => {
                format!("it names other videos; to link to them, pass {}", column_flag("target_id", &example.name))
            }
            None => continue,
        };
        columns.list[place].doubt = Some(doubt);
    }
}

/// Of two columns for one count, the one that is read may hold only a day's gain.
fn doubt_lesser_counts(columns: &mut Columns, examples: &[Example]) {
    for (field, _) in COUNTS.into_iter().filter(|_| columns.parts.is_empty()) {
        let Some(read) = columns.place(field).map(|place| &examples[place]) else { continue };
        let rivals = columns.list.iter_mut().zip(examples).filter(|(column, _)| column.field() == Some(field));
        for (column, example) in rivals.filter(|(_, example)| example.exceeds(read)) {
            let flag = column_flag(field.name(), &example.name);
            column.doubt =
                Some(format!("its counts are far above those of {}; if they are the video's, pass {flag}", read.name));
        }
    }
}

/// A video is observed after all else that has happened to it, so the column with the latest time is tried.
fn try_time(columns: &mut Columns, examples: &[Example], left: &[usize]) {
    if columns.place(Field::Observed).is_some() || columns.has_days {
        return;
    }
    let lateness = |&place: &usize| {
        let name = PlainName::of(&examples[place].name);
        if FUTURE.iter().any(|word| name.as_str().contains(word)) {
            return None;
        }
        let time =
            examples[place].first_time().filter(|_| !words(API_PARTS).any(|part| name.as_str().starts_with(part)))?;
        // A time of day says more than a day, which in some other zone may be the next already.
        Some((if time.is_midnight() { time } else { time.plus(2 * Time::DAY) }, place))
    };
    if let Some((_, place)) = left.iter().filter_map(lateness).max() {
        columns.give(place, Some(Field::UnnamedTime));
    }
}

/// As in `n_likes` or `Clean_Views`, but not in `views_per_day`.
fn count_named(name: &str) -> Option<Field> {
    let name = PlainName::of(name);
    COUNTS.into_iter().find_map(|(field, word)| {
        let (before, after) = name.as_str().split_once(word)?;
        let is_harmless = |text: &str| text.is_empty() || words(TOTALS).any(|word| word == text);
        (is_harmless(before) && (is_harmless(after) || after.strip_prefix('s').is_some_and(is_harmless)))
            .then_some(field)
    })
}
