//! Each operator on a job that the product gives it, and the same job done with differential's own operators.

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use compact_str::CompactString;
use differential_dataflow::Hashable;
use differential_dataflow::operators::CountTotal;
use timely::dataflow::ProbeHandle;
use tubeflow_events::internal::Fact;
use tubeflow_events::{Category, Change, Changes, Count, Shaped, Time, VideoId};

use crate::history::one_video::{Output, VideoHistory};
use crate::history::{self, Video};
use crate::measure::Digest;
use crate::operators::sorted_list::SortedList;
use crate::operators::split::ByCategory;
use crate::operators::{order_statistics, sums, top_k, totals};
use crate::publish::Results;
use crate::{Collection, Diff};

pub type SharedVideo = Arc<Video>;
type Videos<'scope> = Collection<'scope, SharedVideo>;
type Probe = ProbeHandle<u64>;

const TOP: usize = 100;

pub fn history(facts: Collection<'_, Fact>, digest: Digest) -> Probe {
    digest.of(history::of(facts.map(Rc::new)).all_videos)
}

/// It derives the same outputs from all of a video's facts.
pub fn plain_history(facts: Collection<'_, Fact>, digest: Digest) -> Probe {
    let by_video = facts.flat_map(|fact| history::statements::of(&fact)).map(|fact| (fact.video, fact));
    let outputs = by_video.typed().reduce(|&id, facts, outputs| {
        let mut history = VideoHistory::default();
        facts.iter().for_each(|&(fact, diff)| history.update(fact.clone(), diff, outputs));
        let video = history.video(id).expect("it has a fact");
        outputs.extend(history.all_parts().into_iter().filter_map(|part| Some((history.derive(&video, part)?, 1))));
        outputs.push((Output::Video(Arc::new(video)), 1));
    });
    digest.of(outputs.flat_map(|(_, output)| if let Output::Video(video) = output { Some(video) } else { None }))
}

type Entry = ((u8, Category), (Reverse<Count>, VideoId));

/// By views, by comments and by the number of ratings.
fn entries(video: SharedVideo) -> impl Iterator<Item = Entry> {
    let counts = [Some(video.counts().views), video.counts().comments, video.counts().ratings];
    (0..).zip(counts).filter_map(move |(metric, count)| Some(((metric, video.category), (Reverse(count?), video.id))))
}

pub fn top_k(videos: Videos<'_>, digest: Digest) -> Probe {
    digest.of(top_k::best(videos, entries, TOP))
}

/// The first stage cuts each group into 32 by a hash, so that a change rereads only some of it.
pub fn plain_top_k(videos: Videos<'_>, digest: Digest) -> Probe {
    fn best<G, E: Clone>(_: &G, entries: &[(&E, Diff)], best: &mut Vec<(E, Diff)>) {
        best.extend(entries.iter().take(TOP).map(|&(entry, _)| (entry.clone(), 1)));
    }
    let parts = videos.flat_map(entries).map(|(group, entry)| ((group, entry.1.hashed() as u8 % 32), entry));
    digest.of(parts.typed().reduce(best).map(|((group, _), entry)| (group, entry)).reduce(best))
}

fn views(videos: Videos<'_>) -> Collection<'_, ((), i64)> {
    videos.map(|video| ((), video.counts().views.get()))
}

pub fn median(videos: Videos<'_>, digest: Digest) -> Probe {
    let median = |views: &SortedList<i64>| Some(*views.nth(views.copies() / 2));
    digest.of(order_statistics::by_key(views(videos), median, |_| None).summaries)
}

pub fn plain_median(videos: Videos<'_>, digest: Digest) -> Probe {
    digest.of(views(videos).typed().reduce(|(), views, median| {
        let mut below = views.iter().map(|(_, copies)| copies).sum::<Diff>() / 2;
        let middle = views.iter().find(|(_, copies)| {
            below -= copies;
            below < 0
        });
        median.extend(middle.map(|&(&views, _)| (views, 1)));
    }))
}

/// Videos, views, comments and ratings, by the day and by the hour of publication.
fn terms(video: SharedVideo) -> [((u8, i64), [i128; 4]); 2] {
    let (counts, published) = (video.counts(), video.profile.published_at.map_or(0, |time| time.0));
    let [views, comments, ratings] =
        [Some(counts.views), counts.comments, counts.ratings].map(|count| count.map_or(0, Count::get).into());
    [(0, published / Time::DAY), (1, published % Time::DAY / Time::HOUR)]
        .map(|key| (key, [1, views, comments, ratings]))
}

pub fn sums(videos: Videos<'_>, digest: Digest) -> Probe {
    digest.of(sums::by_key(videos, terms))
}

/// It gets the advantage of 64-bit sums, which real counts could overflow.
pub fn plain_sums(videos: Videos<'_>, digest: Digest) -> Probe {
    let terms = videos.typed().explode(|video| {
        terms(video).map(|(key, terms)| (key, <(Diff, Diff, Diff, Diff)>::from(terms.map(|term| term as Diff))))
    });
    digest.of(terms.count_total().map(|(key, sums)| (key, <[Diff; 4]>::from(sums).map(|sum| sum as i128))))
}

/// The crawls have no words, so the names of their uploaders stand in for those.
fn uploader(video: SharedVideo) -> Option<(CompactString, ByCategory<(Diff, Diff)>)> {
    Some((video.channel_key()?.clone(), ByCategory::one(video.category, (1, video.counts().views.get() as Diff))))
}

pub fn totals(videos: Videos<'_>, digest: Digest) -> Probe {
    digest.of(totals::by_key(videos, uploader))
}

pub fn plain_totals(videos: Videos<'_>, digest: Digest) -> Probe {
    digest.of(videos.typed().explode(uploader).count_total())
}

fn table(videos: Videos<'_>) -> Collection<'_, (VideoId, impl Shaped + Clone + use<>)> {
    videos.map(|video| {
        let (counts, profile) = (video.counts(), &video.profile);
        let counts = ([Some(counts.views), counts.comments, counts.ratings, profile.length_seconds], counts.rating);
        (video.id, (profile.channel.clone(), video.category, profile.published_at, counts))
    })
}

fn gather(results: Results<'_>, digest: Digest) -> Probe {
    results.gather(move |changes: Changes| {
        changes.for_each(|change, cells| digest.add(&cells, if change == Change::Delete { -1 } else { 1 }));
    })
}

pub fn rows(videos: Videos<'_>, digest: Digest) -> Probe {
    let mut results = Results::default();
    results.publish_in_order("videos", table(videos));
    gather(results, digest)
}

pub fn plain_rows(videos: Videos<'_>, digest: Digest) -> Probe {
    let mut results = Results::default();
    results.publish("videos", table(videos));
    gather(results, digest)
}
