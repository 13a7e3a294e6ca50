//! Rising topics, with every count taken afresh from the videos of a day and of the days before it.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use compact_str::CompactString;
use tubeflow_events::{Day, Region, Row, bare_spelling};

use crate::state::{Video, grouped, with_reading};
use crate::{Table, Tables, stories};

/// `None` is the list of all regions.
type Area = Option<Region>;

/// The number of channels on each day in each area: of those that published, or of those that used one term.
type Daily = BTreeMap<(Area, i32), i64>;

pub fn add(tables: &mut Tables, videos: &[Video]) {
    let dated = with_reading(videos).filter(|(video, _)| video.terms().is_some());
    let days = grouped(dated.filter_map(|(video, _)| Some((video.profile.published_at?.day().0, video))));
    let (mut publishing, mut using) = (Daily::new(), HashMap::<&str, Daily>::new());
    for (&day, videos) in &days {
        publishing.extend(channels_by_area(videos).map(|(area, channels)| ((area, day), channels)));
        for (term, videos) in by_term(videos) {
            using.entry(term).or_default().extend(channels_by_area(&videos).map(|(area, count)| ((area, day), count)));
        }
    }

    let (mut activity, mut topics, mut members) = (Vec::new(), Vec::new(), Vec::new());
    let mut listed = Vec::new();
    for (&(area, day), &channels) in &publishing {
        let list = (Day(day), CompactString::from(area.as_ref().map_or("All", Region::as_str)));
        let history = history(&publishing, area, day);
        activity.push((list.clone(), [channels, history.len() as i64, history.iter().sum()]));
        if history.len() < 7 {
            continue;
        }
        let videos: Vec<_> = days[&day].iter().copied().filter(|video| areas(video).any(|own| own == area)).collect();
        let terms = by_term(&videos).into_iter().filter_map(|(term, videos)| {
            let channels = Some(using[term][&(area, day)]).filter(|&channels| channels >= 3)?;
            let expected = expected(&publishing, &using[term], area, day);
            let is_everyday = self::history(&using[term], None, day).len() >= 4;
            Rising::new(term, videos, expected, is_everyday).filter(|_| channels as f64 >= 3.0 * expected)
        });
        for (rank, topic) in (1u32..).zip(ranked(terms.collect())) {
            let term = topic.strongest.term;
            let is_in_title =
                |video: &Video| video.terms().is_some_and(|terms| terms.iter().any(|own| own == (term, true)));
            members.extend(topic.videos.iter().map(|video| ((list.clone(), term, video.id), is_in_title(video))));
            listed.push(stories::Topic {
                list: list.clone(),
                rank,
                score: topic.score,
                names: topic.names.clone(),
                videos: topic.videos.iter().map(|&video| (video, is_in_title(video))).collect(),
            });
            let row = ((CompactString::from(topic.name), term), topic.channels as u32, [topic.expected, topic.score]);
            topics.push(((list.clone(), rank), Row::of(&row)));
        }
    }
    tables.insert("topic_days", Table::of(activity));
    tables.insert("topics", Table::of(topics));
    tables.insert("topic_videos", Table::of(members));
    stories::add(tables, &listed);
}

fn areas(video: &Video) -> impl Iterator<Item = Area> {
    video.readings.keys().copied().map(Some).chain([None])
}

fn channels_by_area(videos: &[&Video]) -> impl Iterator<Item = (Area, i64)> + use<> {
    let by_area = grouped(videos.iter().flat_map(|&video| areas(video).map(move |area| (area, video))));
    Vec::from_iter(by_area.into_iter().map(|(area, videos)| (area, channels(&videos).len() as i64))).into_iter()
}

fn channels(videos: &[&Video]) -> BTreeSet<CompactString> {
    videos.iter().map(|video| video.channel_or_own_id()).collect()
}

fn by_term<'a>(videos: &[&'a Video]) -> BTreeMap<&'a str, Vec<&'a Video>> {
    let terms = |video: &'a Video| video.terms().into_iter().flat_map(|terms| terms.iter());
    grouped(videos.iter().flat_map(|&video| terms(video).map(move |(term, _)| (term, video))))
}

