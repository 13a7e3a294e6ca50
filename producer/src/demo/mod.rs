//! A made-up world of videos, the same for the same seed.
//!
//! Each hour a few videos are born. A video's views rise and fade around a peak whose height is
//! heavy-tailed, and it links to earlier videos by preferential attachment, so in-degrees are too. Now and then
//! a story breaks out.

mod stories;

use std::time::Instant;

use jiff::civil::date;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use tubeflow_events::{
    Category, ChartPosition, Count, Counts, Fact, Links, Observation, Profile, Rank, Rating, Reading, Region, SideFact,
    SourceId, Stop, Tags, Time, VideoId,
};

use crate::outlet::Batcher;
use crate::replay::Speed;
use crate::{Event, Outlet};

const REGIONS: [&str; 3] = ["US", "GB", "JP"];
const SUBJECTS: [(&str, [&str; 4]); 7] = [
    ("Music", ["guitar solo", "piano cover", "jazz session", "synth album"]),
    ("Gaming", ["speedrun", "boss fight", "castle build", "puzzle level"]),
    ("Sports", ["cup final", "marathon finish", "tennis rally", "penalty shootout"]),
    ("Comedy", ["office sketch", "kitchen prank", "parody trailer", "improv night"]),
    ("Science & Technology", ["rocket launch", "robot arm", "laptop teardown", "telescope image"]),
    ("Howto & Style", ["bread recipe", "garden makeover", "bike repair", "knitting pattern"]),
    ("Pets & Animals", ["puppy rescue", "otter family", "parrot trick", "kitten nap"]),
];
const MOODS: [&str; 8] = ["best", "worst", "amazing", "slowest", "hilarious", "first", "disastrous", "beautiful"];
const ENDINGS: [&str; 6] = ["of the year", "explained", "in 60 seconds", "ever filmed", "you will see today", "so far"];
const BIRTHS_PER_HOUR: usize = 6;
const CHANNELS_PER_CATEGORY: f64 = 25.0;
const LIFE_HOURS: i64 = 240;
const HOURS_BETWEEN_READINGS: i64 = 6;
/// These are played at once, so that there is something to see from the start.
const OPENING_HOURS: i64 = 240;
const CHART_LENGTH: usize = 20;

pub struct Demo {
    pub seed: u64,
    pub days: u32,
    pub speed: Speed,
}

struct Video {
    id: VideoId,
    title: String,
    profile: Profile,
    related: Links,
    regions: Vec<&'static str>,
    born: i64,
    final_views: f64,
    peak_hour: f64,
    liked: f64,
    stars: f64,
}

impl Demo {
    pub fn run(&self, outlet: &dyn Outlet, stop: &Stop) {
        let name = format!("demo: generated data, seed {}", self.seed);
        let batcher = Batcher::new(outlet, SourceId::of(&name), &name);
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let (mut alive, mut linked) = (Vec::<Video>::new(), Vec::new());
        let (start, hours) = (Instant::now(), i64::from(self.days) * 24);
        for hour in (0..hours).take_while(|&hour| at(hour) < Time::now() && !stop.is_requested()) {
            alive.retain(|video| hour - video.born < LIFE_HOURS);
            alive.extend((0..BIRTHS_PER_HOUR).map(|birth| Video::new(hour, birth, &mut linked, &mut random)));
            for video in alive.iter_mut().filter(|video| (hour - video.born) % HOURS_BETWEEN_READINGS == 1) {
                if random.random_bool(0.05) {
                    video.related = related(video.id, &mut linked, &mut random);
                }
                video
                    .regions
                    .iter()
                    .for_each(|region| batcher.accept(Some(video.observe(hour, region, batcher.id())), None));
            }
            if hour % 24 == 12 {
                batcher.add_side_facts(REGIONS.iter().flat_map(|region| chart(&alive, hour, region, batcher.id())));
            }
            if hour + 1 < OPENING_HOURS {
                batcher.flush(hour + 1 < hours)
            } else {
                batcher.end_step()
            }
            outlet.report(Event::Progress { done: hour as u64 + 1, total: hours as u64 });
            self.speed.wait(start, (hour - OPENING_HOURS).max(0) * Time::HOUR, stop);
        }
    }
}

fn at(hour: i64) -> Time {
    Time::midnight(date(2025, 1, 1)).plus(hour * Time::HOUR)
}

