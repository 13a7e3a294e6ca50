//! The most used tags, words and pairs of words, in each category and in `All`.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::hash::Hash;

use compact_str::{CompactString, format_compact};
use differential_dataflow::ExchangeData;
use foldhash::{HashMap, HashMapExt};
use tubeflow_events::internal::Words;
use tubeflow_events::{Category, Tags};

use super::Videos;
use crate::operators::split::ByCategory;
use crate::operators::top_k::{self, Ranking};
use crate::operators::totals;
use crate::{Collection, Diff};

/// `keywords` ranks this many of a category's most used words. The view does it, since each new video changes every TF-IDF.
const CANDIDATES: usize = 1000;

/// A tag, a word or a pair of words.
type Term = CompactString;
/// Each term of one text, and how often it is there.
type Terms = Vec<(Term, Diff)>;
/// A term with its uses, and the number of videos that use it.
type Usage = (Term, ByCategory<(Diff, Diff)>);
type Usages<'scope> = Collection<'scope, Usage>;

pub fn tags(videos: Videos<'_>, top: usize) -> Ranking<'_, Category, (Term, Diff)> {
    let tags = videos.flat_map(|video| Some((video.category, video.profile.tags.clone()?)));
    ranking(usages(tags, |tags: Tags| tags.iter().map(|tag| (tag.into(), 1)).collect()), top)
}

pub fn in_titles(videos: Videos<'_>, top: usize) -> Ranking<'_, Category, (Term, Diff)> {
    ranking(usages(title_words(videos), |words| counted(words.iter())), top)
}

/// Keywords that follow each other in the titles of at least two videos.
pub fn pairs(videos: Videos<'_>, top: usize) -> Ranking<'_, Category, (Term, Diff)> {
    let pairs = |words: Words| {
        let pairs = BTreeSet::from_iter(words.iter().zip(words.iter().skip(1)));
        pairs.into_iter().map(|(a, b)| (format_compact!("{a} {b}"), 1)).collect()
    };
    ranking(in_several_videos(usages(title_words(videos), pairs)), top)
}

/// The most used words of titles and descriptions, with their uses, their videos and their videos in any category.
pub fn keyword_candidates(videos: Videos<'_>) -> Collection<'_, ((Category, Term), [Diff; 3])> {
    let texts = videos.flat_map(|video| {
        let texts = [video.title.as_ref().map(|title| title.keywords.clone()), video.description.clone()];
        texts.iter().any(Option::is_some).then_some((video.category, texts))
    });
    let usages = usages(texts, |texts| counted(texts.iter().flatten().flat_map(Words::iter)));
    let entries = |(term, usage): Usage| {
        let (_, anywhere) = usage.total();
        usage
            .with_all()
            .map(move |(category, (uses, videos))| (category, (Reverse(uses), term.clone(), videos, anywhere)))
    };
    top_k::best(in_several_videos(usages), entries, CANDIDATES)
        .map(|(category, (Reverse(uses), term, videos, anywhere))| ((category, term), [uses, videos, anywhere]))
}

fn title_words(videos: Videos<'_>) -> Collection<'_, (Category, Words)> {
    videos.flat_map(|video| Some((video.category, video.title.as_ref()?.keywords.clone())))
}

fn counted<'a>(words: impl Iterator<Item = &'a str>) -> Terms {
    let mut counts = HashMap::with_capacity(128);
    words.for_each(|word| *counts.entry(word).or_default() += 1);
    counts.into_iter().map(|(word, uses)| (word.into(), uses)).collect()
}

fn usages<T: ExchangeData + Hash>(texts: Collection<'_, (Category, T)>, terms: fn(T) -> Terms) -> Usages<'_> {
    // A new reading replaces the video but seldom its text. The old and the new text then cancel out here.
    totals::by_key(texts.consolidate_stream(), move |(category, text)| {
        terms(text).into_iter().map(move |(term, uses)| (term, ByCategory::one(category, (uses, 1))))
    })
}

fn in_several_videos(usages: Usages<'_>) -> Usages<'_> {
    usages.filter(|(_, usage)| matches!(usage.total(), (_, 2..)))
}

fn ranking(usages: Usages<'_>, top: usize) -> Ranking<'_, Category, (Term, Diff)> {
    let entries = |(term, usage): Usage| {
        usage.with_all().map(move |(category, (uses, _))| (category, (Reverse(uses), term.clone())))
    };
    top_k::ranking(usages, entries, top).map(|(place, (Reverse(uses), term))| (place, (term, uses)))
}
