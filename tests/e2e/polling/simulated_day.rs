//! The poller lives through two days and a half on a fake clock.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use serde_json::json;
use tubeflow_events::{Batch, Observation, Time, wire};
use tubeflow_producer::poll::Limits;

use super::numbered;
use super::simulation::{START, Simulation};
use crate::harness::youtube::{Reply, Request, STATS, error, page, stats, video};
use crate::harness::{User, assert_same};

const LIMITS: Limits = Limits { units: 400, searches: 10 };
/// The hour at which someone else has used up the key's units.
const EXHAUSTED_HOUR: i64 = 21;
const BUCKETS: [&str; 3] = ["videos", "search", STATS];

/// Even videos gain two views a second, and odd ones none. The chart moves on by ten videos every six hours.
fn answer(request: &Request, seconds: i64, calls: usize) -> Reply {
    let by_id = |id: &str| video(id, 100 + seconds * if id.ends_with(['0', '2', '4', '6', '8']) { 2 } else { 0 }, "");
    let first = seconds as usize / (6 * 3600) * 10;
    match &request.resource[..] {
        "videos" if (EXHAUSTED_HOUR..24).contains(&(seconds / 3600)) => error(403, "quotaExceeded"),
        _ if calls % 17 == 5 => error(500, "backendError"),
        _ if calls % 41 == 7 => error(429, "rateLimitExceeded"),
        "search" => page(request, (500..560).map(|number| json!({"id": {"videoId": numbered(number)}})).collect()),
        _ if request.get("chart").is_some() => {
            page(request, (first..first + 60).map(|number| by_id(&numbered(number))).collect())
        }
        STATS => stats(request.ids().map(by_id)),
        _ => page(request, request.ids().map(by_id).collect()),
    }
}

fn messages(observations: Vec<Observation>) -> Vec<u8> {
    wire::encode(&Batch { observations, ..Batch::default() })
        .flat_map(|message| [message.payload, b"\n".into()])
        .flatten()
        .collect()
}

#[test]
fn a_day_of_polling_stays_within_quota_and_plan_survives_errors_and_a_restart_and_measures_speeds() {
    let calls = Arc::new(Mutex::new(Vec::new()));
    let log = calls.clone();
    let mut simulation = Simulation::new(move |request, seconds| {
        let mut log = log.lock().unwrap();
        log.push((seconds / 3600, request.resource.clone()));
        answer(request, seconds, log.len())
    });
    let poller = &mut simulation.poller;
    (poller.targets.charts, poller.targets.searches) = (vec!["US".parse().unwrap()], vec!["cats".into()]);
    (poller.every, poller.limits) = (300, LIMITS);
    // So that, on the real clock, what is read in the first twelve hours has expired.
    poller.keep_seconds = Time::now().seconds_since(START.plus(12 * Time::HOUR));
    simulation.run_until(10);
    simulation.run_until(36);
    let (planned, mut observations) = (simulation.planned(), simulation.observations.take());
    simulation.run_until(60);
    let Simulation { user, youtube, poller, .. } = simulation;

    let calls = calls.lock().unwrap();
    assert_eq!(calls.len(), youtube.requests().len());
    let count = |hours: std::ops::Range<i64>, resource| {
        calls.iter().filter(|call| hours.contains(&call.0) && call.1 == resource).count()
    };
    assert!(count(0..24, "videos") <= LIMITS.units as usize && count(0..24, "search") <= LIMITS.searches as usize);
    assert!(count(24..36, "videos") <= LIMITS.units as usize * 6 / 10, "the quota is spread over the day");
    assert_eq!(count(EXHAUSTED_HOUR..24, "videos"), 1, "it waits for the reset");
    assert!(
        (0..36).filter(|hour| !(EXHAUSTED_HOUR..24).contains(hour)).all(|hour| count(hour..hour + 1, "videos") > 0)
    );
    let spent = BUCKETS.map(|resource| count(36..60, resource) as f64);
    assert!(
        spent.iter().zip(planned).all(|(spent, planned)| (planned - spent).abs() <= spent / 10.0),
        "{planned:?} {spent:?}"
    );

    let mut reads = BTreeMap::new();
    for observation in observations.iter().filter(|observation| observation.fact.at > START.plus(11 * Time::HOUR)) {
        *reads.entry(observation.fact.video.to_string()).or_insert(0) += 1;
    }
    // These two left the chart before the restart.
    assert!(reads[&numbered(0)] > 4 * reads[&numbered(1)], "{reads:?}");

    // Leaves out the hour that would expire while the test runs.
    observations.retain(|observation| {
        !(0..Time::HOUR).contains(&observation.fact.at.seconds_since(START.plus(12 * Time::HOUR)))
    });
    let remaining: Vec<_> =
        observations.iter().filter(|observation| observation.expires_at > Some(Time::now())).cloned().collect();
    assert!(remaining.len() > 1000 && observations.len() > remaining.len() + 1000);
    let (fresh, lasting) = (User::new(), |observation| Observation { expires_at: None, ..observation });
    fresh.replay(&[fresh.write("rest.jsonl", messages(remaining.into_iter().map(lasting).collect()))]);
    // Loaded to last, and then given their true expiry, so that they count before they expire.
    user.replay(&[user.write("all.jsonl", messages(observations.into_iter().map(lasting).collect()))]);
    user.sql(&format!(
        "update facts.observations set expires_at = observed_at + interval '{} seconds'",
        poller.keep_seconds
    ));
    user.replay(&[user.write("nothing.txt", "")]);
    assert_same(&user.results(), &fresh.results(), "after expiry");
    let leaders = user.sql("select distinct region, basis, views_per_hour from trending where rank <= 25 order by 1");
    assert_eq!(leaders, "US|measured|7200\nZZ|measured|7200");
}
