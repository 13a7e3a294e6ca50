//! Each video on each day on which it was read, described by what was known at the end of that day.

use std::collections::BTreeMap;

use foldhash::HashMap;
use tubeflow_events::{Category, Day, Region, Time, VideoId};

const TOP: usize = 10;
/// Stands for what is unknown. It is below every value, so a tree can split it off.
const UNKNOWN: f64 = -100.0;

pub const FEATURES: [&str; 19] = [
    "rank",
    "speed",
    "margin_over_tenth",
    "change_of_speed",
    "days_seen",
    "age",
    "views",
    "growth",
    "likes_per_view",
    "comments_per_view",
    "rank_yesterday",
    "rank_in_region",
    "views_rank_in_region",
    "category_size",
    "category_newcomers",
    "views_over_tenth",
    "growth_yesterday",
    "rivals_by_views",
    "category_survival",
];

/// One observation, as far as the forecast needs it.
pub struct Seen {
    pub video: VideoId,
    pub at: Time,
    pub category: Option<Category>,
    pub published_at: Option<Time>,
    /// The region, and the views, likes and comments.
    pub reading: Option<(Region, Counts)>,
}

pub type Counts = (i64, Option<i64>, Option<i64>);

pub struct VideoDay {
    pub day: Day,
    pub region: Region,
    pub category: Category,
    pub video: VideoId,
    /// In its category, by speed, from 1.
    pub rank: Option<usize>,
    pub features: [f64; FEATURES.len()],
    /// Whether it is in its category's top 10 the next day, if the region was read then.
    pub outcome: Option<bool>,
}

impl VideoDay {
    pub fn is_in_top(&self) -> bool {
        self.rank.is_some_and(|rank| rank <= TOP)
    }
}

/// A video's last reading of a day in a region.
struct Last {
    video: VideoId,
    category: Category,
    counts: Counts,
    speed: Option<f64>,
    age_days: Option<f64>,
    days_seen: usize,
}

/// What a `Gatherer` gives, for observations in any order.
pub fn video_days(mut seen: Vec<Seen>) -> Vec<VideoDay> {
    seen.sort_by_key(|seen| seen.video);
    let mut gatherer = Gatherer::default();
    seen.into_iter().for_each(|seen| gatherer.add(seen));
    gatherer.video_days()
}

/// Takes observations in the order of their videos. It holds only one video's, since a poller has very many.
#[derive(Default)]
pub struct Gatherer {
    of_one_video: Vec<Seen>,
    charts: Charts,
}

type Charts = BTreeMap<(Day, Region), Vec<Last>>;

impl Gatherer {
    pub fn add(&mut self, seen: Seen) {
        if self.of_one_video.last().is_some_and(|last| last.video != seen.video) {
            self.end_video();
        }
        self.of_one_video.push(seen);
    }

    /// Sorted by day, region and video.
    pub fn video_days(mut self) -> Vec<VideoDay> {
        self.end_video();
        describe_all(self.charts)
    }

    fn end_video(&mut self) {
        self.of_one_video.sort_by_key(|seen| seen.at);
        add_history(&self.of_one_video, &mut self.charts);
        self.of_one_video.clear();
    }
}

fn describe_all(charts: Charts) -> Vec<VideoDay> {
    let mut rows = Vec::<VideoDay>::with_capacity(charts.values().map(Vec::len).sum());
    let mut yesterdays = HashMap::default();
    for ((day, region), chart) in charts {
        let before = yesterdays.remove(&(Day(day.0 - 1), region)).unwrap_or(0..0);
        let today = describe(day, region, &chart, &rows[before.clone()]);
        for row in &mut rows[before] {
            row.outcome = Some(find(&today, row.video).is_some_and(VideoDay::is_in_top));
        }
        yesterdays.insert((day, region), rows.len()..rows.len() + today.len());
        rows.extend(today);
    }
    rows
}

fn find(chart: &[VideoDay], video: VideoId) -> Option<&VideoDay> {
    chart.binary_search_by_key(&video, |row| row.video).ok().map(|index| &chart[index])
}

