//! Video ids as files spell them: bare, behind a spreadsheet's mark, or inside an address.

use tubeflow_events::VideoId;
use unicode_normalization::UnicodeNormalization;

const HOSTS: [&str; 4] = ["youtube.com", "youtube-nocookie.com", "youtu.be", "ytimg.com"];
/// In an address, the id follows one of these, in any case.
const LEADS: [&str; 14] = [
    "?v=",
    "&v=",
    "&amp;v=",
    "%3fv%3d",
    "%26v%3d",
    "video_id=",
    "youtu.be/",
    "/shorts/",
    "/live/",
    "/embed/",
    "/v/",
    "/video/",
    "/vi/",
    "/vi_webp/",
];

/// The one video that a cell names. A spreadsheet takes an id that starts with `-` for a formula, and may save that.
pub fn video_id(cell: &str) -> Option<VideoId> {
    VideoId::parse(cell)
        .or_else(|| VideoId::parse(cell.strip_prefix(['=', '\''])?.trim_matches('"')))
        .or_else(|| VideoId::parse(cell.strip_prefix("yt:video:")?))
        .or_else(|| in_address(cell))
}

/// The video that a YouTube address leads to. The address may lack its host, as links on YouTube's own pages do.
pub fn in_address(address: &str) -> Option<VideoId> {
    if !address.contains('/') || address.contains(char::is_whitespace) {
        return None;
    }
    let lowered = address.to_ascii_lowercase();
    if !address.starts_with('/') && !HOSTS.iter().any(|host| lowered.contains(host)) {
        return None;
    }
    LEADS.iter().find_map(|lead| {
        let rest = &address[lowered.find(lead)? + lead.len()..];
        let length = rest.bytes().take_while(|&byte| VideoId::allows(byte)).count();
        // An embedded playlist has this word in the place of an id.
        VideoId::parse(&rest[..length]).filter(|_| !rest.starts_with("videoseries"))
    })
}

/// The same for these texts in any order, however their accents and spaces are stored. `None` if all are blank.
pub fn stand_in(texts: &[impl AsRef<str>]) -> Option<VideoId> {
    let plain = |text: &str| Vec::from_iter(String::from_iter(text.nfkc()).split_whitespace()).join(" ");
    let texts: Vec<_> = texts.iter().map(|text| plain(text.as_ref())).collect();
    let mut texts: Vec<_> = texts.iter().map(String::as_str).filter(|text| !text.is_empty()).collect();
    texts.sort();
    (!texts.is_empty()).then(|| VideoId::stand_in(&texts))
}

/// The words of a list of ids or addresses, however it is punctuated.
pub fn words(list: &str) -> impl Iterator<Item = &str> {
    let words = list.split(|c: char| c.is_whitespace() || ",;|[](){}'\"".contains(c));
    words.map(|word| word.trim_end_matches(':')).filter(|word| !matches!(*word, "" | "->"))
}

/// Whether a cell or a key that may as well be a name is a video's id.
pub fn is_likely_id(text: &str) -> bool {
    video_id(text).is_some() && !is_word(text)
}

/// Whether what could be an id is more likely a name of eleven letters, such as `video_stats` or `searchTerms`.
/// An id is random, so it nearly always has a digit, a hyphen or two capitals in a row.
fn is_word(text: &str) -> bool {
    let has_two_capitals = text.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_uppercase));
    let has_vowel_and_more =
        text.contains(['a', 'e', 'i', 'o', 'u']) && text.bytes().any(|byte| byte != text.as_bytes()[0]);
    text.chars().all(|c| c.is_ascii_alphabetic() || c == '_') && !has_two_capitals && has_vowel_and_more
}

/// What an id is of, if it is plainly a channel's or a playlist's.
pub fn other_kind(id: &str) -> Option<&'static str> {
    match (id.get(..2)?, id.len()) {
        _ if !id.bytes().all(VideoId::allows) => None,
        ("UC", 24) => Some("channels"),
        ("PL", 18 | 34) => Some("playlists"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_found_in_any_form_of_address() {
        for cell in [
            "-aB3_cD4eF8",
            "=-aB3_cD4eF8",
            "https://www.youtube.com/watch?v=-aB3_cD4eF8&list=PL1&index=2",
            "m.YouTube.com/watch?feature=share&v=-aB3_cD4eF8#t=3",
            "https://music.youtube.com/watch?v=-aB3_cD4eF8",
            "https://youtu.be/-aB3_cD4eF8?si=x",
            "https://youtube.com/shorts/-aB3_cD4eF8/",
            "//www.youtube-nocookie.com/embed/-aB3_cD4eF8",
            "https://studio.youtube.com/video/-aB3_cD4eF8/edit",
            "https://www.youtube.com/attribution_link?u=%2Fwatch%3fv%3d-aB3_cD4eF8%26feature",
            "/watch?v=-aB3_cD4eF8",
        ] {
            assert_eq!(video_id(cell), VideoId::parse("-aB3_cD4eF8"), "{cell}");
        }
    }

    #[test]
    fn an_address_of_anything_else_names_no_video() {
        for cell in [
            "https://example.com/watch?v=-aB3_cD4eF8",
            "https://www.youtube.com/user/elevenchars",
            "https://www.youtube.com/embed/videoseries?list=PL1",
            "https://youtu.be/twelve_chars",
            "see youtu.be/-aB3_cD4eF8",
        ] {
            assert_eq!(video_id(cell), None, "{cell}");
        }
    }
}
