//! Each video's state, by applying its facts from the oldest to the newest.

use std::collections::BTreeMap;
use std::sync::Arc;

use compact_str::CompactString;
use tubeflow_events::internal::{
    Absence, DeclaredLanguage, Fact, Observation, Profile, StatedFormat, TitleTraits, Words, of_kind,
};
use tubeflow_events::{Category, Counts, Region, SourceId, Terms, Time, VideoFormat, VideoId};

use crate::speeds::{self, Counted};

pub struct Video {
    pub id: VideoId,
    pub profile: Profile,
    pub category: Category,
    pub current: Option<Counts>,
    pub readings: BTreeMap<Region, BTreeMap<Time, Counts>>,
    pub counted: Counted,
    /// The midnights at which its readings are dated only by their day.
    pub bare_days: Vec<Time>,
    /// The time from which its age counts.
    pub start: Option<Time>,
    pub read_at: Option<Time>,
    pub has_vanished: bool,
    pub links: Vec<VideoId>,
    pub title: Option<Arc<TitleTraits>>,
    pub title_text: Option<Box<str>>,
    pub description: Option<Words>,
    pub language: Option<CompactString>,
    pub is_language_declared: bool,
    pub sentiment: Option<i16>,
    pub format: Option<VideoFormat>,
    pub is_format_stated: bool,
    pub on_chart: Vec<(Time, Region)>,
    /// The video by the facts of each source alone, where those have a reading or a link.
    pub by_source: Vec<(SourceId, Alone)>,
}

impl Video {
    pub fn terms(&self) -> Option<&Terms> {
        self.title.as_ref()?.terms.as_ref()
    }

    /// A video of an unknown channel counts as a channel of its own.
    pub fn channel_or_own_id(&self) -> CompactString {
        self.profile.channel_key().cloned().unwrap_or(self.id.to_text())
    }
}

pub struct Alone {
    /// The times of the first and the last reading, and the views at the last.
    pub readings: Option<([Time; 2], i64)>,
    pub links: usize,
}

pub fn videos(mut facts: Vec<Fact>) -> Vec<Video> {
    facts.retain(|fact| !matches!(fact, Fact::Position(_) | Fact::Channel(_)));
    facts.sort_by_cached_key(|fact| (fact.video(), fact.at()));
    // A place on a chart or an absence alone does not show that a video exists.
    let exists = |facts: &&[Fact]| facts.iter().any(|fact| !matches!(fact, Fact::Absence(_)));
    facts
        .chunk_by(|a, b| a.video() == b.video())
        .filter(exists)
        .filter_map(|facts| Some(video(facts[0].video()?, facts)))
        .collect()
}

fn video(id: VideoId, all: &[Fact]) -> Video {
    let declared = of_kind::<DeclaredLanguage>(all).map(|declared| (declared.at, declared.language)).max().unzip().1;
    let stated = of_kind::<StatedFormat>(all).map(|stated| (stated.at, stated.format)).max().unzip().1;
    let facts = &Vec::from_iter(of_kind::<Observation>(all));
    let mut readings: BTreeMap<Region, BTreeMap<Time, Counts>> = BTreeMap::new();
    for fact in facts {
        if let Some(reading) = fact.reading {
            let kept = readings.entry(reading.region).or_default().entry(fact.at).or_insert(reading.counts);
            *kept = reading.counts.max(*kept);
        }
    }
    let sources = grouped(facts.iter().map(|fact| (fact.source, *fact)));
    let (published_at, starts_at) = (published(facts), newest(facts, |fact| fact.profile.starts_at));
    let read_at = newest(facts, |fact| fact.reading.and(Some(fact.at)));
    let profile = Profile {
        category: newest(facts, |fact| fact.profile.category),
        channel: newest(facts, |fact| fact.profile.channel.clone()),
        channel_id: newest(facts, |fact| fact.profile.channel_id.clone()),
        published_at: published_at.or(newest(facts, |fact| fact.profile.rough_published_at)),
        rough_published_at: None,
        starts_at,
        length_seconds: newest(facts, |fact| fact.profile.length_seconds),
        size_bytes: newest(facts, |fact| fact.profile.size_bytes),
        tags: newest(facts, |fact| fact.profile.tags.clone()),
    };
    let (title_text, title) = newest(facts, |fact| fact.wording.as_ref()?.title.clone()).unzip();
    let detected = title.as_ref().and_then(|title| title.language.clone());
    let language = declared.map(|language| language.as_str().into()).or(detected);
    Video {
        sentiment: title.as_ref().filter(|_| language.as_deref() == Some("en")).and_then(|title| title.sentiment),
        language,
        is_language_declared: declared.is_some(),
        format: stated.or(profile.guess_format()),
        is_format_stated: stated.is_some(),
        id,
        category: profile.category.unwrap_or(Category::UNKNOWN),
        profile,
        current: newest(facts, |fact| Some(fact.reading?.counts)),
        readings,
        counted: speeds::counted(facts),
        bare_days: bare_days(&sources),
        start: starts_at.or(published_at),
        read_at,
        has_vanished: of_kind::<Absence>(all).any(|absence| Some(absence.at) > read_at),
        links: links(facts),
        title,
        title_text,
        description: newest(facts, |fact| fact.wording.as_ref()?.description.clone()),
        on_chart: facts
            .iter()
            .filter_map(|fact| Some((fact.at, fact.reading.filter(|reading| reading.on_chart)?.region)))
            .collect(),
        by_source: sources.into_iter().filter_map(|(source, facts)| Some((source, alone(&facts)?))).collect(),
    }
}

