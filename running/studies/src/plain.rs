//! A study's facts, found from scratch among all facts. `verify` compares the study with what follows from these.

use foldhash::{HashMap, HashSet};
use tubeflow_batch::internal::Twin;
use tubeflow_events::internal::{ChannelReading, Fact, of_kind};
use tubeflow_events::{Category, VideoId};
use tubeflow_text::internal::search_tags;
use tubeflow_text::search_words;

use crate::conditions::{Channel, Criteria, VideoState};
use crate::{SourceList, Study};

/// `whole` is the twin of `all`.
pub fn facts_of(study: &Study, sources: &SourceList, all: &[Fact], whole: &Twin) -> Vec<Fact> {
    let (conditions, sources) = (&study.conditions, sources.of(study));
    let of_sources = all.iter().filter(|fact| sources.contains(&fact.source()));
    let mut facts: Vec<_> = of_sources.filter_map(|fact| conditions.cut(fact)).collect();
    if !conditions.chooses_videos() {
        return facts;
    }
    let is_sighting = |fact: &&Fact| match fact {
        Fact::Observation(observation) => conditions.regions.is_empty() || observation.reading.is_some(),
        _ => matches!(fact, Fact::Position(_)),
    };
    let described: HashMap<_, _> = whole.descriptions().map(|(id, profile, title)| (id, (profile, title))).collect();
    let (criteria, mut channels) = (Criteria::of(conditions), HashSet::default());
    let mut videos: HashSet<VideoId> = facts.iter().filter(is_sighting).filter_map(Fact::video).collect();
    videos.retain(|video| {
        let Some(&(profile, title)) = described.get(video) else { return criteria.fit(&VideoState::default()) };
        let fits = criteria.fit(&VideoState {
            category: Some(profile.category.unwrap_or(Category::UNKNOWN).as_str()),
            channel: Channel { id: profile.channel_id.as_deref(), name: profile.channel.as_deref() },
            words: &[title.map(search_words), profile.tags.as_ref().map(search_tags)]
                .map(Option::unwrap_or_default)
                .join("|"),
        });
        channels.extend(profile.channel_key().filter(|_| fits));
        fits
    });
    if conditions.chooses_only_by_channel() {
        let mut latest = HashMap::default();
        for reading in of_kind::<ChannelReading>(all) {
            let kept = latest.entry(reading.channel_key()).or_insert(None);
            *kept = reading.channel.as_deref().map(|name| (reading.at, name)).max(*kept);
        }
        let is_named = |reading: &&ChannelReading| {
            criteria.name(Channel { id: reading.channel_id.as_deref(), name: latest[&reading.channel_key()].unzip().1 })
        };
        channels.extend(of_kind(all).filter(is_named).filter_map(ChannelReading::channel_key));
    }
    facts.retain(|fact| match fact {
        Fact::Channel(reading) => reading.channel_key().is_some_and(|key| channels.contains(key)),
        _ => fact.video().is_some_and(|video| videos.contains(&video)),
    });
    facts
}
