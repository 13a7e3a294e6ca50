use compact_str::CompactString;

use super::{VIRAL, Videos};
use crate::operators::sums::{self, Sums, known};

/// A title is positive from this sentiment up, and negative from minus this down. It is 0.05, in ten-thousandths.
const LEANING: i16 = 500;

/// Stands in for the language of a video without a title.
const NO_TITLE: CompactString = CompactString::const_new("-");

labels!(Label { Unknown = "", Positive = "positive", Negative = "negative", Neutral = "neutral" });

/// Videos by whether they are viral, their language and their title's sentiment. What is unknown is empty.
pub fn sums(videos: Videos<'_>) -> Sums<'_, (bool, CompactString, Label), 6> {
    sums::by_key(videos, |video| {
        let (views, title) = (video.counts().views.get(), video.title.as_ref());
        let label = match video.sentiment() {
            None => Label::Unknown,
            Some(LEANING..) => Label::Positive,
            Some(score) if score <= -LEANING => Label::Negative,
            Some(_) => Label::Neutral,
        };
        let language = title.map(|_| video.language().unwrap_or_default().into());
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
pub fn lengths(videos: Videos<'_>) -> Sums<'_, u32, 2> {
    sums::by_key(videos, |video| Some((video.title.as_ref()?.words, [1, video.counts().views.get().into()])))
}
