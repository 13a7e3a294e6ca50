//! The poller lives through a day and a half on a fake clock.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::json;
use tubeflow_events::{Batch, Observation, Stop, Time, wire};
use tubeflow_producer::poll::{Clock, Limits, Poller, SearchOptions, Targets};
use tubeflow_producer::{Event, Outlet};

use super::numbered;
use crate::harness::youtube::{KEY, Reply, Request, YouTube, error, page, video};
use crate::harness::{User, assert_same};

/// Midnight in California.
const START: Time = Time(1_751_353_200);
const LIMITS: Limits = Limits { units: 400, searches: 10 };
/// The hour at which someone else has used up the key's units.
const EXHAUSTED_HOUR: i64 = 21;

struct FakeClock {
    now: Arc<AtomicI64>,
    until: Time,
}

impl Clock for FakeClock {
    fn now(&self) -> Time {
        Time(self.now.load(Ordering::SeqCst))
    }

    fn sleep(&self, duration: Duration, stop: &Stop) {
        self.now.fetch_add(duration.as_secs_f64().ceil() as i64, Ordering::SeqCst);
        if self.now() >= self.until {
            stop.request();
        }
    }
}

#[derive(Default)]
struct Gathered(RefCell<Vec<Observation>>);

impl Outlet for Gathered {
    fn deliver(&self, batch: Batch) {
        assert_eq!(batch.rejects, []);
        self.0.borrow_mut().extend(batch.observations);
    }

    fn report(&self, event: Event) {
        assert!(!matches!(event, Event::Failure(_)) && !format!("{event:?}").contains(KEY), "{event:?}");
    }
}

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
fn a_day_of_polling_stays_within_quota_survives_errors_and_a_restart_and_measures_speeds() {
    let (now, calls) = (Arc::new(AtomicI64::new(START.0)), Arc::new(Mutex::new(Vec::new())));
    let (clock, log) = (now.clone(), calls.clone());
    let youtube = YouTube::serve(move |request| {
        let (seconds, mut log) = (clock.load(Ordering::SeqCst) - START.0, log.lock().unwrap());
        log.push((seconds / 3600, request.resource == "search"));
        answer(request, seconds, log.len())
    });
    let (user, gathered) = (User::new(), Gathered::default());
    let targets = Targets {
        charts: vec!["US".parse().unwrap()],
        chart_categories: Vec::new(),
        searches: vec!["cats".into()],
        search: SearchOptions::default(),
        channels: Vec::new(),
        videos: Vec::new(),
        follow_links: false,
        region: None,
        pages: 2,
    };
    let poller = Poller {
        api_url: youtube.url.clone(),
        key: KEY.into(),
        targets,
        every: 300,
        once: false,
        // So that, on the real clock, what is read in the first twelve hours has expired.
        keep_seconds: Time::now().seconds_since(START.plus(12 * Time::HOUR)),
        limits: LIMITS,
        timeout: Duration::from_secs(60),
        state_dir: user.path("poll"),
    };
    for hours in [10, 36] {
        let clock = FakeClock { now: now.clone(), until: START.plus(hours * Time::HOUR) };
        poller.run(&clock, &gathered, &Stop::default()).unwrap();
    }

    let calls = calls.lock().unwrap();
    assert_eq!(calls.len(), youtube.requests().len());
    let count = |hours: std::ops::Range<i64>, search| {
        calls.iter().filter(|call| hours.contains(&call.0) && call.1 == search).count()
    };
    assert!(count(0..24, false) <= LIMITS.units as usize && count(0..24, true) <= LIMITS.searches as usize);
    assert!(count(24..36, false) <= LIMITS.units as usize * 6 / 10, "the quota is spread over the day");
    assert_eq!(count(EXHAUSTED_HOUR..24, false), 1, "it waits for the reset");
    assert!((0..36).filter(|hour| !(EXHAUSTED_HOUR..24).contains(hour)).all(|hour| count(hour..hour + 1, false) > 0));

    let mut observations = gathered.0.take();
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
