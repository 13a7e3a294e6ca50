//! Random facts from few enough values that ties, edges and replacements are common.

use std::sync::Arc;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use tubeflow_events::internal::{
    Absence, ChannelReading, ChartPosition, DeclaredLanguage, Fact, Observation, Profile, Reading, StatedFormat,
    TitleTraits, Wording, Words,
};
use tubeflow_events::{
    Category, Count, Counts, Language, Links, Rank, Rating, SourceId, Tags, Terms, Time, VideoFormat, VideoId,
};

pub const START: Time = Time(1_700_006_400);

#[derive(Clone, Copy)]
pub struct World {
    pub videos: usize,
    pub targets: usize,
    pub most_links: usize,
    pub days: i64,
    /// Every fact has the same descriptive fields, so none changes all that is derived of its video.
    pub is_profile_fixed: bool,
    /// Many channels publish on each day, and some of their terms belong to that day.
    pub has_stories: bool,
}

pub fn id(number: usize) -> VideoId {
    VideoId::parse(format!("{number:011}")).unwrap()
}

fn pick<T: Copy>(random: &mut ChaCha8Rng, values: &[T]) -> T {
    *values.choose(random).unwrap()
}

fn maybe<T>(random: &mut ChaCha8Rng, value: impl FnOnce(&mut ChaCha8Rng) -> Option<T>) -> Option<T> {
    if random.random_bool(0.7) { value(random) } else { None }
}

fn count(random: &mut ChaCha8Rng) -> Option<Count> {
    let edge = pick(random, &[0, 1, 120, 300, 600, 1000, 1200, 10_000, 100_000, 1_000_000, 10_000_000, i64::MAX - 1]);
    let number = random.random_range(0..5000);
    Count::new(pick(random, &[edge, edge + 1, number]))
}

impl World {
    pub fn fact(self, random: &mut ChaCha8Rng) -> Observation {
        let video = id(random.random_range(0..self.videos));
        let links = |random: &mut ChaCha8Rng| {
            let length = random.random_range(0..=self.most_links);
            let mut target = || {
                let reach = pick(random, &[self.videos, self.targets]);
                id(random.random_range(0..reach))
            };
            Some(Links::new(video, (0..length).map(|_| target()).collect()))
        };
        let at = self.time(random);
        if self.has_stories {
            return self.upload(video, at, random);
        }
        Observation {
            profile: if self.is_profile_fixed {
                Profile { published_at: Some(START), ..Profile::default() }
            } else {
                profile(random)
            },
            reading: maybe(random, reading),
            related: maybe(random, links),
            mentioned: maybe(random, |random| maybe(random, links)),
            wording: maybe(random, wording),
            ..Observation::new(video, at, SourceId(random.random_range(0..3)))
        }
    }

    /// A video's day follows from its id, and its channel and its terms may change with each fact.
    fn upload(self, video: VideoId, at: Time, random: &mut ChaCha8Rng) -> Observation {
        let day = video.to_text().parse::<i64>().unwrap() % self.days;
        let channel = format!(
            "{}{}",
            pick(random, &["Lumen ", "Canal 1", ""]),
            pick(random, &Vec::from_iter("abcdefghijkl23".chars()))
        );
        let story = day - pick(random, &[0, 0, 0, 0, 1, 2, 9]);
        let names = [
            format!("s{story}"),
            format!("s{story} live"),
            format!("ś{story}live"),
            format!("t{story}"),
            format!("u{story} v"),
        ];
        let (chance, rare) = (pick(random, &[0.0, 0.3, 0.8]), format!("w{}", random.random_range(0..30)));
        let terms = names.into_iter().filter(|_| random.random_bool(chance)).chain(["common".into(), rare]).collect();
        let hidden = pick(random, &['s', 't', 'x']);
        let terms = Some(Terms::new(&terms, |term| !term.starts_with(hidden)));
        let traits = TitleTraits { characters: 1, words: 1, terms, ..TitleTraits::default() };
        let profile = Profile {
            channel: random.random_bool(0.95).then(|| channel.into()),
            published_at: Some(START.plus(day * Time::DAY + pick(random, &[0, Time::DAY - 1]))),
            ..Profile::default()
        };
        let wording = Some(Arc::new(Wording { title: Some(("x".into(), Arc::new(traits))), description: None }));
        Observation { profile, reading: reading(random), wording, ..Observation::new(video, at, SourceId(0)) }
    }

