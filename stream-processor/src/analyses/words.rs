//! The most used tags, words and pairs of words, in each category and in `All`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::Hash;

use compact_str::{CompactString, format_compact};
use differential_dataflow::ExchangeData;
use tubeflow_events::internal::Words;
use tubeflow_events::{Category, Tags};

use super::Videos;
use crate::operators::split::{ByCategory, SmallCount};
use crate::operators::top_k::{self, Ranking};
use crate::{Collection, Diff};

/// `keywords` ranks this many of a category's most used words. The view does it, since each new video changes every TF-IDF.
const CANDIDATES: usize = 1000;

/// A tag, a word or a pair of words.
type Term = CompactString;
/// Each term of one text, and how often it is there.
type Terms = BTreeMap<Term, i32>;
/// A term with its uses, and the number of videos that use it.
type Usage = (Term, ByCategory<(SmallCount, SmallCount)>);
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
    let pairs =
        |words: Words| words.iter().zip(words.iter().skip(1)).map(|(a, b)| (format_compact!("{a} {b}"), 1)).collect();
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
        usage.with_all().map(move |(category, (uses, videos))| {
            (category, (Reverse(uses.get()), term.clone(), videos.get(), anywhere.get()))
        })
    };
    top_k::best(in_several_videos(usages), entries, CANDIDATES)
        .map(|(category, (Reverse(uses), term, videos, anywhere))| ((category, term), [uses, videos, anywhere]))
}

fn title_words(videos: Videos<'_>) -> Collection<'_, (Category, Words)> {
    videos.flat_map(|video| Some((video.category, video.title.as_ref()?.keywords.clone())))
}

fn counted<'a>(words: impl Iterator<Item = &'a str>) -> Terms {
    let mut counts = Terms::new();
    words.for_each(|word| *counts.entry(word.into()).or_default() += 1);
    counts
}

fn usages<T: ExchangeData + Hash>(texts: Collection<'_, (Category, T)>, terms: fn(T) -> Terms) -> Usages<'_> {
    // A new reading replaces the video but seldom its text. The old and the new text then cancel out here.
    let uses = texts.consolidate_stream().explode(move |(category, text)| {
        terms(text)
            .into_iter()
            .map(move |(term, uses)| (term, ByCategory::one(category, (SmallCount(uses), SmallCount(1)))))
    });
    uses.count_total()
}

fn in_several_videos(usages: Usages<'_>) -> Usages<'_> {
    usages.filter(|(_, usage)| matches!(usage.total(), (_, SmallCount(2..))))
}

fn ranking(usages: Usages<'_>, top: usize) -> Ranking<'_, Category, (Term, Diff)> {
    let entries = |(term, usage): Usage| {
        usage.with_all().map(move |(category, (uses, _))| (category, (Reverse(uses.get()), term.clone())))
    };
    top_k::ranking(usages, entries, top).map(|(place, (Reverse(uses), term))| (place, (term, uses)))
}
