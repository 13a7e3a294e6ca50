//! Stories, by comparing every two topics of nearby days, and the flows between regions.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;
use tubeflow_events::{Day, VideoId, bare_spelling};

use crate::state::{Video, counted, grouped};
use crate::{Table, Tables};

pub struct Topic<'a> {
    pub list: (Day, CompactString),
    pub rank: u32,
    pub score: f64,
    /// The strongest term first, and each with whether it is an everyday one.
    pub names: Vec<(&'a str, bool)>,
    /// Each with whether its title has the strongest term.
    pub videos: Vec<(&'a Video, bool)>,
}

/// The topics of one day that are about one thing.
struct Chapter<'a> {
    day: Day,
    topics: Vec<&'a Topic<'a>>,
    videos: Vec<VideoId>,
}

pub fn add(tables: &mut Tables, topics: &[Topic]) {
    let mut chapters =
        Vec::from_iter(grouped(topics.iter().map(|topic| (topic.list.0, topic))).into_values().flat_map(chapters));
    let score = |chapter: &Chapter| chapter.topics.iter().map(|topic| topic.score).fold(0.0, f64::max);
    chapters.sort_by(|a, b| score(b).total_cmp(&score(a)));
    let support = Vec::from_iter(chapters.iter().enumerate().map(|(place, own)| {
        let fits = |other: &Chapter| {
            (1..=2).contains(&other.day.0.abs_diff(own.day.0))
                && other.topics.iter().any(|topic| belongs(own.topics[0], topic))
        };
        chapters[..place].iter().position(fits).unwrap_or(place)
    }));
    let stories = grouped(
        chapters.iter().enumerate().map(|(place, chapter)| ((0..8).fold(place, |place, _| support[place]), chapter)),
    );

    let (mut rows, mut members, mut videos) = (Vec::new(), Vec::new(), Vec::new());
    for story in stories.values() {
        let days = BTreeSet::from_iter(story.iter().map(|chapter| chapter.day));
        let (Some(&first), Some(&last)) = (days.first(), days.last()) else { continue };
        let video = story.iter().filter(|chapter| chapter.day == first).map(|chapter| chapter.videos[0]).next();
        let id = CompactString::from(format!(
            "{:.10}.{}",
            first.start().to_string(),
            video.expect("a chapter has that day")
        ));
        rows.push((id.clone(), ([first, story[0].day, last], score(story[0]))));
        for chapter in story {
            members.extend(chapter.topics.iter().map(|topic| ((topic.list.clone(), topic.names[0].0), id.clone())));
            videos.extend(chapter.videos.iter().map(|&video| (video, id.clone())));
        }
    }
    tables.insert("stories", Table::of(rows));
    tables.insert("story_topics", Table::of(members));
    tables.insert("story_videos", Table::of(videos));
}

fn chapters<'a>(mut topics: Vec<&'a Topic<'a>>) -> Vec<Chapter<'a>> {
    let order = |a: &&Topic, b: &&Topic| -> Ordering {
        let is_regional = |topic: &Topic| topic.list.1 != "All";
        is_regional(a)
            .cmp(&is_regional(b))
            .then(b.score.total_cmp(&a.score))
            .then((&a.list, a.rank).cmp(&(&b.list, b.rank)))
    };
    topics.sort_by(order);
    let mut chapters: Vec<Chapter> = Vec::new();
    for topic in topics {
        let ids = |topic: &Topic| BTreeSet::from_iter(topic.videos.iter().map(|(video, _)| video.id));
        let is_same = |other: &&Topic| {
            let most_are_shared =
                ids(topic).intersection(&ids(other)).count() > topic.videos.len().min(other.videos.len()) / 2;
            belongs(topic, other) || translates(topic, other) || topic.list != other.list && most_are_shared
        };
        let ordered = BTreeSet::from_iter(topic.videos.iter().map(|(video, is_in_title)| (!is_in_title, video.id)));
        let holders = Vec::from_iter(
            ordered.iter().map(|(_, id)| chapters.iter().position(|chapter| chapter.videos.contains(id))),
        );
        let fresh =
            Vec::from_iter(ordered.iter().zip(&holders).filter(|(_, holder)| holder.is_none()).map(|(&(_, id), _)| id));
        match chapters
            .iter()
            .position(|chapter| chapter.topics.iter().any(is_same))
            .or(holders[0].filter(|_| fresh.is_empty()))
        {
            Some(place) => {
                chapters[place].topics.push(topic);
                chapters[place].videos.extend(fresh);
            }
            None => chapters.push(Chapter { day: topic.list.0, topics: vec![topic], videos: fresh }),
        }
    }
    chapters
}

/// Whether a third of the topic's channels use the term in some spelling, and at least two.
fn uses(topic: &Topic, term: &str) -> bool {
    let spelling = bare_spelling(term);
    let has_it =
        |video: &Video| video.terms().is_some_and(|terms| terms.iter().any(|(own, _)| bare_spelling(own) == spelling));
    let channels = grouped(topic.videos.iter().map(|(video, _)| (video.channel_or_own_id(), has_it(video))));
    channels.values().filter(|videos| videos.contains(&true)).count() >= channels.len().div_ceil(3).max(2)
}

fn belongs(weaker: &Topic, stronger: &Topic) -> bool {
    let [given, taken] = [(weaker, stronger), (stronger, weaker)].map(|(named, user)| {
        Vec::from_iter(named.names.iter().map(|name| uses(user, name.0).then(|| name.0.to_owned())))
    });
    let shared = Vec::from_iter(given.iter().chain(&taken).flatten());
    let is_one_word = counted(shared.iter().map(|term| bare_spelling(term))).len() < 2
        && !shared.iter().any(|term| term.contains(' '));
    let is_mutual = [&given, &taken].iter().all(|names| names.iter().any(Option::is_some));
    taken[0].is_some() && !stronger.names[0].1
        || is_mutual
            && (given[0].is_some() || taken[0].is_some())
            && !is_one_word
            && 2 * shared.len() >= given.len() + taken.len()
}

fn translates(topic: &Topic, other: &Topic) -> bool {
    let words = |names: &[(&str, bool)]| {
        let rare = names.iter().filter(|name| !name.1).flat_map(|name| name.0.split(' '));
        Vec::from_iter(rare.map(|word| Vec::from_iter(bare_spelling(word).chars())))
    };
    words(&topic.names[..1]).iter().any(|a| {
        words(&other.names).iter().any(|b| {
            let stem = a.len().max(b.len()).saturating_sub(3).max(6);
            a != b && a.get(..stem).is_some() && a.get(..stem) == b.get(..stem)
        })
    })
}

pub fn add_flows(tables: &mut Tables, videos: &[Video]) {
    let mut flows = Vec::new();
    for video in videos {
        let days = grouped(video.on_chart.iter().map(|&(at, region)| (region, at.day())));
        let arrivals =
            BTreeMap::from_iter(days.into_iter().filter_map(|(region, days)| Some((region, days.into_iter().min()?))));
        for (from, earlier) in &arrivals {
            flows.extend(
                arrivals
                    .iter()
                    .filter(|(_, later)| earlier < later)
                    .map(|(to, later)| (later.first_of_month(), *from, *to)),
            );
        }
    }
    tables.insert("region_flows", Table::of(counted(flows)));
}
