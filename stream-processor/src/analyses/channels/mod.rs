//! Rankings and counts of channels. A channel's key is its id, or else its name.

mod metrics;

use std::cmp::Reverse;

use compact_str::CompactString;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Category, SourceId};

use metrics::{Metric, Score, Totals};

use super::Videos;
use crate::Collection;
use crate::history::Appearance;
use crate::operators::split::ByCategory;
use crate::operators::sums::{self, Sums};
use crate::operators::top_k::{self, Ranking};
use crate::operators::{erased, totals};

/// A channel's key and its sums.
type Channel = (CompactString, ByCategory<Totals>);
type Channels<'scope> = Collection<'scope, Channel>;
/// A channel's key, its name and its value.
type Row = (CompactString, Option<CompactString>, f64);

/// The sums of each channel's videos.
pub fn totals(videos: Videos<'_>) -> Channels<'_> {
    totals::by_key(videos, |video| {
        Some((video.channel_key()?.clone(), ByCategory::one(video.category, metrics::totals(&video))))
    })
}

/// A channel's place in a ranking, or a name that one of its videos gives it. One `reduce` by the channel's key sees
/// both kinds, with the names last. Unlike a join, it also keeps the places of a channel that has no name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Naming {
    Place { place: ((Metric, Category), u32), score: Score, key_is_a_name: bool },
    Name(CompactString),
}

/// A channel may lead overall and in no category, so `All` has entries of its own.
///
/// Of the names that a channel's videos give it, the one that sorts last is shown.
pub fn rankings<'scope>(
    channels: Channels<'scope>,
    videos: Videos<'scope>,
    top: usize,
) -> Ranking<'scope, (Metric, Category), Row> {
    let entries = |(key, sums): Channel| {
        let key_is_a_name = metrics::key_is_a_name(&sums.total());
        let scores =
            sums.with_all().flat_map(|(category, sums)| metrics::scores(&sums).map(move |score| (category, score)));
        scores
            .map(move |(category, (metric, score))| ((metric, category), (Reverse(score), key.clone(), key_is_a_name)))
    };
    let places = top_k::ranking(channels, entries, top)
        .map(|(place, (Reverse(score), key, key_is_a_name))| (key, Naming::Place { place, score, key_is_a_name }));
    let names = videos
        .flat_map(|video| Some((video.profile.channel_id.clone()?, Naming::Name(video.profile.channel.clone()?))));
    let named = erased::reduce(places.concat(names), |key, gathered, named| {
        let last_name = if let Some((Naming::Name(name), _)) = gathered.last() { Some(name) } else { None };
        for (naming, _) in gathered {
            if let Naming::Place { place, score, key_is_a_name } = naming {
                named.push(((*place, last_name.max(key_is_a_name.then_some(key)).cloned(), *score), 1));
            }
        }
    });
    named.map(|(key, (place, name, score))| (place, (key, name, score.shown())))
}

/// The number of channels in each source, and under the key `(true, 0)` overall.
pub fn counts<'scope>(
    channels: Channels<'scope>,
    appearances: Collection<'scope, Appearance>,
) -> Sums<'scope, (bool, SourceId), 1> {
    let in_sources = totals::distinct(appearances, |video| Some((video.source, video.channel_key?)));
    let keys = in_sources.map(|(source, _)| (false, source)).concat(channels.map(|_| (true, SourceId(0))));
    sums::by_key(keys, |key| [(key, [1])])
}
