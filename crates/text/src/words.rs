use std::ops::Range;
use std::sync::LazyLock;

use foldhash::HashSet;
use icu_segmenter::{WordSegmenter, WordSegmenterBorrowed};
use tubeflow_events::Tags;
use unicode_segmentation::UnicodeSegmentation;

pub const LONGEST_KEYWORD: usize = 100;
/// A title is too short to tell its language by, so the stop words of all of these apply to every text.
const STOP_LANGUAGES: [&str; 15] =
    ["en", "es", "pt", "fr", "de", "it", "id", "tr", "ru", "ar", "hi", "ja", "ko", "zh", "th"];
/// Stop words of other languages that are kept, since they name a subject in English.
const KEPT: [&str; 14] =
    ["war", "die", "man", "hat", "bin", "son", "sea", "era", "ton", "ai", "dove", "come", "fare", "pour"];

static SEGMENTER: LazyLock<WordSegmenterBorrowed> = LazyLock::new(|| WordSegmenter::new_dictionary(Default::default()));
static STOP_WORDS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    let words = STOP_LANGUAGES.iter().filter_map(stop_words::lookup).flatten().copied();
    words.filter(|word| !KEPT.contains(word)).collect()
});

/// The words of a text, in lower case, without web addresses. Scripts without spaces are cut by dictionary.
pub fn words(text: &str) -> impl Iterator<Item = String> {
    let chunks = text.split_whitespace().filter(|chunk| !is_address(chunk));
    chunks.flat_map(|chunk| spans(chunk).map(|span| chunk[span].to_lowercase().replace('’', "'")))
}

/// Where each word of a text stands.
pub fn spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    let pieces = SEGMENTER.segment_str(text).map(move |end| std::mem::replace(&mut start, end)..end);
    pieces.filter(|piece| text[piece.clone()].contains(char::is_alphanumeric))
}

/// A language's stop words, unless `is_keyword` knows them already.
pub fn further_stop_words(language: &str) -> &'static [&'static str] {
    stop_words::lookup(language).filter(|_| !STOP_LANGUAGES.contains(&language)).unwrap_or_default()
}

pub fn is_address(chunk: &str) -> bool {
    chunk.contains("://") || chunk.starts_with("www.") || chunk.contains(".com") || chunk.contains("youtu.be/")
}

pub fn is_keyword(word: &str) -> bool {
    word.len() <= LONGEST_KEYWORD
        && word.chars().nth(1).is_some()
        && word.contains(char::is_alphabetic)
        && !STOP_WORDS.contains(word)
}

/// What a search must all find among the `search_words` of a text: each of its words, and each "phrase in quotes".
pub fn search_phrases(search: &str) -> Vec<String> {
    // Every second part is between quotes.
    let parts = search.split('"').enumerate();
    let phrases = parts.flat_map(|(index, part)| part.split(move |c: char| c.is_whitespace() && index % 2 == 0));
    phrases.map(search_words).filter(|words| !words.trim().is_empty()).collect()
}

/// The `search_words` of each tag, between bars, so that no phrase is found across two.
pub fn search_tags(tags: &Tags) -> String {
    tags.iter().map(search_words).collect::<Vec<_>>().join("|")
}

/// Each word between spaces, so that a phrase is found as a substring.
///
/// Scripts without spaces are cut into characters: a dictionary might cut a query and a title differently.
pub fn search_words(text: &str) -> String {
    let mut joined = " ".to_owned();
    for word in text.to_lowercase().unicode_words().flat_map(|word| word.split(['_', '\'', '’', '.', ':'])) {
        let is_katakana = word.contains(|c| matches!(c, '\u{30a0}'..='\u{30ff}'));
        for piece in word.split_inclusive(|_| is_katakana) {
            joined.extend([piece, " "]);
        }
    }
    joined
}
