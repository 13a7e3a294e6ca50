//! Seeded damage to patterns and conditions: each is refused with its column, or can be searched for.
//!
//! `TUBEFLOW_FUZZ` sets the number of inputs.

use std::ops::ControlFlow;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use tubeflow_events::VideoId;
use tubeflow_pattern::{Filter, Matcher, Pattern, Type};

const PATTERN: &str = "( u : user ) -> ( a ) -> ( b : video ) , ( b ) <- ( c )";
const CONDITION: &str = "not ( a . views >= -1.5 or u . name ilike '%é_' ) and b . at between '2024-06-03' and c . at or a . views in ( 1 , 2 ) and b . channel is not null";
const COLUMNS: [(&str, Type); 3] = [("views", Type::Number), ("at", Type::Time), ("channel", Type::Text)];

fn damaged(text: &str, random: &mut ChaCha8Rng) -> String {
    let mut words: Vec<_> = text.split(' ').collect();
    let spare = [&words[..], &["'", "\"", "é", "-", "1e999", "1.", "\u{1b}", "", "d"]].concat();
    for _ in 0..random.random_range(0..3) {
        let at = random.random_range(0..words.len());
        words.splice(at..at + random.random_range(0..2), [*spare.choose(random).unwrap()]);
    }
    words.join(if random.random_bool(0.2) { "" } else { " " })
}

#[test]
fn a_damaged_pattern_is_refused_with_its_column_or_searched_for() {
    let rounds = std::env::var("TUBEFLOW_FUZZ").map_or(50_000, |rounds| rounds.parse().unwrap());
    let (mut random, mut searched) = (ChaCha8Rng::seed_from_u64(rounds), 0);
    for _ in 0..rounds {
        let (pattern, condition) = (damaged(PATTERN, &mut random), damaged(CONDITION, &mut random));
        match Pattern::parse(&pattern).and_then(|pattern| Ok((Filter::parse(&condition, &pattern, &COLUMNS)?, pattern)))
        {
            Err(error) => {
                assert!(error.message().contains("at column") && !error.to_string().contains('\u{1b}'), "{error}")
            }
            Ok((filter, pattern)) => {
                let cells: Vec<_> =
                    filter.columns().map(|column| Some(["1", "2024-06-04T00:00:00Z", "Ann"][column])).collect();
                let mut matcher = Matcher::new(pattern, filter);
                for video in ["aaaaaaaaaaa", "bbbbbbbbbbb", "ddddddddddd"] {
                    matcher.add(VideoId::parse(video).unwrap(), "ccccccccccc eeeeeeeeeee", Some("Ann"), &cells);
                }
                let mut distinct = |names: &[&str]| {
                    assert!(names.iter().enumerate().all(|(at, name)| !names[..at].contains(name)));
                    ControlFlow::Continue(())
                };
                assert!(matcher.search(true, &|| true, &mut distinct).is_continue());
                searched += 1;
            }
        }
    }
    assert!(searched > rounds / 20);
}
