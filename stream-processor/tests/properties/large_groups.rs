//! Groups that are far larger than what an operator keeps at hand.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use tubeflow_events::internal::{Observation, Profile, Reading};
use tubeflow_events::{Count, Counts, Links, Region, Settings, SourceId, Time};
use tubeflow_stream_processor::Setup;
use tubeflow_stream_processor::internal::MOST_WAITING;

use crate::run::Run;
use crate::world::{World, id};
use crate::{SETTINGS, SMALL, setup};

fn linking(video: usize, targets: impl IntoIterator<Item = usize>) -> Observation {
    Observation {
        related: Some(Links::new(id(video), targets.into_iter().map(id).collect())),
        ..Observation::new(id(video), Time(0), SourceId(0))
    }
}

fn reading(video: usize, at: i64, views: usize) -> Observation {
    let views = Count::new(views as i64).unwrap();
    let counts = Counts { views, likes: None, comments: None, dislikes: None, rating: None, ratings: None };
    Observation {
        profile: Profile { channel: Some("Ann".into()), ..Profile::default() },
        reading: Some(Reading::exact(Region::UNKNOWN, counts, false)),
        ..Observation::new(id(video), Time(at), SourceId(0))
    }
}

#[test]
fn the_leaders_are_found_again_when_all_of_them_go() {
    let mut run = Run::new(setup(1));
    // Short lists pass on much to each target, and long lists little.
    run.add((0..4000).map(|video| linking(video, 10_000 + 2 * video..10_002 + 2 * video)).collect());
    run.add((4000..4100).map(|video| linking(video, 100 * video..100 * video + video - 3990)).collect());
    run.close_and_check("before");
    run.remove(|fact| fact.related.as_ref().is_some_and(|links| links.len() == 2));
    run.close_and_check("after");
}

#[test]
fn rankings_are_filled_again_when_nearly_all_of_their_entries_go() {
    for workers in [1, 3] {
        let mut random = ChaCha8Rng::seed_from_u64(4);
        let mut run = Run::new(Setup::new(Settings { top: 30, ..SETTINGS }, workers));
        let world = World { videos: 40_000, targets: 40_000, most_links: 3, ..SMALL };
        let crowded = |number: usize| {
            let mut fact = Observation { at: Time(1_800_000_000), ..world.fact(&mut random) };
            fact.profile.channel_id = Some(format!("UC{}", number / 2).into());
            fact
        };
        run.add((0..30_000).map(crowded).collect());
        run.close_and_check("before");
        run.remove(|_| random.random_bool(0.96));
        run.close_and_check("after");
    }
}

/// The links that went are still in the target's chain when it gains links of its own, and that chain is read.
#[test]
fn a_much_linked_video_loses_a_few_in_links_and_then_gains_and_loses_its_own() {
    let mut run = Run::new(setup(2));
    run.add((1..500).map(|video| linking(video, [0, video / 2])).collect());
    run.close_and_check("at first");
    for gone in [7, 400] {
        run.remove(|fact| fact.video == id(gone));
        run.add(vec![linking(1000 + gone, [0])]);
        run.close_and_check("with other in-links");
    }
    run.add(vec![linking(0, [9, 7])]);
    run.close_and_check("with links");
    run.remove(|fact| fact.video == id(0));
    run.close_and_check("without links");
}

#[test]
fn a_reading_that_moves_a_large_channels_median_rewrites_few_rows() {
    let mut run = Run::new(setup(2));
    run.add((0..5000).map(|video| reading(video, 0, video.pow(4))).collect());
    run.close_and_check("before");
    let median = run.tables["channel_medians"].clone();
    run.add(vec![reading(0, 1, 3000usize.pow(4))]);
    assert!(run.close() < 30);
    assert!(run.tables["outliers"].len() > 1000 && run.tables["channel_medians"] != median);
    run.close_and_check("after");
}

/// Such an epoch changes the histories while it is still open. Many readings share a time, so they displace each other.
#[test]
fn a_long_epoch_changes_histories_that_exist() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut readings = |videos: usize, count: usize| {
        let mut below = |end| random.random_range(0..end);
        Vec::from_iter((0..count).map(|_| reading(below(videos), below(500) as i64 * Time::HOUR, below(1000))))
    };
    let mut run = Run::new(setup(1));
    run.add(readings(100, 20_000));
    run.close_and_check("before");
    run.add(readings(90, MOST_WAITING));
    run.remove(|fact| fact.at < Time(100 * Time::HOUR) || fact.video == id(95));
    run.add(readings(50, 5000));
    run.close_and_check("after");
}
