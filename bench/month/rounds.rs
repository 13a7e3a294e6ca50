//! Generates what a poller at its full quota hands on: 500,000 readings a day, of the same 20,000 videos.
//!
//! Each round reads a chart with its texts, and the counts of the other videos in turn. Their texts come about once a day.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use tubeflow_events::internal::{Batch, ChartPosition, DeclaredLanguage, Fact, Observation, Profile, Reading};
use tubeflow_events::{Category, Count, Counts, Language, Rank, SourceId, Tags, Time, VideoId};

pub const VIDEOS: i64 = 20_000;
pub const ROUNDS_A_DAY: i64 = 96;
/// Of a video, on average.
const READINGS_A_DAY: i64 = 25;
const VIDEOS_FOR_EACH_ON_CHART: i64 = 100;
const READINGS_FOR_EACH_TEXT: i64 = 24;
const CATEGORIES: [&str; 5] = ["Music", "Gaming", "Sports", "Entertainment", "Comedy"];

pub struct Rounds {
    start: Time,
    /// Each with all of its texts, and its views an hour.
    videos: Vec<(Observation, f64)>,
}

impl Rounds {
    pub fn of(videos: i64, start: Time) -> Self {
        let mut chance = ChaCha8Rng::seed_from_u64(1);
        Self { start, videos: (0..videos).map(|number| video(number, videos / 5, start, &mut chance)).collect() }
    }

    pub fn readings_in_each(&self) -> i64 {
        self.videos.len() as i64 * READINGS_A_DAY / ROUNDS_A_DAY + 1
    }

    pub fn batch(&self, round: i64, expires_at: Time) -> Batch {
        let (mut batch, mut chance) = (Batch::default(), ChaCha8Rng::seed_from_u64(round as u64));
        let (at, expires_at) = (self.start.plus(round * Time::DAY / ROUNDS_A_DAY), Some(expires_at));
        let charted = self.videos.len() as i64 / VIDEOS_FOR_EACH_ON_CHART;
        let (others, in_turn) = (self.videos.len() as i64 - charted, self.readings_in_each() - charted);
        let turns = (round * in_turn..(round + 1) * in_turn).map(|turn| {
            (charted + turn % others, (turn / others + turn % others) % READINGS_FOR_EACH_TEXT == 0 || turn < others)
        });
        for (number, has_texts) in (0..charted).map(|number| (number, true)).chain(turns) {
            let (whole, speed) = &self.videos[number as usize];
            let Observation { video, source, profile: Profile { published_at, length_seconds, .. }, .. } = *whole;
            let mut observation = if has_texts {
                let language = Language::new("en").unwrap();
                batch.facts.push(Fact::Language(DeclaredLanguage { video, at, source, language, expires_at }));
                whole.clone()
            } else {
                let profile = Profile { published_at, length_seconds, ..Profile::default() };
                Observation { profile, ..Observation::new(video, at, source) }
            };
            let (region, on_chart) = ("US".parse().unwrap(), number < charted);
            if on_chart {
                let (category, rank) = (Category::ALL, Rank::new(number + 1).unwrap());
                let position = ChartPosition { video, at, source, region, category, rank, expires_at };
                batch.facts.push(Fact::Position(position));
            }
            // The noise reorders the trending lists. It is less than one round's gain, so views never fall.
            let hours = at.seconds_since(published_at.unwrap()) as f64 / 3600.0 + chance.random_range(0.0..0.2);
            observation.reading = Some(Reading::exact(region, counts((speed * hours) as i64), on_chart));
            (observation.at, observation.expires_at) = (at, expires_at);
            batch.facts.push(observation.into());
        }
        batch.accepted = self.readings_in_each() as u64;
        batch
    }
}

fn counts(views: i64) -> Counts {
    let (likes, comments) = (Count::new(views / 30), Count::new(views / 400));
    Counts { views: Count::new(views).unwrap(), likes, comments, dislikes: None, rating: None, ratings: None }
}

fn video(number: i64, channels: i64, start: Time, chance: &mut ChaCha8Rng) -> (Observation, f64) {
    let channel = chance.random_range(0..channels);
    let profile = Profile {
        category: Category::new(CATEGORIES[channel as usize % CATEGORIES.len()]),
        channel: Some(format!("Channel {channel}").into()),
        channel_id: Some(format!("UC{channel:022}").into()),
        published_at: Some(start.plus(-chance.random_range(Time::HOUR..20 * Time::DAY))),
        length_seconds: Count::new(chance.random_range(20..1800)),
        tags: Tags::new(text(12, chance).split(' ')),
        ..Profile::default()
    };
    let id = VideoId::parse(format!("month{number:06}")).unwrap();
    let mut observation = Observation { profile, ..Observation::new(id, start, SourceId::of("month")) };
    observation.set_text(Some(&text(8, chance)), Some(&text(150, chance)));
    (observation, 10f64.powf(chance.random_range(1.0..4.5)))
}

/// Made-up words, of which a few are common and most are rare.
fn text(words: usize, chance: &mut ChaCha8Rng) -> String {
    let letter = |digit: u8| char::from(b"aneristolu"[usize::from(digit - b'0')]);
    let word = |_| String::from_iter(format!("{:04.0}", 10f64.powf(chance.random_range(0.0..5.3))).bytes().map(letter));
    Vec::from_iter((0..words).map(word)).join(" ")
}