/// A bare day gives way to a time of day on that day or a neighbouring one.
fn published(facts: &[&Observation]) -> Option<Time> {
    let last = newest(facts, |fact| fact.profile.published_at)?;
    let timed = newest(facts, |fact| fact.profile.published_at.filter(|time| time.0 % Time::DAY != 0));
    timed.filter(|timed| (timed.day().0 - last.day().0).abs() < 2).or(Some(last))
}

/// The midnights that no source has read together with another time less than a day away.
fn bare_days(sources: &BTreeMap<SourceId, Vec<&Observation>>) -> Vec<Time> {
    let (mut midnights, mut timed) = (Vec::new(), Vec::new());
    for facts in sources.values() {
        let times = || facts.iter().filter(|fact| fact.reading.is_some()).map(|fact| fact.at);
        for midnight in times().filter(|at| at.0 % Time::DAY == 0) {
            let has_neighbour = times().any(|at| at != midnight && (at.0 - midnight.0).abs() < Time::DAY);
            if has_neighbour { &mut timed } else { &mut midnights }.push(midnight);
        }
    }
    midnights.retain(|midnight| !timed.contains(midnight));
    midnights
}

fn alone(facts: &[&Observation]) -> Option<Alone> {
    let times = || facts.iter().filter(|fact| fact.reading.is_some()).map(|fact| fact.at);
    let span = times().min().zip(times().max()).map(<[Time; 2]>::from);
    let readings = span.zip(newest(facts, |fact| Some(fact.reading?.counts.views.get())));
    Some(Alone { readings, links: links(facts).len() }).filter(|alone| readings.is_some() || alone.links > 0)
}

fn links(facts: &[&Observation]) -> Vec<VideoId> {
    let lists = [newest(facts, |fact| fact.related.clone()), newest(facts, |fact| fact.mentioned.clone())];
    let mut links: Vec<_> = lists.iter().flatten().flat_map(|list| list.iter().copied()).collect();
    links.sort();
    links.dedup();
    links
}

/// Of the last moment that has a value, the greatest.
fn newest<T: Ord>(facts: &[&Observation], field: impl Fn(&Observation) -> Option<T>) -> Option<T> {
    facts.chunk_by(|a, b| a.at == b.at).rev().find_map(|moment| moment.iter().filter_map(|fact| field(fact)).max())
}

/// The videos that have a reading, each with its current one.
pub fn with_reading(videos: &[Video]) -> impl Iterator<Item = (&Video, Counts)> + Clone {
    videos.iter().filter_map(|video| Some((video, video.current?)))
}

pub fn grouped<K: Ord, V>(pairs: impl IntoIterator<Item = (K, V)>) -> BTreeMap<K, Vec<V>> {
    let mut groups: BTreeMap<K, Vec<V>> = BTreeMap::new();
    pairs.into_iter().for_each(|(key, value)| groups.entry(key).or_default().push(value));
    groups
}

pub fn counted<K: Ord>(keys: impl IntoIterator<Item = K>) -> BTreeMap<K, i64> {
    let mut counts = BTreeMap::new();
    keys.into_iter().for_each(|key| *counts.entry(key).or_default() += 1);
    counts
}

/// Adds up the terms of each key.
pub fn summed<K: Ord, const N: usize>(terms: impl IntoIterator<Item = (K, [i128; N])>) -> BTreeMap<K, [i128; N]> {
    let sum = |rows: Vec<[i128; N]>| std::array::from_fn(|column| rows.iter().map(|row| row[column]).sum());
    grouped(terms).into_iter().map(|(key, rows)| (key, sum(rows))).collect()
}
