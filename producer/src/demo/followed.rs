//! Made-up channels that are followed as `poll` would: every upload from its first hour, and the channel's own counts.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use tubeflow_events::internal::{Absence, ChannelReading, Observation, Profile, Reading};
use tubeflow_events::{Category, Count, Counts, Region, SourceId, VideoId};

use super::{DESCRIPTION, ENDINGS, MOODS, SUBJECTS, at, pick};
use crate::outlet::Batcher;

/// The name, the place in `SUBJECTS`, the hours between uploads, the usual views, and the subscribers at the start.
const CHANNELS: [(&str, usize, i64, f64, f64); 4] = [
    ("Demo Orbit Lab", 4, 9, 90_000.0, 412_000.0),
    ("Demo Slow Kitchen", 5, 14, 24_000.0, 96_000.0),
    ("Demo Pixel Quest", 1, 11, 50_000.0, 230_000.0),
    ("Demo Back Room Sessions", 0, 20, 6_000.0, 18_000.0),
];
/// Pairs of an age and the hours between readings until then.
const READINGS: [(i64, i64); 3] = [(12, 1), (72, 6), (30 * 24, 24)];
/// One upload in so many is a hit, is given a better title, or is private for a day.
const HITS: u32 = 12;
const RETITLED: u32 = 6;
const HIDDEN: u32 = 25;
const RETITLED_AT_HOUR: i64 = 24;
const HIDDEN_AT_HOUR: i64 = 96;
const VIEWS_PER_SUBSCRIBER: f64 = 150.0;

#[derive(Default)]
pub struct Followed(Vec<Upload>);

struct Upload {
    id: VideoId,
    channel: usize,
    born: i64,
    title: String,
    better_title: Option<String>,
    length: i64,
    final_views: f64,
    /// The age by which it has half of its views.
    half_hours: f64,
    is_ever_hidden: bool,
}

impl Followed {
    pub fn play(&mut self, hour: i64, batcher: &Batcher, random: &mut ChaCha8Rng) {
        for (channel, &(_, _, hours_apart, ..)) in CHANNELS.iter().enumerate() {
            if hour % hours_apart == 0 {
                self.0.push(Upload::new(self.0.len(), channel, hour, random));
            }
            if hour % 24 == 0 {
                batcher.accept([self.counts(channel, hour, batcher.id()).into()]);
            }
        }
        for upload in self.0.iter().filter(|upload| upload.is_read_at(hour)) {
            let (video, source) = (upload.id, batcher.id());
            if upload.is_ever_hidden && hour - upload.born == HIDDEN_AT_HOUR {
                batcher.accept([Absence { video, at: at(hour), source, expires_at: None }.into()]);
            } else {
                batcher.accept([upload.observe(hour, source).into()]);
            }
        }
    }

    fn counts(&self, channel: usize, hour: i64, source: SourceId) -> ChannelReading {
        let (name, .., first_subscribers) = CHANNELS[channel];
        let uploads = self.0.iter().filter(|upload| upload.channel == channel);
        let new_views: f64 = uploads.clone().map(|upload| upload.views(hour)).sum();
        let subscribers = first_subscribers + new_views / VIEWS_PER_SUBSCRIBER;
        ChannelReading {
            channel_id: Some(channel_id(channel).into()),
            channel: Some(name.into()),
            at: at(hour),
            source,
            subscribers: Count::new(subscribers as i64),
            views: Count::new((subscribers * VIEWS_PER_SUBSCRIBER) as i64),
            videos: Count::new(300 + uploads.count() as i64),
            expires_at: None,
        }
    }
}

fn channel_id(channel: usize) -> String {
    format!("UCdemo{channel:018}")
}

impl Upload {
    fn new(number: usize, channel: usize, born: i64, random: &mut ChaCha8Rng) -> Self {
        let (_, subjects, _, usual_views, _) = CHANNELS[channel];
        let (subject, is_short) = (pick(&SUBJECTS[subjects].1, random), random.random_ratio(1, 3));
        let luck = random.random_range(0.6..1.5) * if random.random_ratio(1, HITS) { 5.0 } else { 1.0 };
        let better_title = format!("The {} {subject} {}", pick(&MOODS, random), pick(&ENDINGS, random));
        Self {
            id: VideoId::parse(format!("demoF{number:06}")).expect("five letters and six digits"),
            channel,
            born,
            title: format!("Our {subject}, part {}", number + 1),
            better_title: random.random_ratio(1, RETITLED).then_some(better_title),
            length: if is_short { 40 } else { 720 },
            final_views: usual_views * luck * if is_short { 2.5 } else { 1.0 },
            half_hours: random.random_range(0.7..1.4) * if is_short { 10.0 } else { 30.0 },
            is_ever_hidden: random.random_ratio(1, HIDDEN),
        }
    }

    fn is_read_at(&self, hour: i64) -> bool {
        let age = hour - self.born;
        READINGS.iter().find(|(until, _)| age <= *until).is_some_and(|(_, hours_apart)| age % hours_apart == 0)
    }

    /// A better title starts a second, smaller wave.
    fn views(&self, hour: i64) -> f64 {
        let wave = |age: i64| self.final_views * age.max(0) as f64 / (age.max(0) as f64 + self.half_hours);
        let second = self.better_title.as_ref().map_or(0.0, |_| 0.8 * wave(hour - self.born - RETITLED_AT_HOUR));
        wave(hour - self.born) + second
    }

    fn observe(&self, hour: i64, source: SourceId) -> Observation {
        let (name, subjects, ..) = CHANNELS[self.channel];
        let share = |share: f64| Count::new((self.views(hour) * share) as i64);
        let (likes, comments) = (share(0.04), share(0.003));
        let counts =
            share(1.0).map(|views| Counts { views, likes, comments, dislikes: None, rating: None, ratings: None });
        let reading = counts.zip("US".parse::<Region>().ok());
        let profile = Profile {
            category: Category::new(SUBJECTS[subjects].0),
            channel: Some(name.into()),
            channel_id: Some(channel_id(self.channel).into()),
            published_at: Some(at(self.born)),
            length_seconds: Count::new(self.length),
            ..Profile::default()
        };
        let reading = reading.map(|(counts, region)| Reading::exact(region, counts, false));
        let mut observation = Observation { profile, reading, ..Observation::new(self.id, at(hour), source) };
        let better_title = self.better_title.as_ref().filter(|_| hour - self.born >= RETITLED_AT_HOUR);
        observation.set_text(Some(better_title.unwrap_or(&self.title)), Some(DESCRIPTION));
        observation
    }
}