    pub fn other_fact(self, random: &mut ChaCha8Rng) -> Fact {
        let (video, at) = (id(random.random_range(0..self.videos)), self.time(random));
        let (source, expires_at) = (SourceId(random.random_range(0..3)), None);
        if random.random_bool(0.2) {
            let language = Language::new(pick(random, &["en", "en", "de", "ja"])).unwrap();
            return Fact::Language(DeclaredLanguage { video, at, source, language, expires_at });
        }
        if random.random_bool(0.15) {
            let format = pick(random, &[VideoFormat::Short, VideoFormat::Video, VideoFormat::Live]);
            return Fact::Format(StatedFormat { video, at, source, format, expires_at });
        }
        if random.random_bool(0.15) {
            return Absence { video, at, source, expires_at }.into();
        }
        if random.random_bool(0.15) {
            let Profile { channel_id, channel, .. } = profile(random);
            let [subscribers, views, videos] = [(); 3].map(|()| maybe(random, count));
            return ChannelReading { channel_id, channel, at, source, subscribers, views, videos, expires_at }.into();
        }
        let regions = ["US", "GB", "JP", "DE", "FR", "BR", "IN", "MX", "KR", "EG", "ZA", "TH"];
        let region = pick(random, &regions).parse().unwrap();
        let category = pick(random, &[Category::ALL, Category::ALL, Category::new("Music").unwrap()]);
        let rank = Rank::new(random.random_range(1..6)).unwrap();
        Fact::Position(ChartPosition { video, at, source, region, category, rank, expires_at })
    }

    fn time(self, random: &mut ChaCha8Rng) -> Time {
        let day = random.random_range(0..self.days);
        START.plus(day * Time::DAY + pick(random, &[0, 1, 3599, 3600, 7200, Time::DAY - 1]))
    }
}

fn profile(random: &mut ChaCha8Rng) -> Profile {
    Profile {
        category: maybe(random, |random| Category::new(pick(random, &["Music", "Music", "Sports", "Comedy"]))),
        channel: maybe(random, |random| Some(pick(random, &["Ann", "Bo", "Cy", "Di", "Ed"]).into())),
        channel_id: maybe(random, |random| pick(random, &[None, None, None, Some("UC1"), Some("UC2")]).map(Into::into)),
        published_at: maybe(random, publication_time),
        rough_published_at: maybe(random, publication_time),
        starts_at: publication_time(random).filter(|_| random.random_bool(0.05)),
        length_seconds: maybe(random, count),
        size_bytes: maybe(random, count),
        tags: Tags::new(["a", "b", "c", "d", "e", "é"].into_iter().filter(|_| random.random_bool(0.3))),
    }
}

/// Many are near the first readings, and many are bare days.
fn publication_time(random: &mut ChaCha8Rng) -> Option<Time> {
    let hours = [random.random_range(-400..60), random.random_range(-12..24), 24 * random.random_range(-2..3)];
    Some(START.plus(pick(random, &hours) * Time::HOUR))
}

fn wording(random: &mut ChaCha8Rng) -> Option<Arc<Wording>> {
    let words = |random: &mut ChaCha8Rng| {
        let word = |random: &mut ChaCha8Rng| {
            let vocabulary = pick(random, &[3, 4000]);
            format!("w{}", random.random_range(0..vocabulary))
        };
        let words: Vec<_> = (0..random.random_range(0..12)).map(|_| word(random)).collect();
        Some(Words::from_joined(&words.join(" ")))
    };
    let title = maybe(random, words).map(|keywords| {
        let terms = Terms::new(&keywords.iter().map(String::from).collect(), |term| term != "w1");
        let traits = TitleTraits {
            characters: random.random_range(1..100),
            words: random.random_range(0..5),
            has_digits: random.random(),
            language: pick(random, &[None, Some("en"), Some("ja")]).map(Into::into),
            sentiment: pick(random, &[None, Some(-9000), Some(-500), Some(-499), Some(0), Some(499), Some(500)]),
            keywords,
            terms: Some(terms),
        };
        (pick(random, &["x", "y"]).into(), Arc::new(traits))
    });
    Some(Arc::new(Wording { title, description: maybe(random, words) }))
}

fn reading(random: &mut ChaCha8Rng) -> Option<Reading> {
    let counts = Counts {
        views: if random.random_bool(0.15) { Count::new(0) } else { count(random) }?,
        likes: maybe(random, count),
        comments: maybe(random, count),
        dislikes: maybe(random, count),
        rating: maybe(random, |random| Rating::new(pick(random, &[0.0, 3.25, 4.5, 5.0]))),
        ratings: maybe(random, count),
    };
    let region = pick(random, &["US", "GB", "ZZ"]).parse().unwrap();
    let rounded_to = pick(random, &[None, None, None, Some(1000), Some(100_000)]).and_then(Count::new);
    Some(Reading { region, counts, on_chart: random.random(), rounded_to })
}