/// The region's videos that have gained most views in the last day.
fn chart(alive: &[Video], hour: i64, name: &str, source: SourceId) -> Vec<SideFact> {
    let mut videos: Vec<_> = alive.iter().filter(|video| video.born < hour && video.regions.contains(&name)).collect();
    videos.sort_by_key(|video| (video.views(hour - 24) - video.views(hour)) as i64);
    let position = |(video, place): (&Video, i64)| {
        let (region, rank): (Region, _) = (name.parse().ok()?, Rank::new(place)?);
        let (video, at, category) = (video.id, at(hour), Category::ALL);
        Some(SideFact::Position(ChartPosition { video, at, source, region, category, rank, expires_at: None }))
    };
    videos.into_iter().zip(1..).take(CHART_LENGTH).filter_map(position).collect()
}

/// A sample of the Pareto distribution: at least 1, and above x with the probability x^-shape.
fn pareto(shape: f64, random: &mut ChaCha8Rng) -> f64 {
    (1.0 - random.random::<f64>()).powf(-1.0 / shape)
}

fn pick<T: Copy>(items: &[T], random: &mut ChaCha8Rng) -> T {
    *items.choose(random).expect("there is something to pick")
}

/// `linked` lists a video once for itself and once for each link to it, so the popular are picked most.
fn related(video: VideoId, linked: &mut Vec<VideoId>, random: &mut ChaCha8Rng) -> Links {
    linked.push(video);
    let recent = linked.len().saturating_sub(20_000);
    let targets: Vec<_> =
        (0..(2.0 * pareto(1.5, random)).min(20.0) as usize).map(|_| pick(&linked[recent..], random)).collect();
    linked.extend(&targets);
    Links::new(video, targets)
}

impl Video {
    fn new(hour: i64, birth: usize, linked: &mut Vec<VideoId>, random: &mut ChaCha8Rng) -> Self {
        let id = VideoId::parse(format!("demo{:07}", hour as usize * BIRTHS_PER_HOUR + birth));
        let id = id.expect("four letters and seven digits");
        let (mut category, subjects) = pick(&SUBJECTS, random);
        let (subject, mood) = (pick(&subjects, random), pick(&MOODS, random));
        let mut title = format!("The {mood} {subject} {}", pick(&ENDINGS, random));
        let mut tags = Tags::new([subject, mood].into_iter().chain(subject.split(' ')));
        let mut channel = pareto(0.7, random).min(CHANNELS_PER_CATEGORY * random.random::<f64>() + 1.0) as u32;
        if let Some(take) = stories::take(hour, random) {
            // The small channels take up a story too.
            channel = random.random_range(1..=CHANNELS_PER_CATEGORY as u32);
            (category, title, tags) = (take.category, take.title, Tags::new(take.tags));
        }
        let length = (60.0 * pareto(0.8, random)).min(7200.0) as i64;
        let mut regions = vec![pick(&REGIONS, random), pick(&REGIONS, random)];
        regions.dedup();
        Self {
            id,
            title,
            profile: Profile {
                category: Category::new(category),
                channel: Some(format!("Demo {category} {channel}").into()),
                channel_id: None,
                published_at: Some(at(hour)),
                length_seconds: Count::new(length),
                size_bytes: Count::new(length * 40_000),
                tags,
            },
            related: related(id, linked, random),
            regions,
            born: hour,
            final_views: (8_000.0 * pareto(0.8, random)).min(2e8),
            peak_hour: random.random_range(8.0..90.0),
            liked: random.random_range(0.005..0.08),
            stars: random.random_range(250..=500) as f64 / 100.0,
        }
    }

    fn views(&self, hour: i64) -> f64 {
        let age = (hour - self.born).max(0) as f64 / self.peak_hour;
        self.final_views * age.powi(3) / (1.0 + age.powi(3))
    }

    fn observe(&self, hour: i64, region: &str, source: SourceId) -> Observation {
        let views = self.views(hour);
        let share = |share: f64| Count::new((views * share) as i64);
        let counts = share(1.0).map(|views| Counts {
            views,
            likes: share(self.liked),
            comments: share(self.liked / 12.0),
            dislikes: share(self.liked * (5.0 - self.stars) / 10.0),
            rating: Rating::new(self.stars),
            ratings: share(self.liked / 4.0),
        });
        let reading =
            counts.zip(region.parse().ok()).map(|(counts, region)| Reading { region, counts, on_chart: true });
        let related = Some(self.related.clone());
        let fact = Fact { profile: self.profile.clone(), reading, related, ..Fact::new(self.id, at(hour), source) };
        let mut observation = Observation::new(fact);
        observation.set_text(Some(&self.title), Some("Generated by tubeflow's demo. This video does not exist."));
        observation
    }
}
