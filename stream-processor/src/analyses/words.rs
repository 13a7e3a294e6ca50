//! The most used tags, words and pairs of words, in each category and in `All`.

use std::collections::BTreeMap;
use std::hash::Hash;

use compact_str::{CompactString, format_compact};
use differential_dataflow::ExchangeData;
use tubeflow_events::{Category, Row, Tags, Words};

use super::Videos;
use crate::state::Held;
use crate::top_k::{self, Ranking, Score};
use crate::{Collection, Diff, regroup};

/// `keywords` ranks so many of a category's most used words. The view does it, since each new video changes every TF-IDF.
const CANDIDATES: usize = 1000;

/// A term's use in one category.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Usage {
    term: CompactString,
    videos: u32,
    videos_anywhere: u32,
}

/// By the category, with the number of uses as the score.
type Entry = (Category, (Score, Usage));

pub fn tags(videos: Videos<'_>, top: usize) -> Ranking<'_> {
    let tags = videos.flat_map(|video| Some((video.category, video.tags.clone()?)));
    ranking(usages(tags, |tags: Tags| tags.iter().map(|tag| (tag.into(), 1)).collect()), Some, top)
}

pub fn in_titles(videos: Videos<'_>, top: usize) -> Ranking<'_> {
    ranking(usages(title_words(videos), |words| counted(words.iter().map(Into::into))), Some, top)
}

/// Keywords that follow each other in the titles of at least two videos.
pub fn pairs(videos: Videos<'_>, top: usize) -> Ranking<'_> {
    let pairs =
        |words: Words| words.iter().zip(words.iter().skip(1)).map(|(a, b)| (format_compact!("{a} {b}"), 1)).collect();
    ranking(usages(title_words(videos), pairs), repeated, top)
}

/// The most used words of titles and descriptions, with their uses, their videos and their videos in any category.
pub fn keyword_candidates(videos: Videos<'_>) -> Collection<'_, (Row, Row)> {
    let texts = videos.map(|video| {
        (video.category, [video.title.as_ref().map(|title| title.keywords.clone()), video.description.clone()])
    });
    let texts = texts.filter(|(_, texts)| texts.iter().any(Option::is_some));
    let usages = usages(texts, |texts| counted(texts.iter().flatten().flat_map(Words::iter).map(Into::into)));
    let row = |_: &Category, uses: Score, usage: &Usage| {
        Row::of(&(usage.term.clone(), uses.as_whole(), usage.videos, usage.videos_anywhere))
    };
    top_k::leaders(usages, repeated as Filter, CANDIDATES, row).map(|(mut key, (_, mut row))| {
        key.0.push(row.0.remove(0));
        (key, row)
    })
}

fn title_words(videos: Videos<'_>) -> Collection<'_, (Category, Words)> {
    videos.flat_map(|video| Some((video.category, video.title.as_ref()?.keywords.clone())))
}

type Terms = BTreeMap<CompactString, u32>;

fn counted(terms: impl Iterator<Item = CompactString>) -> Terms {
    let mut counts = Terms::new();
    terms.for_each(|term| *counts.entry(term).or_default() += 1);
    counts
}

fn usages<T: ExchangeData + Hash>(texts: Collection<'_, (Category, T)>, terms: fn(T) -> Terms) -> Held<'_, Entry> {
    // A new reading replaces the video but seldom its text, and then nothing goes further.
    let uses = texts
        .consolidate_stream()
        .flat_map(move |(category, text)| terms(text).into_iter().map(move |(term, uses)| (term, (category, uses))));
    regroup::by_key(uses, |term, counts, usages| {
        let videos = |counts: &[((Category, u32), Diff)]| counts.iter().map(|(_, videos)| *videos as u32).sum();
        let videos_anywhere = videos(counts);
        let categories = counts.chunk_by(|a, b| a.0.0 == b.0.0).map(|counts| (counts[0].0.0, counts));
        usages.extend(categories.chain([(Category::ALL, counts)]).map(|(category, counts)| {
            let uses: i64 = counts.iter().map(|((_, uses), videos)| i64::from(*uses) * *videos as i64).sum();
            (category, (Score::whole(uses), Usage { term: term.clone(), videos: videos(counts), videos_anywhere }))
        }));
    })
}

type Filter = fn(Entry) -> Option<Entry>;

fn repeated(entry: Entry) -> Option<Entry> {
    (entry.1.1.videos_anywhere > 1).then_some(entry)
}

fn ranking(usages: Held<'_, Entry>, filter: Filter, top: usize) -> Ranking<'_> {
    let row = |_: &Category, uses: Score, usage: &Usage| Row::of(&(usage.term.clone(), uses.as_whole()));
    top_k::ranking(top_k::leaders(usages, filter, top, row), top)
}
