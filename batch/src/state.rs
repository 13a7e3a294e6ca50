//! Each video's state, by applying its facts from the oldest to the newest.

use std::collections::BTreeMap;

use tubeflow_events::{Category, Counts, Fact, Profile, Region, Time, VideoId};

pub struct Video {
    pub id: VideoId,
    pub profile: Profile,
    pub category: Category,
    pub current: Option<Counts>,
    pub readings: BTreeMap<Region, BTreeMap<Time, Counts>>,
    pub links: Vec<VideoId>,
}

pub fn videos(mut facts: Vec<Fact>) -> Vec<Video> {
    facts.sort_by_key(|fact| (fact.video, fact.at));
    facts.chunk_by(|a, b| a.video == b.video).map(video).collect()
}

fn video(facts: &[Fact]) -> Video {
    let mut readings: BTreeMap<Region, BTreeMap<Time, Counts>> = BTreeMap::new();
    for fact in facts {
        if let Some(reading) = fact.reading {
            let kept = readings.entry(reading.region).or_default().entry(fact.at).or_insert(reading.counts);
            *kept = reading.counts.max(*kept);
        }
    }
    let lists = [newest(facts, |fact| fact.related.clone()), newest(facts, |fact| fact.mentioned.clone())];
    let mut links: Vec<_> = lists.iter().flatten().flat_map(|list| list.iter().copied()).collect();
    links.sort();
    links.dedup();
    let profile = Profile {
        category: newest(facts, |fact| fact.profile.category.clone()),
        channel: newest(facts, |fact| fact.profile.channel.clone()),
        channel_id: newest(facts, |fact| fact.profile.channel_id.clone()),
        published_at: newest(facts, |fact| fact.profile.published_at),
        length_seconds: newest(facts, |fact| fact.profile.length_seconds),
        size_bytes: newest(facts, |fact| fact.profile.size_bytes),
        tags: newest(facts, |fact| fact.profile.tags.clone()),
    };
    Video {
        id: facts[0].video,
        category: profile.category.clone().unwrap_or(Category::UNKNOWN),
        profile,
        current: newest(facts, |fact| Some(fact.reading?.counts)),
        readings,
        links,
    }
}

/// Of the last moment that has a value, the greatest.
fn newest<T: Ord>(facts: &[Fact], field: impl Fn(&Fact) -> Option<T>) -> Option<T> {
    facts.chunk_by(|a, b| a.at == b.at).rev().find_map(|moment| moment.iter().filter_map(&field).max())
}

/// The videos that have a reading, each with its current one.
pub fn read(videos: &[Video]) -> impl Iterator<Item = (&Video, Counts)> + Clone {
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
