//! Channels with long runs of uploads, whose readings lie on and around the edges of each age.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use tubeflow_events::internal::{Observation, Profile, Reading};
use tubeflow_events::{Cell, Count, Counts, SourceId, Time};

use crate::run::Run;
use crate::setup;
use crate::world::{START, id};

const VIDEOS: usize = 120;

/// Now and then it moves its video to another channel, format or time of publication.
fn reading(random: &mut ChaCha8Rng) -> Observation {
    let number = random.random_range(0..VIDEOS);
    let variant = if random.random_bool(0.1) { random.random_range(0..VIDEOS) } else { number };
    let published = START.plus((variant / 3) as i64 * Time::HOUR);
    let age = [1, 3, 24, 48, 672].choose(random).unwrap() * Time::HOUR;
    let at = published.plus(age * [0, 2, 3, 4, 5, 7, 8, 9].choose(random).unwrap() / 4 + random.random_range(-1..=1));
    let views = Count::new(random.random_range(0..1000)).unwrap();
    let counts = Counts { views, likes: None, comments: None, dislikes: None, rating: None, ratings: None };
    let region = ["US", "GB", "ZZ"].choose(random).unwrap().parse().unwrap();
    let profile = Profile {
        channel: [None, Some("Bo")].get(variant % 7).unwrap_or(&Some("Ann")).map(Into::into),
        published_at: Some(published),
        length_seconds: Count::new(if variant % 5 == 0 { 30 } else { 600 }),
        ..Profile::default()
    };
    let reading = Some(Reading::exact(region, counts, false));
    Observation { profile, reading, ..Observation::new(id(number), at, SourceId(0)) }
}

#[test]
fn growth_follows_readings_that_come_and_go_in_any_order() {
    for workers in [1, 3] {
        let (mut run, mut random) = (Run::new(setup(workers)), ChaCha8Rng::seed_from_u64(workers as u64));
        for (epoch, readings) in [1500, 1, 1, 5, 40].repeat(4).into_iter().enumerate() {
            run.add((0..readings).map(|_| reading(&mut random)).collect());
            let share = readings as f64 / 3.0 / run.facts.len() as f64;
            run.remove(|_| random.random_bool(share));
            run.close_and_check(&format!("epoch {epoch}"));
        }
        let with_usual_views = run.tables["growth"].values().filter(|row| !row.contains(&Cell::Null));
        assert!(with_usual_views.count() > 500);
    }
}
