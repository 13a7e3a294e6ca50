//! Tells the language of a short text.
//!
//! Titles mix languages, and names and loan words are in Latin letters everywhere. So any fair amount of another script
//! decides. Among the languages in Latin letters, each stop word is a vote, and whatlang's letter statistics add theirs.

use std::sync::LazyLock;

use foldhash::{HashMap, HashSet};
use whatlang::{Detector, Lang};

use crate::words::is_address;

/// The languages that are told apart, with their ISO 639-1 codes. Rarer ones would claim many short titles.
const IN_LATIN: [(Lang, &str); 16] = [
    (Lang::Eng, "en"),
    (Lang::Spa, "es"),
    (Lang::Por, "pt"),
    (Lang::Fra, "fr"),
    (Lang::Deu, "de"),
    (Lang::Ita, "it"),
    (Lang::Nld, "nl"),
    (Lang::Pol, "pl"),
    (Lang::Tur, "tr"),
    (Lang::Ind, "id"),
    (Lang::Vie, "vi"),
    (Lang::Tgl, "tl"),
    (Lang::Swe, "sv"),
    (Lang::Ron, "ro"),
    (Lang::Ces, "cs"),
    (Lang::Hun, "hu"),
];
const IN_OTHER_SCRIPTS: [(Lang, &str); 20] = [
    (Lang::Rus, "ru"),
    (Lang::Ukr, "uk"),
    (Lang::Ara, "ar"),
    (Lang::Pes, "fa"),
    (Lang::Urd, "ur"),
    (Lang::Heb, "he"),
    (Lang::Ell, "el"),
    (Lang::Hin, "hi"),
    (Lang::Mar, "mr"),
    (Lang::Ben, "bn"),
    (Lang::Tam, "ta"),
    (Lang::Tel, "te"),
    (Lang::Kan, "kn"),
    (Lang::Mal, "ml"),
    (Lang::Guj, "gu"),
    (Lang::Pan, "pa"),
    (Lang::Tha, "th"),
    (Lang::Jpn, "ja"),
    (Lang::Kor, "ko"),
    (Lang::Cmn, "zh"),
];
/// What follows in a description is mostly credits and advertising, often in English.
const DESCRIPTION_CHARACTERS: usize = 200;
/// Another script decides from this many letters, if they are also this share of all.
const DECIDING_LETTERS: usize = 3;
const DECIDING_SHARE: f64 = 0.1;
/// The letter statistics count as this many stop words when they are sure, and half a word when they only guess.
const LETTER_VOTES: f64 = 2.5;
const GUESS_VOTES: f64 = 0.5;
/// With fewer votes the language is unknown.
const LEAST_VOTES: f64 = 0.75;

static DETECTOR: LazyLock<Detector> = LazyLock::new(|| {
    Detector::with_allowlist(IN_LATIN.iter().chain(&IN_OTHER_SCRIPTS).map(|&(lang, _)| lang).collect())
});

/// Each stop word, with the places in `IN_LATIN` of the languages that have it.
static VOTERS: LazyLock<HashMap<&str, Vec<usize>>> = LazyLock::new(|| {
    let mut voters = HashMap::<_, Vec<_>>::default();
    for (place, (_, code)) in IN_LATIN.iter().enumerate() {
        let words: HashSet<_> = stop_words::lookup(code).unwrap_or_default().iter().copied().collect();
        words.into_iter().filter(|word| word.len() > 1).for_each(|word| voters.entry(word).or_default().push(place));
    }
    voters
});

pub struct Guess {
    pub code: Option<&'static str>,
    /// A title need not be in the language of its description, or in the declared one.
    pub title_may_be_english: bool,
}

/// `has_english_word` says that the title has a word of VADER's English lexicon, which is one more vote.
pub fn of(title: &str, description: Option<&str>, has_english_word: bool) -> Guess {
    // Hashtags are in any language, and often in several, so they count only where there is nothing else.
    let own: String = Some(prose(title).collect()).filter(|own: &String| !own.is_empty()).unwrap_or(title.to_owned());
    let start = description.into_iter().flat_map(prose).take(DESCRIPTION_CHARACTERS);
    let both: String = own.chars().chain([' ']).chain(start).collect();
    let is_title_in_other_script = is_in_other_script(&own);
    let code = if is_title_in_other_script || is_in_other_script(&both) {
        by_script(&both)
    } else {
        by_votes(&both, has_english_word)
    };
    // A title has too few letters for their statistics, so only its script and its words can overrule the whole.
    let [english, foreign @ ..] = stop_word_votes(&own, has_english_word);
    let lead = english - foreign.into_iter().max().unwrap_or(0);
    let least_lead = if code.is_none_or(|code| code == "en") { -1 } else { 1 };
    let title_may_be_english = lead >= least_lead && !is_title_in_other_script;
    Guess { code, title_may_be_english }
}

/// The characters of a text without its addresses, handles and hashtags.
fn prose(text: &str) -> impl Iterator<Item = char> {
    let is_prose = |chunk: &&str| {
        chunk.contains(char::is_alphabetic) && !chunk.starts_with('#') && !chunk.contains('@') && !is_address(chunk)
    };
    text.split_whitespace().filter(is_prose).flat_map(|chunk| chunk.chars().chain([' ']))
}

fn by_script(text: &str) -> Option<&'static str> {
    let lang = DETECTOR.detect_lang(&text.replace(|c: char| c.is_alphabetic() && !is_other_script(c), " "))?;
    IN_OTHER_SCRIPTS.iter().find(|(other, _)| *other == lang).map(|&(_, code)| code)
}

fn by_votes(text: &str, has_english_word: bool) -> Option<&'static str> {
    let mut votes = stop_word_votes(text, has_english_word).map(f64::from);
    let by_letters = DETECTOR.detect(&text.replace(is_other_script, " "))?;
    let place = IN_LATIN.iter().position(|(lang, _)| *lang == by_letters.lang())?;
    votes[place] += GUESS_VOTES + (LETTER_VOTES - GUESS_VOTES) * by_letters.confidence();
    // Of equals the last is taken, so the commoner languages come last.
    let (&(_, code), most) = IN_LATIN.iter().zip(votes).rev().max_by(|a, b| a.1.total_cmp(&b.1))?;
    (most >= LEAST_VOTES).then_some(code)
}

fn is_in_other_script(text: &str) -> bool {
    let [others, all] = [is_other_script, char::is_alphabetic].map(|is_counted| text.matches(is_counted).count());
    others >= DECIDING_LETTERS && others as f64 >= DECIDING_SHARE * all as f64
}

/// The ranges are those of Latin letters, with the wide, enclosed and mathematical ones that decorate titles.
fn is_other_script(c: char) -> bool {
    !matches!(c, ..'\u{370}' | '\u{1d00}'..'\u{1f00}' | '\u{2000}'..'\u{2c00}' | '\u{ff00}'..'\u{ff60}' | '\u{1d400}'..'\u{20000}')
        && c.is_alphabetic()
}

/// In the order of `IN_LATIN`.
fn stop_word_votes(text: &str, has_english_word: bool) -> [i32; IN_LATIN.len()] {
    let (text, mut votes) = (text.to_lowercase(), [0; IN_LATIN.len()]);
    let words: HashSet<_> = text.split(|c: char| !c.is_alphabetic()).collect();
    words.into_iter().filter_map(|word| VOTERS.get(word)).flatten().for_each(|&place| votes[place] += 1);
    votes[0] += i32::from(has_english_word);
    votes
}