/// The counts of the 28 days before, where there are any.
fn history(counts: &Daily, area: Area, day: i32) -> Vec<i64> {
    counts.range((area, day - 28)..(area, day)).map(|(_, &count)| count).collect()
}

fn expected(publishing: &Daily, using: &Daily, area: Area, day: i32) -> f64 {
    let mut counts = history(using, None, day);
    counts.sort();
    let cap = counts.iter().rev().nth(counts.len() / 3).copied().unwrap_or(0);
    let held = (1..=3).map(|back| using.get(&(None, day - back)).copied().unwrap_or(0)).min().unwrap_or(0);
    let usual = counts.iter().map(|&count| count.min(cap)).sum::<i64>().max(held * counts.len() as i64);

    let sum = |counts, area| history(counts, area, day).iter().sum::<i64>();
    let uses = |area| (sum(using, area) * usual) as f64 / sum(using, None).max(1) as f64;
    let before = sum(publishing, area) as f64;
    let mut share = uses(area) / before;
    if area.is_none() {
        let regions = || publishing.iter().filter(|((region, other), _)| region.is_some() && *other == day);
        let weighted =
            regions().map(|(&(region, _), &today)| today as f64 * uses(region) / sum(publishing, region).max(1) as f64);
        share = share.max(weighted.sum::<f64>() / regions().map(|(_, &today)| today as f64).sum::<f64>());
    }
    publishing[&(area, day)] as f64 * (share + 1.0 / before)
}

#[derive(Clone)]
struct Rising<'a> {
    term: &'a str,
    videos: Vec<&'a Video>,
    expected: f64,
    is_everyday: bool,
    strength: f64,
}

impl<'a> Rising<'a> {
    fn new(term: &'a str, videos: Vec<&'a Video>, expected: f64, is_everyday: bool) -> Option<Self> {
        let voice = |video: &Video| {
            let is_in_title = video.terms().is_some_and(|terms| terms.iter().any(|own| own == (term, true)));
            let name = video.profile.channel.as_deref().filter(|name| !name.ends_with(char::is_numeric));
            let letters = name.unwrap_or_default().chars().filter(|c| c.is_alphanumeric()).take(5);
            (is_in_title, letters.flat_map(char::to_lowercase).collect::<String>())
        };
        let voices = grouped(videos.iter().map(|video| (video.channel_or_own_id(), voice(video))));
        let voices = voices.into_values().filter_map(|voices| voices.into_iter().max());
        let brands = grouped(voices.map(|(is_in_title, brand)| (brand, if is_in_title { 3 } else { 2 })));
        let ninths = brands.iter().map(|(brand, thirds)| {
            let (sum, best): (i32, _) = (thirds.iter().sum(), thirds.iter().copied().max().unwrap_or(0));
            if brand.is_empty() { 3 * sum } else { 2 * best + sum }
        });
        let weight = f64::from(ninths.sum::<i32>()) / 9.0;
        let strength = weight * (weight / expected).ln() - (weight - expected);
        (weight > expected).then_some(Self { term, videos, expected, is_everyday, strength })
    }
}

struct Topic<'a> {
    name: String,
    /// The strongest term and the other leading ones, each with whether it is an everyday one.
    names: Vec<(&'a str, bool)>,
    strongest: Rising<'a>,
    videos: Vec<&'a Video>,
    channels: usize,
    expected: f64,
    score: f64,
}

