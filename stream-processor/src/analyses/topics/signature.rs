//! Tells whether two topics, of different lists or days, are about one thing.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;
use serde::{Deserialize, Serialize};
use tubeflow_events::bare_spelling;

use super::Upload;

/// Two words are one name in two languages, as `francis` and `francisco` are, if they start with so many equal letters and
/// neither goes on for more than so many.
const STEM_LETTERS: usize = 6;
const ENDING_LETTERS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Signature {
    /// The topic's strongest term, and then its other leading ones.
    names: Vec<Name>,
    /// The spellings of the terms, rising or not, that a third of its channels use, and at least two. In order.
    common: Vec<CompactString>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Name {
    /// Each in its bare spelling.
    words: Vec<CompactString>,
    is_everyday: bool,
}

impl Name {
    fn spelling(&self) -> CompactString {
        self.words.iter().map(CompactString::as_str).collect()
    }
}

impl Signature {
    /// Each name comes with whether it is an everyday term.
    pub(super) fn of<'a>(
        names: impl Iterator<Item = (&'a str, bool)>,
        uploads: impl Iterator<Item = &'a Upload>,
    ) -> Self {
        let (mut users, mut channels) = (BTreeMap::<_, BTreeSet<_>>::new(), BTreeSet::new());
        for upload in BTreeMap::from_iter(uploads.map(|upload| (upload.video, upload))).into_values() {
            channels.insert(&upload.channel);
            for (term, _) in upload.terms.iter() {
                users.entry(bare_spelling(term)).or_default().insert(&upload.channel);
            }
        }
        let common = users.into_iter().filter(|(_, users)| users.len() >= 2 && 3 * users.len() >= channels.len());
        let name = |(term, is_everyday): (&str, bool)| Name {
            words: term.split(' ').map(|word| bare_spelling(word).into()).collect(),
            is_everyday,
        };
        Self { names: names.map(name).collect(), common: common.map(|(spelling, _)| spelling.into()).collect() }
    }

    /// A rare term settles it. Otherwise each must use the other's names, and one shared word is not enough. So two matches of
    /// one league stay apart, although both have the league's name.
    pub fn belongs_to(&self, stronger: &Self) -> bool {
        let [own, theirs] = [(self, stronger), (stronger, self)].map(|(named, user)| {
            Vec::from_iter(named.names.iter().filter(|name| user.common.binary_search(&name.spelling()).is_ok()))
        });
        let (has_its_strongest, gives_its_strongest) =
            (theirs.first() == Some(&&stronger.names[0]), own.first() == Some(&&self.names[0]));
        if has_its_strongest && !stronger.names[0].is_everyday {
            return true;
        }
        let shared = || own.iter().chain(&theirs);
        !own.is_empty()
            && !theirs.is_empty()
            && (has_its_strongest || gives_its_strongest)
            && shared().any(|name| name.words.len() > 1 || name.words != own[0].words)
            && 2 * shared().count() >= self.names.len() + stronger.names.len()
    }

    /// Whether its strongest term has a name of the other in another language.
    pub fn translates(&self, other: &Self) -> bool {
        fn rare_words(names: &[Name]) -> impl Iterator<Item = &CompactString> {
            names.iter().filter(|name| !name.is_everyday).flat_map(|name| &name.words)
        }
        let are_alike = |a: &str, b: &str| {
            let stem = a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count();
            a != b && stem >= STEM_LETTERS && a.chars().count().max(b.chars().count()) <= stem + ENDING_LETTERS
        };
        rare_words(&self.names[..1]).any(|own| rare_words(&other.names).any(|theirs| are_alike(own, theirs)))
    }
}