/// Walks through one video's days. A later day's category or publication time is never seen early.
fn add_history(history: &[Seen], charts: &mut Charts) {
    let (mut category, mut published) = (None, None);
    let mut regions: BTreeMap<Region, (BTreeMap<Time, Counts>, usize)> = BTreeMap::new();
    for today in history.chunk_by(|a, b| a.at.day() == b.at.day()) {
        for seen in today {
            category = category.max(seen.category.as_ref().map(|category| (seen.at, category)));
            published = published.max(seen.published_at.map(|time| (seen.at, time)));
            if let Some((region, counts)) = seen.reading {
                let kept = regions.entry(region).or_default().0.entry(seen.at).or_insert(counts);
                *kept = counts.max(*kept);
            }
        }
        let day = today[0].at.day();
        for (&region, (readings, days_seen)) in &mut regions {
            let Some((&at, &counts)) = readings.last_key_value().filter(|(at, _)| at.day() == day) else { continue };
            let age = published.map(|(_, published)| at.seconds_since(published));
            let base = readings.range(..=at.plus(-Time::HOUR)).next_back();
            let gain = base
                .map(|(then, before)| (counts.0 - before.0, at.seconds_since(*then)))
                .or(age.map(|age| (counts.0, age.max(Time::DAY))));
            *days_seen += 1;
            charts.entry((day, region)).or_default().push(Last {
                video: today[0].video,
                category: category.map_or(Category::UNKNOWN, |(_, category)| *category),
                counts,
                speed: gain.map(|(views, seconds)| views as f64 * 3600.0 / seconds as f64).filter(|speed| *speed > 0.0),
                age_days: age.map(|age| age as f64 / Time::DAY as f64),
                days_seen: *days_seen,
            });
        }
    }
}

/// Values from the highest down. Equal ones stay in the order of their videos.
struct Ladder(Vec<(f64, VideoId)>);

impl Ladder {
    fn of<'a>(videos: impl Iterator<Item = &'a Last>, value: fn(&Last) -> Option<f64>) -> Self {
        let mut rungs: Vec<_> = videos.filter_map(|last| Some((-value(last)?, last.video))).collect();
        rungs.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(rungs)
    }

    fn rank(&self, value: f64, video: VideoId) -> usize {
        self.0.partition_point(|rung| *rung < (-value, video)) + 1
    }
}

fn describe(day: Day, region: Region, chart: &[Last], yesterday: &[VideoDay]) -> Vec<VideoDay> {
    let views = |last: &Last| Some(last.counts.0 as f64);
    let (by_speed, by_views) = (Ladder::of(chart.iter(), |last| last.speed), Ladder::of(chart.iter(), views));
    let mut categories = HashMap::default();
    let described = chart.iter().map(|last| {
        let (speeds, sizes, newcomers, survival) = categories.entry(&last.category).or_insert_with(|| {
            let rivals = || chart.iter().filter(|other| other.category == last.category);
            let earlier = yesterday.iter().filter(|other| other.category == last.category).count();
            let stayed = rivals().filter(|other| find(yesterday, other.video).is_some()).count();
            let survival = (earlier > 0).then(|| stayed as f64 / earlier as f64);
            (Ladder::of(rivals(), |last| last.speed), Ladder::of(rivals(), views), rivals().count() - stayed, survival)
        });
        let (count, likes, comments) = (last.counts.0 as f64 + 1.0, last.counts.1, last.counts.2);
        let rank = last.speed.map(|speed| speeds.rank(speed, last.video));
        let tenth = speeds.0.get(TOP - 1).map_or(1.0, |(speed, _)| -speed);
        let earlier = |name| {
            let index = FEATURES.iter().position(|feature| *feature == name)?;
            Some(find(yesterday, last.video)?.features[index]).filter(|value| *value != UNKNOWN)
        };
        let features = [
            rank.map(|rank| rank as f64),
            last.speed.map(f64::ln),
            last.speed.map(|speed| (speed / tenth).ln()),
            last.speed.zip(earlier("speed")).map(|(speed, before)| speed.ln() - before),
            Some(last.days_seen as f64),
            last.age_days,
            Some(count.ln()),
            last.speed.map(|speed| speed * 24.0 / count),
            likes.map(|likes| likes as f64 / count),
            comments.map(|comments| comments as f64 / count),
            earlier("rank"),
            last.speed.map(|speed| by_speed.rank(speed, last.video) as f64),
            Some(by_views.rank(count - 1.0, last.video) as f64),
            Some(sizes.0.len() as f64),
            Some(*newcomers as f64),
            Some((count / tenth).ln()),
            earlier("growth"),
            Some(sizes.rank(count - 1.0, last.video) as f64),
            *survival,
        ];
        let features = features.map(|feature| feature.unwrap_or(UNKNOWN));
        VideoDay { day, region, category: last.category, video: last.video, rank, features, outcome: None }
    });
    described.collect()
}
