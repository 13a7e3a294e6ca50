//! The ways in which files tell that a video is a Short, a stream, or neither.

use tubeflow_events::VideoFormat;

use super::interpret::is_true;
use super::names::{PlainName, words};
use super::{Field, Fields};

const WORDS: [(VideoFormat, &str); 3] = [
    (VideoFormat::Short, "short shorts shortform"),
    (VideoFormat::Video, "video videos long longform regular normal vod videoondemand"),
    (VideoFormat::Live, "live livestream stream streams premiere upcoming islive waslive isupcoming postlive"),
];

/// Whether it is a stream or a premiere that has not begun.
pub fn is_waiting(fields: &Fields) -> bool {
    let says_so = |field| fields.value(field).is_some_and(|word| PlainName::of(word).is_among("upcoming isupcoming"));
    fields.value(Field::LiveStart).is_none()
        && (fields.value(Field::LiveSchedule).is_some() || says_so(Field::IsLive) || says_so(Field::Format))
}

/// Any other word, such as `mp4`, states nothing.
pub fn stated(fields: &Fields) -> Option<VideoFormat> {
    let named = |field| {
        let word = PlainName::of(fields.value(field)?);
        WORDS.iter().find(|(_, known)| words(known).any(|known| known == word.as_str())).map(|&(format, _)| format)
    };
    let is_live = fields.value(Field::LiveStart).or(fields.value(Field::LiveSchedule)).is_some()
        || is_true(fields.value(Field::IsLive))
        || named(Field::IsLive) == Some(VideoFormat::Live);
    let by_flag = |flag| if is_true(Some(flag)) { VideoFormat::Short } else { VideoFormat::Video };
    is_live
        .then_some(VideoFormat::Live)
        .or_else(|| named(Field::Format).filter(|_| fields.value(Field::FormatSource) != Some("guessed")))
        .or_else(|| fields.value(Field::IsShort).map(by_flag))
        .or(fields.has_shorts_address.then_some(VideoFormat::Short))
}
