//! Stories: the topics of all regions and of neighbouring days that are about one thing. `docs/stories.md` explains the method.
//!
//! A day's topics about one thing are a *chapter*. Each chapter leans on the strongest one of the days around it that is
//! about the same and stronger than itself. One that leans on none is a story's *peak*, and the story is all that leads
//! there. A weak chapter chooses only one side, so it cannot tie two events together.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use compact_str::{CompactString, format_compact};
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};
use tubeflow_events::{Day, VideoId};

use super::topics::{List, Outline, Signature, Term};
use crate::operators::erased;
use crate::{Collection, Diff};

/// A chapter leans on none that is further away, so a weekly fixture is a new story each week.
const REACH_DAYS: i32 = 2;
/// Each round doubles the steps that are taken towards the peak. A chapter that is more than 8 away counts for the eighth.
const ROUNDS: usize = 3;

/// Its first day and one of its videos, by which its address finds it again once it has another id.
type StoryId = CompactString;
/// Its day, and its place among that day's.
type ChapterId = (Day, u32);

pub struct Stories<'scope> {
    /// The first, the peak and the last day, and the score of the best topic.
    pub rows: Collection<'scope, (StoryId, ([Day; 3], f64))>,
    /// Each topic by its list and its strongest term.
    pub topics: Collection<'scope, ((List, Term), StoryId)>,
    /// A video is in at most one story.
    pub videos: Collection<'scope, (VideoId, StoryId)>,
}

/// What a story takes from a chapter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Chapter {
    strength: Strength,
    /// Each by its region and its strongest term.
    topics: Vec<(CompactString, Term)>,
    /// Those that are in no earlier chapter of its day. The first has the strongest term in its title, if any has.
    videos: Vec<VideoId>,
}

/// The stronger chapter sorts first.
type Strength = (Reverse<OrderedFloat<f64>>, ChapterId);

pub fn of(outlines: Collection<'_, (Day, Outline)>) -> Stories<'_> {
    let chapters = erased::reduce(outlines, |&day, topics, chapters| {
        chapters.extend(of_one_day(day, topics).into_iter().map(|chapter| (chapter, 1)));
    });
    let nearby = chapters.clone().flat_map(|(day, (chapter, signatures))| {
        (-REACH_DAYS..=REACH_DAYS).map(move |days| (Day(day.0 + days), (chapter.strength, signatures.clone())))
    });
    let mut peaks = erased::reduce(nearby, leanings).map(|(_, leaning)| leaning);
    for _ in 0..ROUNDS {
        peaks = erased::join(peaks.clone().map(|(chapter, further)| (further, chapter)), peaks).map(|(_, jump)| jump);
    }
    let chapters = erased::join(peaks, chapters.map(|(_, (chapter, _))| (chapter.strength.1, chapter)));
    let stories = erased::reduce(chapters.map(|(_, of_peak)| of_peak), |_, chapters: &[(&Chapter, Diff)], story| {
        story.push((Vec::from_iter(chapters.iter().map(|&(chapter, _)| chapter.clone())), 1));
    });
    let stories = stories.map(|(_, chapters)| (id_of(&chapters), chapters));
    Stories {
        rows: stories.clone().map(|(id, chapters)| {
            let (Reverse(score), (peak, _)) = chapters[0].strength;
            let days = chapters.iter().map(Chapter::day);
            (id, ([days.clone().fold(peak, Day::min), peak, days.fold(peak, Day::max)], score.0))
        }),
        topics: stories.clone().flat_map(|(id, chapters)| {
            let topics =
                chapters.iter().flat_map(|chapter| chapter.topics.iter().map(|topic| (chapter.day(), topic.clone())));
            Vec::from_iter(topics.map(|(day, (region, term))| (((day, region), term), id.clone())))
        }),
        videos: stories.flat_map(|(id, chapters)| {
            chapters.into_iter().flat_map(|chapter| chapter.videos).map(move |video| (video, id.clone()))
        }),
    }
}

impl Chapter {
    fn day(&self) -> Day {
        self.strength.1.0
    }
}

/// Each chapter comes with the signatures of its topics, the leading one first.
///
/// The list of all regions sees the most, so its topics lead. A topic whose videos are all taken joins the chapter of the first.
fn of_one_day(day: Day, topics: &[(&Outline, Diff)]) -> Vec<(Chapter, Vec<Signature>)> {
    let mut topics = Vec::from_iter(topics.iter().map(|&(topic, _)| topic));
    topics.sort_by_key(|topic| (topic.region != "All", Reverse(topic.score), &topic.region, topic.rank));
    let (mut groups, mut taken) = (Vec::<(Vec<&Outline>, Vec<VideoId>)>::new(), BTreeSet::new());
    for topic in topics {
        let mut videos = topic.videos.clone();
        videos.sort_by_key(|&(video, is_in_title)| (!is_in_title, video));
        let fresh = Vec::from_iter(videos.iter().map(|&(video, _)| video).filter(|&video| taken.insert(video)));
        let place =
            (groups.iter().position(|(members, _)| members.iter().any(|member| is_same_subject(topic, member))))
                .or_else(|| groups.iter().position(|(_, own)| fresh.is_empty() && own.contains(&videos[0].0)))
                .unwrap_or(groups.len());
        groups.resize_with(groups.len().max(place + 1), Default::default);
        groups[place].0.push(topic);
        groups[place].1.extend(fresh);
    }
    let chapter = |((members, videos), place): ((Vec<&Outline>, _), u32)| {
        let score = members.iter().map(|topic| topic.score).max().unwrap_or_default();
        let topics = members.iter().map(|topic| (topic.region.clone(), topic.term.clone())).collect();
        let signatures = members.iter().map(|topic| topic.signature.clone()).collect();
        (Chapter { strength: (Reverse(score), (day, place)), topics, videos }, signatures)
    };
    groups.into_iter().zip(0..).map(chapter).collect()
}

/// For two topics of one day. One list has already found that its own differ, whatever videos they share.
fn is_same_subject(topic: &Outline, earlier: &Outline) -> bool {
    let is_shared =
        |(video, _): &&(VideoId, bool)| earlier.videos.binary_search_by_key(video, |&(video, _)| video).is_ok();
    topic.signature.belongs_to(&earlier.signature)
        || topic.signature.translates(&earlier.signature)
        || topic.region != earlier.region
            && 2 * topic.videos.iter().filter(is_shared).count() > topic.videos.len().min(earlier.videos.len())
}

/// Takes the chapters around a day, the strongest first. Gives each of that day with the one that it leans on, or with itself.
fn leanings(
    &day: &Day,
    nearby: &[(&(Strength, Vec<Signature>), Diff)],
    leanings: &mut Vec<((ChapterId, ChapterId), Diff)>,
) {
    for (place, &(&((_, id), ref own), _)) in nearby.iter().enumerate().filter(|(_, (((_, id), _), _))| id.0 == day) {
        let mut stronger = nearby[..place].iter().map(|&(((_, other), signatures), _)| (*other, signatures));
        let support = stronger
            .find(|(other, signatures)| other.0 != day && signatures.iter().any(|theirs| own[0].belongs_to(theirs)));
        leanings.push(((id, support.map_or(id, |(other, _)| other)), 1));
    }
}

/// The first day's strongest chapter gives it, so later days leave it as it is.
fn id_of(chapters: &[Chapter]) -> StoryId {
    let first = chapters.iter().min_by_key(|chapter| chapter.day()).expect("a story has a chapter");
    format_compact!("{}.{}", &first.day().start().to_string()[.."2025-01-31".len()], first.videos[0])
}
