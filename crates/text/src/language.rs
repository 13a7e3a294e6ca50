use std::sync::LazyLock;

use foldhash::HashSet;
use whatlang::{Detector, Lang, Script};

/// The languages that are told apart, with their ISO 639-1 codes. Rarer ones would claim many short titles.
const LANGUAGES: [(Lang, &str); 36] = [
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
/// With this many of its stop words in a title, a language is believed although its letters leave doubt.
const TELLING_WORDS: usize = 2;
/// A title in another script with this many words in Latin letters may carry its own translation.
const TRANSLATION_WORDS: usize = 3;

static DETECTOR: LazyLock<Detector> =
    LazyLock::new(|| Detector::with_allowlist(LANGUAGES.map(|(lang, _)| lang).into()));

pub struct Guess {
    pub code: Option<&'static str>,
    pub may_be_english: bool,
}

pub fn of(title: &str) -> Guess {
    // Hashtags and mentions are in any language, and often in several.
    let prose: Vec<_> = title.split_whitespace().filter(|chunk| !chunk.starts_with(['#', '@'])).collect();
    let prose = prose.join(" ");
    let prose = if prose.contains(char::is_alphabetic) { &prose } else { title };
    let Some(info) = DETECTOR.detect(prose) else { return Guess { code: None, may_be_english: true } };
    let code = LANGUAGES.iter().find(|(lang, _)| *lang == info.lang()).map(|&(_, code)| code);

    let words: HashSet<_> = crate::words(prose).collect();
    let own = code.and_then(stop_words::lookup).unwrap_or_default();
    let english = stop_words::lookup("en").unwrap_or_default();
    let count = |these: &[&str], but: &[&str]| {
        words
            .iter()
            .filter(|word| word.len() > 1 && these.contains(&word.as_str()) && !but.contains(&word.as_str()))
            .count()
    };
    if info.lang() == Lang::Eng {
        return Guess {
            code: code.filter(|_| info.is_reliable() || count(own, &[]) >= TELLING_WORDS),
            may_be_english: true,
        };
    }
    if info.script() != Script::Latin {
        let latin = words.iter().filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic())).count();
        let is_sure = info.is_reliable() || count(own, &[]) > 0;
        return Guess { code: code.filter(|_| is_sure), may_be_english: latin >= TRANSLATION_WORDS };
    }
    let (own_words, english_words) = (count(own, english), count(english, own));
    let is_sure = english_words == 0
        && (own_words >= TELLING_WORDS || info.is_reliable() && (own_words > 0 || !prose.is_ascii()));
    Guess { code: code.filter(|_| is_sure), may_be_english: !(is_sure && info.is_reliable()) }
}
