//! The terms by which a video names its subjects: the words and short phrases of its title, its tags and its hashtags.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use foldhash::HashSet;
use tubeflow_events::{Tags, Terms, bare_spelling};
use unicode_normalization::char::is_combining_mark;

use crate::words::{self, is_address};

/// YouTube itself ignores a video's hashtags if there are more. A longer list of tags is no video's own either.
const MOST_TAGS: usize = 60;
/// A hashtag with one of these in it asks for attention, and names no subject.
const BAIT: [&str; 5] = ["shorts", "viral", "trending", "tiktok", "youtube"];

/// Kinds of video. They may be part of a subject's name, as in `avatar trailer`, but alone they would join unrelated ones.
const KINDS: [&str; 20] = [
    "trailer",
    "tráiler",
    "teaser",
    "movie",
    "film",
    "music",
    "música",
    "musica",
    "song",
    "cover",
    "live",
    "stream",
    "highlights",
    "resumen",
    "gameplay",
    "game",
    "reaction",
    "review",
    "news",
    "podcast",
];

/// Platforms, the parts of a title's usual form, months and weekdays. They say where or when, and never what about.
static GENERIC: LazyLock<HashSet<&str>> =
    LazyLock::new(|| include_str!("generic_words.txt").split_whitespace().collect());

/// The stop words of `language` are left out too, beside those of the commonest languages.
pub fn of(title: &str, description: Option<&str>, tags: Option<&Tags>, language: Option<&str>) -> Terms {
    let own_stop_words = language.map(words::further_stop_words).unwrap_or_default();
    let is_telling = |word: &str| {
        words::is_keyword(word)
            && !is_japanese_ending(word)
            && !GENERIC.contains(word)
            && !own_stop_words.contains(&word)
    };
    let clauses = clauses(title);
    let mut terms: BTreeSet<_> = clauses.iter().flat_map(|clause| phrases(clause, is_telling)).collect();

    let tags = tags.into_iter().flat_map(Tags::iter).take(MOST_TAGS);
    let hashtags = description.into_iter().flat_map(hashtags).take(MOST_TAGS);
    let labels = tags.chain(hashtags).map(cleaned);
    terms.extend(labels.filter(|label| label.len() <= words::LONGEST_KEYWORD && label.split(' ').any(is_telling)));
    terms.retain(|term| term.contains(' ') || !BAIT.iter().any(|bait| term.contains(bait)));
    terms.retain(|term| {
        term.split(' ')
            .any(|word| !KINDS.contains(&word) && !GENERIC.contains(word) && word.contains(char::is_alphabetic))
    });

    let title = bare_spelling(&clauses.concat());
    Terms::new(&terms, |term| title.contains(&bare_spelling(term)))
}

/// The dictionary cuts off the endings of verbs, which are all in hiragana.
fn is_japanese_ending(word: &str) -> bool {
    word.chars().all(|c| matches!(c, 'ぁ'..='ゟ'))
        && (word.chars().count() <= 3 || word.ends_with(['た', 'て', 'す', 'る']))
}

fn hashtags(text: &str) -> impl Iterator<Item = &str> {
    let chunks = text.split_whitespace().filter(|chunk| chunk.starts_with('#'));
    chunks.flat_map(|chunk| chunk.split('#')).filter(|hashtag| !hashtag.is_empty())
}

/// The parts of a title between its marks, cleaned. No phrase reaches across `Final | Highlights`.
fn clauses(title: &str) -> Vec<String> {
    let chunks = title.split_whitespace().map(|chunk| if chunk == "-" || is_address(chunk) { "|" } else { chunk });
    let title = chunks.collect::<Vec<_>>().join(" ");
    title.split(|c| !is_in_word(c) && !matches!(c, ' ' | ':' | '-' | '_')).map(cleaned).collect()
}

/// In lower case, with single spaces in the place of all marks.
fn cleaned(text: &str) -> String {
    // Turkish İ would otherwise become an i with a second dot.
    let text = text.replace('İ', "i").replace("i\u{307}", "i").to_lowercase().replace('’', "'");
    let words = text.split(|c| !is_in_word(c)).map(|word| word.trim_matches(['\'', '.']));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn is_in_word(c: char) -> bool {
    let is_part_of_emoji = matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{20e3}');
    c.is_alphanumeric() || matches!(c, '\'' | '’' | '.') || !c.is_ascii() && is_combining_mark(c) && !is_part_of_emoji
}

/// Each telling word and each two in a row, also with the number that follows them, as in `stranger things 5`.
fn phrases(clause: &str, is_telling: impl Fn(&str) -> bool) -> Vec<String> {
    let spans: Vec<_> = words::spans(clause).collect();
    let word = |place: usize| spans.get(place).map_or("", |span| &clause[span.clone()]);
    let is_number = |place| matches!(word(place).as_bytes(), [b'1'..=b'9'] | [b'1'..=b'9', b'0'..=b'9']);
    // A match's result, such as `Lyon 2-1 Porto` or `Lyon 2 x 1 Porto`, is no part of a name.
    let is_result = |place: usize| [place + 1, place + 2].iter().any(|&next| word(next).starts_with(char::is_numeric));
    let mut phrases = Vec::new();
    for first in 0..spans.len() {
        for last in (first..first + 2).take_while(|&place| is_telling(word(place))) {
            let number = (is_number(last + 1) && !is_result(last + 1)).then_some(last + 1);
            let ends = [last].into_iter().chain(number);
            phrases.extend(ends.map(|end| clause[spans[first].start..spans[end].end].to_owned()));
        }
    }
    phrases
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Those of the title, and the others.
    fn terms(title: &str, description: &str, tags: &[&str]) -> [String; 2] {
        let terms = of(title, Some(description), Tags::new(tags.iter().copied()).as_ref(), None);
        [true, false].map(|wanted| {
            let chosen = terms.iter().filter(|&(_, is_in_title)| is_in_title == wanted);
            chosen.map(|(term, _)| term).collect::<Vec<_>>().join(", ")
        })
    }

    #[test]
    fn a_title_gives_words_pairs_and_numbered_names_within_its_clauses() {
        assert_eq!(terms("Moon Farm 2 | Official Teaser", "", &[])[0], "farm, farm 2, moon, moon farm, moon farm 2");
        assert_eq!(terms("Lyon 2-1 Porto - the goals, 3 July #shorts", "", &[])[0], "goals, lyon, porto");
        assert_eq!(terms("東京の地震", "", &[])[0], "地震, 東京");
    }

    #[test]
    fn tags_and_hashtags_count_whole_unless_they_name_no_subject() {
        let description = "Out now https://example.com/#top #MoonFarm#ह्रदय #viralvideo #Shorts";
        let [in_title, others] = terms("Moon Farm", description, &["#Co-Op", "July 2025", "the", "a|b game"]);
        assert_eq!([in_title, others], ["farm, moon, moon farm, moonfarm", "a b game, co op, ह्रदय"]);
    }
}
