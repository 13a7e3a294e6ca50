//! Each video on each day on which it was read, described by what was known at the end of that day.

use std::collections::BTreeMap;

use foldhash::HashMap;
use tubeflow_events::internal::ViewCount;
use tubeflow_events::{Category, Count, Day, Region, Time, VideoId};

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
    /// Each with the step to which its views are rounded.
    of_one_video: Vec<(Seen, Option<Count>)>,
    charts: Charts,
}

type Charts = BTreeMap<(Day, Region), Vec<Last>>;

impl Gatherer {
    pub fn add(&mut self, seen: Seen) {
        self.add_rounded(seen, None);
    }

    #[doc(hidden)]
    pub fn add_rounded(&mut self, seen: Seen, rounded_to: Option<Count>) {
        if self.of_one_video.last().is_some_and(|(last, _)| last.video != seen.video) {
            self.end_video();
        }
        self.of_one_video.push((seen, rounded_to));
    }

    /// Sorted by day, region and video.
    pub fn video_days(mut self) -> Vec<VideoDay> {
        self.end_video();
        describe_all(self.charts)
    }

    fn end_video(&mut self) {
        self.of_one_video.sort_by_key(|(seen, _)| seen.at);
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
fn add_history(history: &[(Seen, Option<Count>)], charts: &mut Charts) {
    let (mut category, mut published) = (None, None);
    let (mut worldwide, mut days_seen) = (BTreeMap::<Time, ViewCount>::new(), HashMap::default());
    for today in history.chunk_by(|(a, _), (b, _)| a.at.day() == b.at.day()) {
        let mut last_readings = BTreeMap::<Region, (Time, Counts)>::new();
        for (seen, rounded_to) in today {
            category = category.max(seen.category.as_ref().map(|category| (seen.at, category)));
            published = published.max(seen.published_at.map(|time| (seen.at, time)));
            let Some((region, counts)) = seen.reading else { continue };
            let last = last_readings.entry(region).or_insert((seen.at, counts));
            *last = (seen.at, counts).max(*last);
            // A 0 after any higher count is a glitch.
            if counts.0 > 0 || worldwide.last_key_value().is_none_or(|(_, count)| count.views == 0) {
                let count = ViewCount::new(counts.0, *rounded_to);
                worldwide.entry(seen.at).and_modify(|other| *other = count.max(*other)).or_insert(count);
            }
        }
        for (region, (at, counts)) in last_readings {
            let age = published.map(|(_, published)| at.seconds_since(published));
            charts.entry((at.day(), region)).or_default().push(Last {
                video: today[0].0.video,
                category: category.map_or(Category::UNKNOWN, |(_, category)| *category),
                counts,
                speed: speed(&worldwide, at, age).filter(|speed| *speed > 0.0),
                age_days: age.map(|age| age as f64 / Time::DAY as f64),
                days_seen: *days_seen.entry(region).and_modify(|days| *days += 1).or_insert(1),
            });
        }
    }
}

/// The views an hour, as `trending_daily` has them. `age` is in seconds.
fn speed(worldwide: &BTreeMap<Time, ViewCount>, at: Time, age: Option<i64>) -> Option<f64> {
    let count = worldwide.get(&at)?;
    let (gain, seconds) = match worldwide.range(..=at.plus(-Time::HOUR)).next_back() {
        Some((&then, &earlier)) => (count.gain_since(earlier)?, at.seconds_since(then)),
        None => (count.views, age?.max(Time::DAY)),
    };
    Some(gain as f64 * Time::HOUR as f64 / seconds as f64)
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