fn ranked(mut terms: Vec<Rising>) -> Vec<Topic> {
    terms.sort_by(|a, b| {
        b.strength.total_cmp(&a.strength).then(b.term.len().cmp(&a.term.len())).then(a.term.cmp(b.term))
    });
    let mut subjects: Vec<Vec<Rising>> = Vec::new();
    for rising in terms.iter().filter(|rising| has_one_subject(rising, &terms)).cloned() {
        let belongs = |subject: &&mut Vec<Rising>| {
            let words: Vec<_> = rising.term.split(' ').collect();
            let first: Vec<_> = subject[0].term.split(' ').collect();
            overlaps(&rising, subject)
                || words.windows(first.len()).any(|window| window == first)
                || subject.iter().any(|other| bare_spelling(other.term) == bare_spelling(rising.term))
        };
        match subjects.iter_mut().find(belongs) {
            Some(subject) => subject.push(rising),
            None => subjects.push(vec![rising]),
        }
    }
    let mut topics: Vec<_> = subjects.iter().map(|subject| topic(subject)).collect();
    topics
        .retain(|topic| topic.score >= 5.0 + 1.5 * topic.expected && (topic.name.contains(' ') || topic.channels >= 5));
    topics.sort_by(|a, b| b.score.total_cmp(&a.score));
    topics.into_iter().take(10).collect()
}

fn has_one_subject(rising: &Rising, all: &[Rising]) -> bool {
    let is_everyday_word = |rising: &Rising| rising.is_everyday && rising.term.split(' ').count() == 1;
    if !is_everyday_word(rising) {
        return true;
    }
    let own = channels(&rising.videos);
    let others = all.iter().filter(|other| bare_spelling(other.term) != bare_spelling(rising.term));
    let parts = Vec::from_iter(others.map(|other| (other, &channels(&other.videos) & &own)));
    let mut groups: Vec<&BTreeSet<_>> = Vec::new();
    for (_, part) in
        parts.iter().filter(|(other, part)| other.term.contains(' ') && part.len() >= own.len().div_ceil(5).max(3))
    {
        if groups.iter().all(|group| group.is_disjoint(part)) {
            groups.push(part);
        }
    }
    let has_part = |numerator: usize, denominator: usize, counts: &dyn Fn(&Rising) -> bool| {
        parts.iter().any(|(other, part)| counts(other) && part.len() >= (numerator * own.len()).div_ceil(denominator))
    };
    let is_whole = |most_groups| groups.len() <= most_groups || has_part(2, 3, &|_| true);
    match rising.strength >= 12.0 {
        true => is_whole(2),
        false => is_whole(1) && (has_part(3, 4, &|_| true) || has_part(1, 2, &|other| !is_everyday_word(other))),
    }
}

/// Whether a third of a term's videos have one of the other terms too.
fn overlaps(rising: &Rising, others: &[Rising]) -> bool {
    let theirs: BTreeSet<_> = others.iter().flat_map(|other| &other.videos).map(|video| video.id).collect();
    3 * rising.videos.iter().filter(|video| theirs.contains(&video.id)).count() >= rising.videos.len()
}

fn topic<'a>(subject: &[Rising<'a>]) -> Topic<'a> {
    let is_said = |term: &str, by: &[&str]| {
        term.split(' ').all(|word| by.iter().any(|other| bare_spelling(other).contains(&bare_spelling(word))))
    };
    let mut shown: Vec<&str> = Vec::new();
    for rising in
        subject.iter().filter(|rising| 3.0 * rising.strength >= subject[0].strength && overlaps(rising, &subject[..1]))
    {
        let (mut kept, mut undecided) = (Vec::new(), &shown[..]);
        while let [old, rest @ ..] = undecided {
            kept.extend((!is_said(old, &[&kept, rest, &[rising.term]].concat())).then_some(*old));
            undecided = rest;
        }
        if !is_said(rising.term, &shown) && kept.len() < 3 {
            shown = [kept, vec![rising.term]].concat();
        }
    }
    let counted = || subject.iter().filter(|rising| rising.term == subject[0].term || shown.contains(&rising.term));
    let videos: BTreeMap<_, _> = counted().flat_map(|rising| &rising.videos).map(|&video| (video.id, video)).collect();
    let videos: Vec<_> = videos.into_values().collect();
    let channels = channels(&videos).len();
    Topic {
        name: shown.join(", "),
        names: counted().map(|rising| (rising.term, rising.is_everyday)).collect(),
        strongest: subject[0].clone(),
        expected: counted().map(|rising| rising.expected).fold(0.0, f64::max),
        score: subject[0].strength * (channels as f64 / 4.0).sqrt(),
        videos,
        channels,
    }
}
