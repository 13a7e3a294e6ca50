//! Made-up events, which many channels take up for a day or two.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::pick;

/// The category, what titles call it, and its tags.
const STORIES: [(&str, &str, [&str; 2]); 10] = [
    ("Science & Technology", "Comet Velara", ["comet velara", "night sky"]),
    ("Gaming", "Lantern Keep 2", ["lantern keep", "launch"]),
    ("Sports", "Harbour Derby", ["harbour derby", "extra time"]),
    ("Music", "Paper Tigers reunion", ["paper tigers", "reunion tour"]),
    ("Pets & Animals", "Runaway alpaca", ["alpaca", "city chase"]),
    ("Howto & Style", "Cloud noodles", ["cloud noodles", "food craze"]),
    ("Science & Technology", "Mount Orvane eruption", ["orvane", "volcano"]),
    ("Comedy", "Backwards walking challenge", ["backwards challenge", "dare"]),
    ("Gaming", "Tiny Harvest update", ["tiny harvest", "patch notes"]),
    ("Sports", "Desert ultra record", ["desert ultra", "world record"]),
];
const ANGLES: [&str; 6] =
    ["what we know", "first reaction", "up close", "the whole story", "nobody saw this coming", "as it happened"];
/// Topics need a week of history, so the first story waits for that.
const FIRST_HOUR: i64 = 8 * 24;
const HOURS_APART: usize = 36;
/// A story's share of the new videos starts at this, and halves in each half-life.
const FIRST_SHARE: f64 = 0.4;
const HALF_LIFE_HOURS: f64 = 10.0;

/// One channel's video about a story.
pub struct Take {
    pub category: &'static str,
    pub title: String,
    pub tags: [&'static str; 2],
}

/// `None` if the video that is born at this hour is about no story.
pub fn take(hour: i64, random: &mut ChaCha8Rng) -> Option<Take> {
    let since_first = usize::try_from(hour - FIRST_HOUR).ok()?;
    let (number, age) = (since_first / HOURS_APART, since_first % HOURS_APART);
    let (category, name, tags) = STORIES[number % STORIES.len()];
    let is_taken_up = random.random_bool(FIRST_SHARE * 0.5f64.powf(age as f64 / HALF_LIFE_HOURS));
    is_taken_up.then(|| Take { category, title: format!("{name} | {}", pick(&ANGLES, random)), tags })
}
