//! The words, terms, language and sentiment of titles and descriptions.

mod compat;
mod language;
mod terms;
mod words;

use std::sync::{Arc, LazyLock};

use tubeflow_events::internal::{TextRules, TitleTraits, Wording, Words};
use tubeflow_events::{SearchWords, Tags};
use vader_sentimental::SentimentIntensityAnalyzer;

pub use compat::RULES;
pub use words::{search_words, words};

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    /// The rules by which tubeflow derives a text's wording.
    pub struct Rules;

    pub use crate::words::{search_phrases, search_tags};
}

/// Raise it with any change to what is derived here, or to `Links::in_description`.
const VERSION: i16 = 2;

/// What follows in a description is mostly credits and advertising, the same under each video of a channel.
const DESCRIPTION_KEYWORDS: usize = 50;
/// YouTube allows 100. A longer title is no title, and the cost of scoring it grows with its square.
const LONGEST_TITLE: usize = 2000;

static VADER: LazyLock<SentimentIntensityAnalyzer> = LazyLock::new(SentimentIntensityAnalyzer::new);

impl TextRules for internal::Rules {
    fn version(&self) -> i16 {
        VERSION
    }

    fn derive(&self, title: Option<&str>, description: Option<&str>, tags: Option<&Tags>) -> (Wording, SearchWords) {
        let wording = Wording {
            title: title.map(|title| (title.into(), Arc::new(traits(title, description, tags)))),
            description: description.map(|text| keywords(words(text), DESCRIPTION_KEYWORDS)),
        };
        (wording, SearchWords { title: title.map(search_words), tags: tags.map(words::search_tags) })
    }
}

fn traits(title: &str, description: Option<&str>, tags: Option<&Tags>) -> TitleTraits {
    let start = &title[..title.floor_char_boundary(LONGEST_TITLE)];
    let words: Vec<_> = words(start).collect();
    let score = sentiment(start);
    let guess = language::of(start, description, score != 0);
    TitleTraits {
        characters: title.chars().count() as u32,
        words: words.len() as u32,
        has_digits: title.contains(char::is_numeric),
        language: guess.code.map(Into::into),
        sentiment: guess.title_may_be_english.then_some(score),
        keywords: keywords(words.into_iter(), usize::MAX),
        terms: Some(terms::of(start, description, tags, guess.code)),
    }
}

/// The crate departs from VADER in two ways, which this undoes: it takes a single question mark for
/// emphasis, and it adds emphasis to a title that has no sentiment at all.
fn sentiment(title: &str) -> i16 {
    let title = if title.matches('?').count() == 1 { title.replace('?', ".") } else { title.to_owned() };
    let scores = VADER.polarity_scores(&title);
    if scores.pos + scores.neg == 0.0 { 0 } else { (scores.compound * 1e4).round() as i16 }
}

fn keywords(words: impl Iterator<Item = String>, most: usize) -> Words {
    Words::from_joined(&words.filter(|word| words::is_keyword(word)).take(most).collect::<Vec<_>>().join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_has_keywords_without_stop_words_numbers_or_addresses() {
        let traits = traits("The 10 BEST cats of the war, https://example.com/page #Shorts", None, None);
        assert_eq!(traits.keywords.joined(), "best cats war shorts");
        assert_eq!((traits.words, traits.has_digits), (8, true));
        assert_eq!(super::traits("Los gatos de la casa", None, None).keywords.joined(), "gatos casa");
        assert!(super::traits("今日はゲームを実況します", None, None).keywords.joined().contains("ゲーム 実況"));
    }

    #[test]
    fn the_description_tells_the_language_of_a_title_that_is_only_names() {
        for (title, description, language, is_scored) in [
            ("Lyon - Porto 2-1", "Le résumé du match avec tous les buts de la soirée", "fr", false),
            ("Lyon - Porto 2-1", "All the goals of the night, and what the coaches said", "en", true),
            (
                "NEON RUN (Official Music Video)",
                "新曲を公開しました https://example.com/listen-to-the-new-song #music",
                "ja",
                false,
            ),
            (
                "Los mejores goles de la semana",
                "Subscribe to our channel and follow us for more of the best",
                "en",
                false,
            ),
        ] {
            let traits = traits(title, Some(description), None);
            assert_eq!(
                (traits.language.as_deref(), traits.sentiment.is_some()),
                (Some(language), is_scored),
                "{title}"
            );
        }
    }

    #[test]
    fn sentiment_is_scored_unless_the_title_is_surely_not_english() {
        for (title, language, sentiment) in [
            ("This is the worst thing that I have ever seen", Some("en"), Some(-6249)),
            ("Wow", Some("en"), Some(5859)),
            ("Wow?", Some("en"), Some(5859)),
            ("Paris!!", None, Some(0)),
            ("Самые смешные моменты этой недели, которые вы пропустили", Some("ru"), None),
            ("Les plus belles plages de la France que nous avons visitées cet été", Some("fr"), None),
            ("今日はみんなでゲームを実況します", Some("ja"), None),
        ] {
            let traits = traits(title, None, None);
            assert_eq!((traits.language.as_deref(), traits.sentiment), (language, sentiment), "{title}");
        }
    }
}
