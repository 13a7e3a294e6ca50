use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::{SearchWords, Tags, Terms, internal};

/// Lower-case words, joined by spaces.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Words {
    joined: internal::Words,
    /// The released `TitleTraits` has no field for the video's terms, so its keywords hold them.
    terms: Option<Terms>,
    /// See [`super::convert::carrier`].
    #[serde(default)]
    pub(super) carried: Option<Arc<[u8]>>,
}

impl Words {
    pub fn from_joined(joined: &str) -> Self {
        Self::of(&internal::Words::from_joined(joined))
    }

    fn of(words: &internal::Words) -> Self {
        Self { joined: words.clone(), terms: None, carried: None }
    }

    pub fn with_terms(self, terms: Option<Terms>) -> Self {
        Self { terms, ..self }
    }

    pub fn joined(&self) -> &str {
        self.joined.joined()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.joined.iter()
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TitleTraits {
    pub characters: u32,
    pub words: u32,
    pub has_digits: bool,
    /// ISO 639-1.
    pub language: Option<CompactString>,
    /// VADER's compound score, in ten-thousandths.
    pub sentiment: Option<i16>,
    /// Its words in order, without stop words.
    pub keywords: Words,
}

impl TitleTraits {
    /// Those of the title, and of the tags and the description that were observed with it.
    pub fn terms(&self) -> Option<&Terms> {
        self.keywords.terms.as_ref()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Wording {
    pub title: Option<(Box<str>, Arc<TitleTraits>)>,
    /// The description's first keywords.
    pub description: Option<Words>,
}

impl From<&Wording> for internal::Wording {
    fn from(Wording { title, description }: &Wording) -> Self {
        let title = title.as_ref().map(|(text, traits)| {
            let TitleTraits { characters, words, has_digits, language, sentiment, keywords } = (**traits).clone();
            let Words { joined: keywords, terms, .. } = keywords;
            let traits = internal::TitleTraits { characters, words, has_digits, language, sentiment, keywords, terms };
            (text.clone(), Arc::new(traits))
        });
        Self { title, description: description.as_ref().map(|words| words.joined.clone()) }
    }
}

impl From<&internal::Wording> for Wording {
    fn from(own: &internal::Wording) -> Self {
        let title = own.title.as_ref().map(|(text, traits)| {
            let internal::TitleTraits { characters, words, has_digits, sentiment, .. } = **traits;
            let keywords = Words::of(&traits.keywords).with_terms(traits.terms.clone());
            let language = traits.language.clone();
            (text.clone(), Arc::new(TitleTraits { characters, words, has_digits, language, sentiment, keywords }))
        });
        Self { title, description: own.description.as_ref().map(Words::of) }
    }
}

/// Derives the wording of a title, a description and tags.
#[derive(Clone, Copy)]
pub struct TextRules {
    /// Stored with what was derived. Other versions are derived again.
    pub version: i16,
    pub derive: Derive,
}

type Derive = fn(Option<&str>, Option<&str>, Option<&Tags>) -> (Wording, SearchWords);

impl internal::TextRules for TextRules {
    fn version(&self) -> i16 {
        self.version
    }

    fn derive(
        &self,
        title: Option<&str>,
        description: Option<&str>,
        tags: Option<&Tags>,
    ) -> (internal::Wording, SearchWords) {
        let (wording, search) = (self.derive)(title, description, tags);
        ((&wording).into(), search)
    }
}
