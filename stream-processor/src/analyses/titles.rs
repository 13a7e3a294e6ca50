use compact_str::CompactString;
use tubeflow_events::{Cells, Value};

use super::{VIRAL, Videos};
use crate::sums::{self, Sums, known};

/// A score from here up is positive, and from its negative down, negative.
const LEANING: i16 = 500;

const NO_TITLE: CompactString = CompactString::const_new("-");

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Label {
    Unknown,
    Positive,
    Negative,
    Neutral,
}

impl Cells for Label {
    fn cells<'a>(&'a self, row: &mut Vec<Value<'a>>) {
        row.push(Value::Text(["", "positive", "negative", "neutral"][*self as usize]));
    }
}

/// Videos by whether they are viral, their title's language and its sentiment's label. What is unknown is empty.
pub fn sums(videos: Videos<'_>) -> Sums<'_> {
    sums::by_key(videos, |video| {
        let (views, title) = (video.counts().views.get(), video.title.as_ref());
        let label = match video.sentiment() {
            None => Label::Unknown,
            Some(LEANING..) => Label::Positive,
            Some(score) if score <= -LEANING => Label::Negative,
            Some(_) => Label::Neutral,
        };
        let language = title.map(|title| title.language.clone().unwrap_or_default());
        let [titled, characters] = known(title.map(|title| title.characters));
        let with_digits = title.is_some_and(|title| title.has_digits).into();
        let sentiment = video.sentiment().unwrap_or(0).into();
        [(
            (views >= VIRAL, language.unwrap_or(NO_TITLE), label),
            [1, views.into(), titled, characters, with_digits, sentiment],
        )]
    })
}

/// How many titles have each number of words, and their views.
pub fn lengths(videos: Videos<'_>) -> Sums<'_> {
    sums::by_key(videos, |video| Some((video.title.as_ref()?.words, [1, video.counts().views.get().into()])))
}
