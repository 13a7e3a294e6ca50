//! Random series of epochs. When a test fails, proptest drops epochs, facts and parts of facts for as long as it still
//! fails, and prints what is left.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use tubeflow_events::Time;
use tubeflow_events::internal::{Fact, Observation, Profile};
use tubeflow_stream_processor::Setup;

use crate::run::Run;
use crate::world::World;

#[derive(Clone, Debug)]
pub struct Epoch {
    pub added: Vec<Observation>,
    added_beside: Vec<Fact>,
    then: Then,
}

/// What an epoch does after it has added its facts.
#[derive(Clone, Debug)]
enum Then {
    Nothing,
    /// Of each hundred facts, this many go.
    Remove {
        percent: usize,
    },
    RemoveNewestDay,
    RepeatSome,
}

fn facts(world: World, most: usize) -> impl Strategy<Value = Vec<Observation>> {
    // A shrunk `true` is `false`, which leaves that part out.
    let fact = (any::<u64>().no_shrink(), [prop::bool::weighted(1.0); 4]).prop_map(
        move |(seed, [profile, reading, links, words])| {
            let whole = world.fact(&mut ChaCha8Rng::seed_from_u64(seed));
            Observation {
                profile: if profile { whole.profile } else { Profile::default() },
                reading: whole.reading.filter(|_| reading),
                related: whole.related.filter(|_| links),
                mentioned: whole.mentioned.filter(|_| links),
                wording: whole.wording.filter(|_| words),
                ..whole
            }
        },
    );
    vec(fact, 0..most)
}

pub fn epochs(world: World, most_epochs: usize, most_facts: usize) -> impl Strategy<Value = Vec<Epoch>> {
    let then = prop_oneof![
        1 => Just(Then::Nothing),
        4 => Just(Then::Remove { percent: 5 }),
        1 => Just(Then::Remove { percent: 70 }),
        1 => Just(Then::RemoveNewestDay),
        1 => Just(Then::RepeatSome),
    ];
    let other_fact =
        any::<u64>().no_shrink().prop_map(move |seed| world.other_fact(&mut ChaCha8Rng::seed_from_u64(seed)));
    let epoch = (facts(world, most_facts), vec(other_fact, 0..most_facts), then);
    vec(epoch.prop_map(|(added, added_beside, then)| Epoch { added, added_beside, then }), 1..=most_epochs)
}

/// Checks every table against its batch twin after each epoch.
pub fn play(setup: Setup, epochs: &[Epoch]) -> Run {
    let mut run = Run::new(setup);
    for (number, Epoch { added, added_beside, then }) in epochs.iter().enumerate() {
        run.add(added.clone());
        run.add_other_facts(added_beside.clone());
        match *then {
            Then::Nothing => {}
            Then::Remove { percent } => {
                let mut positions = number..;
                let mut is_gone = || positions.next().is_some_and(|position| position * 37 % 100 < percent);
                run.remove(|_| is_gone());
                run.remove_other_facts(|_| is_gone());
            }
            Then::RemoveNewestDay => {
                let newest = run.facts.iter().map(|fact| fact.at).max();
                run.remove(|fact| Some(fact.at.plus(Time::DAY)) > newest);
                run.remove_other_facts(|fact| Some(fact.at().plus(Time::DAY)) > newest);
            }
            Then::RepeatSome => {
                run.add(run.facts.iter().take(3).cloned().collect());
                run.add_other_facts(run.other_facts.iter().take(3).cloned().collect());
            }
        }
        run.close_and_check(&format!("epoch {number}, {setup:?}"));
    }
    run
}

/// Runs `test` on this many values. They are the same each time, unless `PROPTEST_RNG_SEED` gives another seed.
pub fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let given = Config::default();
    let rng_seed = if given.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { given.rng_seed };
    let config = Config {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 100_000,
        max_shrink_time: 30_000,
        ..given
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
