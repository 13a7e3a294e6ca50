//! The words that may tell a category from the others. The view `distinctive_keywords` scores them.
//!
//! It counts the channels that have a word in a title. A channel's boilerplate then counts once, however often it is repeated.

use std::cmp::Reverse;

use compact_str::CompactString;
use tubeflow_events::Category;

use super::Videos;
use crate::operators::split::ByCategory;
use crate::operators::sums::{self, Sums};
use crate::operators::{top_k, totals};
use crate::{Collection, Diff};

/// The view scores this many of a category's words, since each new channel changes every score.
const CANDIDATES: usize = 1000;
const LEAST_CHANNELS: Diff = 2;

pub struct CategoryWords<'scope> {
    /// The channels that use a word in this category, and the sum of those over all categories.
    pub words: Collection<'scope, ((Category, CompactString), [Diff; 2])>,
    /// The channels that have a title in each category.
    pub channels: Sums<'scope, Category, 1>,
}

pub fn of(videos: Videos<'_>) -> CategoryWords<'_> {
    let titles = videos
        .flat_map(|video| Some((video.title.as_ref()?.terms.clone()?, (video.category, video.channel_or_own_id()))))
        .consolidate_stream();
    let uses = totals::distinct(titles.clone(), |(terms, user)| {
        let words = terms.iter().filter(|&(term, is_in_title)| is_in_title && !term.contains(' '));
        Vec::from_iter(words.map(|(word, _)| (CompactString::from(word), user.clone())))
    });
    let counts = totals::by_key(uses, |(word, (category, _))| [(word, ByCategory::one(category, 1))]);
    let entries = |(word, channels): (CompactString, ByCategory<Diff>)| {
        let anywhere = channels.total();
        let used = channels.with_all().filter(|&(category, own)| category != Category::ALL && own >= LEAST_CHANNELS);
        used.map(move |(category, own)| (category, (Reverse(own), word.clone(), anywhere)))
    };
    CategoryWords {
        words: top_k::best(counts, entries, CANDIDATES)
            .map(|(category, (Reverse(own), word, anywhere))| ((category, word), [own, anywhere])),
        channels: sums::by_key(totals::distinct(titles, |(_, user)| [user]), |(category, _)| [(category, [1])]),
    }
}
