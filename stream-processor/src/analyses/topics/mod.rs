//! Rising topics: the subjects that far more channels took up on a day than the weeks before would suggest.
//! `docs/rising.md` explains the method.
//!
//! `usage` counts each term's channels by day, `expectation` keeps the few terms that are well above their usual count,
//! and `merge` joins those that name one subject. Nothing here depends on views, so a new reading changes nothing unless
//! it is the video's first in a region.

mod expectation;
mod merge;
mod signature;
mod upload;
mod usage;

use std::sync::Arc;

use compact_str::CompactString;
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Day, Region, VideoId};

use super::Videos;
use crate::operators::erased;
use crate::operators::sums::Sums;
use crate::{Collection, Diff};
pub use signature::Signature;
use upload::Upload;

/// A day is compared with this many days before it.
const HISTORY_DAYS: i32 = 28;
/// A term can rise only if this many channels use it.
const LEAST_CHANNELS: Diff = 3;

pub type Term = CompactString;
/// What a list covers: one region, or with `None` all of them.
type Area = Option<Region>;
/// A list's day, and its region or `All`.
pub type List = (Day, CompactString);
/// A topic's leading terms and its strongest one, its channels, and the expected channels and the score.
type Row = ((CompactString, Term), u32, [f64; 2]);

pub struct Topics<'scope> {
    /// The channels that published on the day, the days of its history that had any, and the channels of those days.
    pub days: Sums<'scope, List, 3>,
    pub rankings: Collection<'scope, ((List, u32), Row)>,
    /// By the topic's strongest term, and with whether the video's title has that.
    pub videos: Collection<'scope, ((List, Term, VideoId), bool)>,
    /// What stories are made from.
    pub outlines: Collection<'scope, (Day, Outline)>,
}

/// A topic, as far as its story depends on it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Outline {
    /// Or `All`.
    pub region: CompactString,
    pub rank: u32,
    /// The strongest.
    pub term: Term,
    pub score: OrderedFloat<f64>,
    pub signature: Signature,
    /// In order, and each with whether its title has the strongest term.
    pub videos: Vec<(VideoId, bool)>,
}

/// What the days before suggest of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Expected {
    channels: OrderedFloat<f64>,
    is_everyday: bool,
}

/// What a list is made from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Evidence {
    Rising(Term, Expected),
    /// One that has any of the list's rising terms.
    Upload(Arc<Upload>),
}

pub fn of(videos: Videos<'_>) -> Topics<'_> {
    // A new reading replaces the video but seldom its upload. The old and the new one then cancel out here.
    let uploads = videos.flat_map(|video| Upload::of(&video)).consolidate_stream().map(Arc::new);
    let channel_days = uploads.clone().map(|upload| ((upload.day, upload.channel.clone()), upload));
    let channel_days = Collection::from(channel_days.typed().reduce(gather)).map(|((day, _), uploads)| (day, uploads));

    let activity = expectation::activity(channel_days.clone());
    let rising = expectation::rising_terms(usage::by_day(channel_days), activity.clone());
    let users = users_of(rising.clone().map(|((day, area), (term, _))| (day, (term, area))), uploads);
    let evidence = rising.map(|(list, (term, expected))| (list, Evidence::Rising(term, expected))).concat(users);
    let topics = evidence.typed().reduce(|_, evidence, ranking| {
        let topics = merge::ranking(&Vec::from_iter(evidence.iter().map(|(entry, _)| *entry)));
        ranking.extend((1..).zip(topics).map(|place| (place, 1)));
    });
    let topics = Collection::from(topics).map(|(list, place)| (named(list), place));

    Topics {
        days: activity.map(|(list, sums)| (named(list), sums)),
        rankings: topics.clone().map(|(list, (rank, topic))| {
            ((list, rank), ((topic.name, topic.term), topic.channels, [topic.expected.0, topic.score.0]))
        }),
        outlines: topics.clone().map(|((day, region), (rank, topic))| {
            let merge::Topic { term, score, signature, videos, .. } = topic;
            (day, Outline { region, rank, term, score, signature, videos })
        }),
        videos: topics.flat_map(|(list, (_, topic))| {
            let row = move |(video, is_in_title)| ((list.clone(), topic.term.clone(), video), is_in_title);
            topic.videos.into_iter().map(row)
        }),
    }
}

/// The uploads that have a rising term of each list. The terms come without their expectations, which every new channel
/// changes, so that a day's uploads are read again only when a term starts or stops rising.
fn users_of<'scope>(
    rising: Collection<'scope, (Day, (Term, Area))>,
    uploads: Collection<'scope, Arc<Upload>>,
) -> Collection<'scope, ((Day, Area), Evidence)> {
    let uploads = uploads.map(|upload| (upload.day, upload)).typed();
    let users = uploads.join_core(erased::reduce(rising, gather).typed().arrange_by_key(), |&day, upload, rising| {
        let rises =
            |term, area| rising.binary_search_by_key(&(term, area), |(term, area)| (term.as_str(), *area)).is_ok();
        let areas = upload.areas().filter(|&area| upload.terms.iter().any(|(term, _)| rises(term, area)));
        Vec::from_iter(areas.map(|area| ((day, area), Evidence::Upload(upload.clone()))))
    });
    users.into()
}

/// The logic of a `reduce` that gives each key all of its values, in order.
fn gather<K, V: Clone>(_: &K, values: &[(&V, Diff)], all: &mut Vec<(Vec<V>, Diff)>) {
    all.push((values.iter().map(|&(value, _)| value.clone()).collect(), 1));
}

fn named((day, area): (Day, Area)) -> List {
    (day, area.as_ref().map_or("All", Region::as_str).into())
}
