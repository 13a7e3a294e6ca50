//! A poller on a fake clock, which lives through days in seconds.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use tubeflow_events::{Batch, Observation, Parcel, SideFact, Stop, Time};
use tubeflow_producer::poll::{Clock, Limits, Options, Poller, SearchOptions, Targets};
use tubeflow_producer::{Event, Outlet};

use crate::harness::User;
use crate::harness::youtube::{KEY, Reply, Request, YouTube};

/// Midnight in California.
pub const START: Time = Time(1_751_353_200);

pub struct Simulation {
    pub user: User,
    pub youtube: YouTube,
    /// At first it has no targets, and the usual settings.
    pub poller: Poller,
    pub observations: RefCell<Vec<Observation>>,
    pub side_facts: RefCell<Vec<SideFact>>,
    now: Arc<AtomicI64>,
}

impl Simulation {
    /// `answer` also gets the seconds since the start.
    pub fn new(mut answer: impl FnMut(&Request, i64) -> Reply + Send + 'static) -> Self {
        let (user, now) = (User::new(), Arc::new(AtomicI64::new(START.0)));
        let clock = now.clone();
        let youtube = YouTube::serve(move |request| answer(request, clock.load(Ordering::SeqCst) - START.0));
        let (charts, chart_categories, searches, channels, videos) = Default::default();
        let (search, follow_links, region, pages) = (SearchOptions::default(), false, None, 2);
        let poller = Poller {
            api_url: youtube.url.clone(),
            key: KEY.into(),
            targets: Targets {
                charts,
                chart_categories,
                searches,
                search,
                channels,
                videos,
                follow_links,
                region,
                pages,
            },
            every: 900,
            once: false,
            keep_seconds: 30 * Time::DAY,
            limits: Limits { units: 10_000, searches: 100 },
            timeout: Duration::from_secs(60),
            state_dir: user.path("poll"),
        };
        Self { user, youtube, poller, observations: RefCell::default(), side_facts: RefCell::default(), now }
    }

    /// Starts the poller, and stops it so many hours after `START`.
    pub fn run_until(&self, hours: i64) {
        self.poller.run(&self.clock(hours), self, &Stop::default()).unwrap();
    }

    /// The units, search calls and stats calls that it plans for a day.
    pub fn planned(&self) -> [f64; 3] {
        let plan = self.poller.plan(Options::default(), None, &self.clock(0)).unwrap();
        let line = plan.iter().find(|line| line.ends_with(" a day")).unwrap();
        Vec::from_iter(line.split(' ').filter_map(|word| word.parse().ok())).try_into().unwrap()
    }

    fn clock(&self, hours: i64) -> FakeClock {
        FakeClock { now: self.now.clone(), until: START.plus(hours * Time::HOUR) }
    }
}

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

impl Outlet for Simulation {
    fn deliver(&self, batch: Batch) {
        assert_eq!(batch.rejects, []);
        self.observations.borrow_mut().extend(batch.observations);
    }

    fn deliver_parcel(&self, parcel: Parcel) {
        self.side_facts.borrow_mut().extend(parcel.side_facts);
        self.deliver(parcel.batch);
    }

    fn report(&self, event: Event) {
        assert!(!matches!(event, Event::Failure(_)) && !format!("{event:?}").contains(KEY), "{event:?}");
    }
}
