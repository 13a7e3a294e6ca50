use std::collections::{BTreeMap, BTreeSet};

use compact_str::{CompactString, format_compact};
use tubeflow_events::Category;

use crate::rankings::{categories, ranked};
use crate::state::{Video, counted, grouped, summed, with_reading};
use crate::{Table, Tables};

pub fn add(tables: &mut Tables, videos: &[Video], top: usize) {
    let in_title = |video: &Video| -> Vec<CompactString> {
        video.title.iter().flat_map(|title| title.keywords.iter()).map(Into::into).collect()
    };
    let ranking = |usage: Usage| {
        ranked(
            usage.into_iter().map(|((category, term), [uses, ..])| (category, ((-uses, term.clone()), (term, uses)))),
            top,
        )
    };

    let tags = |video: &Video| video.profile.tags.iter().flat_map(|tags| tags.iter()).map(Into::into).collect();
    tables.insert("top_tags", ranking(usage(videos, tags, 1)));
    tables.insert("title_words", ranking(usage(videos, in_title, 1)));
    let pairs = |video: &Video| {
        counted(in_title(video).windows(2).map(|pair| format_compact!("{} {}", pair[0], pair[1]))).into_keys().collect()
    };
    tables.insert("keyword_pairs", ranking(usage(videos, pairs, 2)));

    let in_both = |video: &Video| {
        in_title(video)
            .into_iter()
            .chain(video.description.iter().flat_map(|words| words.iter()).map(Into::into))
            .collect()
    };
    let by_category =
        grouped(usage(videos, in_both, 2).into_iter().map(|((category, term), counts)| (category, (term, counts))));
    let candidates = by_category.into_iter().flat_map(|(category, mut terms)| {
        terms.sort_by_key(|(_, [uses, ..])| -uses);
        terms.into_iter().take(1000).map(move |(term, counts)| ((category, term), counts))
    });
    tables.insert("keyword_candidates", Table::of(candidates));
    titles(tables, videos);
    category_words(tables, videos);
}

fn category_words(tables: &mut Tables, videos: &[Video]) {
    let (mut users, mut uses) = (BTreeSet::new(), BTreeSet::new());
    for (video, terms) in with_reading(videos).filter_map(|(video, _)| Some((video, video.terms()?))) {
        users.insert((video.category, video.channel_or_own_id()));
        for (word, _) in terms.iter().filter(|&(term, is_in_title)| is_in_title && !term.contains(' ')) {
            uses.insert((video.category, word, video.channel_or_own_id()));
        }
    }
    tables.insert("category_channels", Table::of(counted(users.into_iter().map(|(category, _)| category))));
    let anywhere = counted(uses.iter().map(|&(_, word, _)| word));
    let counts = counted(uses.iter().map(|&(category, word, _)| (category, word)));
    let counts = counts.into_iter().filter(|&(_, channels)| channels >= 2);
    let candidates = grouped(counts.map(|(key, channels)| (key.0, (key, [channels, anywhere[key.1]]))));
    let candidates = candidates.into_values().flat_map(|mut words| {
        words.sort_by_key(|(_, [channels, _])| -channels);
        words.into_iter().take(1000)
    });
    tables.insert("category_words", Table::of(candidates));
}

/// For a category and a term: its uses, its videos, and its videos in any category.
type Usage = BTreeMap<(Category, CompactString), [i64; 3]>;

fn usage(videos: &[Video], terms: impl Fn(&Video) -> Vec<CompactString>, least_videos: i64) -> Usage {
    let mut usage = Usage::new();
    for (video, _) in with_reading(videos) {
        for (term, uses) in counted(terms(video)) {
            for category in categories(video) {
                let counts = usage.entry((category, term.clone())).or_default();
                *counts = [counts[0] + uses, counts[1] + 1, 0];
            }
        }
    }
    let with_totals = usage
        .iter()
        .map(|(key, [uses, videos, _])| (key.clone(), [*uses, *videos, usage[&(Category::ALL, key.1.clone())][1]]));
    with_totals.filter(|(_, [.., anywhere])| *anywhere >= least_videos).collect()
}

fn titles(tables: &mut Tables, videos: &[Video]) {
    let sums = with_reading(videos).map(|(video, counts)| {
        let views = i128::from(counts.views.get());
        let Some(title) = &video.title else { return ((views >= 1_000_000, "-", ""), [1, views, 0, 0, 0, 0]) };
        let label = video.sentiment.map_or("", |score| match score {
            ..=-500 => "negative",
            -499..=499 => "neutral",
            _ => "positive",
        });
        let key = (views >= 1_000_000, video.language.as_deref().unwrap_or(""), label);
        (key, [1, views, 1, title.characters.into(), title.has_digits.into(), video.sentiment.unwrap_or(0).into()])
    });
    tables.insert("title_sums", Table::of(summed(sums)));
    let lengths = with_reading(videos)
        .filter_map(|(video, counts)| Some((video.title.as_ref()?.words, [1, counts.views.get().into()])));
    tables.insert("title_lengths", Table::of(summed(lengths)));
}
