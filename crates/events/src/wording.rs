//! What is derived from a title and a description, once, when they are first stored.

use std::sync::Arc;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};

use crate::{Tags, Terms};

/// Lower-case words, joined by spaces.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Words(Arc<str>);

impl Words {
    pub fn from_joined(joined: &str) -> Self {
        Self(joined.into())
    }

    pub fn joined(&self) -> &str {
        &self.0
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.split(' ').filter(|word| !word.is_empty())
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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
    /// Those of the title, and of the tags and the description that were observed with it.
    pub terms: Option<Terms>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Wording {
    /// The text is there only to settle which of two titles of one moment counts. It is never arranged.
    pub title: Option<(Box<str>, Arc<TitleTraits>)>,
    /// The description's first keywords.
    pub description: Option<Words>,
}

/// The words by which `search` finds a video.
#[derive(Default)]
pub struct SearchWords {
    pub title: Option<String>,
    pub tags: Option<String>,
}

/// Derives the wording of a title, a description and tags.
pub trait TextRules: Send + Sync {
    /// Stored with what was derived, the links in a description included. Other versions are derived again.
    fn version(&self) -> i16;

    fn derive(&self, title: Option<&str>, description: Option<&str>, tags: Option<&Tags>) -> (Wording, SearchWords);
}
