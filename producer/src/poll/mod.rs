//! Follows charts, searches, channels and videos on the YouTube Data API.

mod api;
mod clock;
mod pages;
mod plan;
mod quota;
mod state;
mod targets;
mod tasks;
mod uploads;
mod watchlist;

use std::path::PathBuf;

use tubeflow_events::{Error, Result, SourceId, Stop, Time};

use api::{Api, Failure};
pub use clock::{Clock, WallClock};
use pages::PAGE;
use plan::Plan;
use quota::Bucket;
pub use quota::Limits;
use state::State;
use targets::Task;
pub use targets::{CHART_CATEGORIES, SearchOptions, Targets};
use tasks::Tasks;

use crate::outlet::Batcher;
use crate::{Event, Outlet};

/// How often, in seconds, the watched videos are looked through for those that are due.
const TICK: i64 = 60;
/// A task that failed is tried again after this many seconds, if its turn does not come sooner.
const RETRY_TASK: i64 = 300;
const POLICIES: &str = "https://developers.google.com/youtube/terms/developer-policies";

pub struct Poller {
    pub api_url: String,
    pub key: String,
    pub targets: Targets,
    /// Seconds between rounds, if the quota allows it.
    pub every: i64,
    pub once: bool,
    pub keep_seconds: i64,
    pub limits: Limits,
    pub timeout: std::time::Duration,
    /// Holds the day's spend and the watched videos.
    pub state_dir: PathBuf,
}

impl Poller {
    pub fn run(&self, clock: &dyn Clock, outlet: &dyn Outlet, stop: &Stop) -> Result<()> {
        let api = Api::new(self, clock, outlet, stop)?;
        let plan = Plan::new(self);
        let spent = [api.spent(Bucket::Units)?, api.spent(Bucket::Search)?];
        let mut state = State::load(self)?;
        state.watchlist.forget_old(clock.now(), self.keep_seconds);
        plan.describe(self, &state, spent).into_iter().for_each(|line| outlet.report(Event::Notice(line)));
        let days = self.keep_seconds as f64 / Time::DAY as f64;
        outlet.report(Event::Notice(format!(
            "polled data expires after {days} days (--keep-days); YouTube's policies allow 30: {POLICIES}"
        )));

        let name = format!("YouTube API, polled from {}", clock.now());
        let batcher = Batcher::new(outlet, SourceId::of(format!("{name} {}", std::process::id())), &name);
        let mut run = Run { poller: self, plan, clock, outlet, tasks: Tasks::new(self, &api, &batcher, &mut state) };
        let outcome = if self.once { run.once() } else { run.for_ever(&api, stop) };
        let saved = state.save(self);
        match outcome {
            Err(Failure::Fatal(error)) => Err(error),
            _ => saved,
        }
    }
}

struct Run<'a> {
    poller: &'a Poller,
    plan: Plan,
    clock: &'a dyn Clock,
    outlet: &'a dyn Outlet,
    tasks: Tasks<'a>,
}

impl Run<'_> {
    /// Does each task, and reads every watched video that no task has read.
    fn once(&mut self) -> Result<(), Failure> {
        let start = self.clock.now();
        for task in self.poller.targets.tasks() {
            let outcome = self.tasks.run(&task);
            self.give_up(&task.to_string(), outcome)?;
        }
        let unread = self.tasks.state.watchlist.unread_since(start);
        let outcome = self.tasks.read_again(&unread);
        self.give_up("the watched videos", outcome)
    }

    fn give_up(&self, what: &str, outcome: Result<(), Failure>) -> Result<(), Failure> {
        let failed = Error::new(format!("cannot read {what}"));
        let error = match outcome {
            Err(Failure::Exhausted(bucket)) => failed
                .because(format!("today's {} quota is spent", bucket.name()))
                .hint(format!("run it again after {}", quota::next_reset(self.clock.now()))),
            Err(Failure::Unreachable(cause)) => {
                return Err(Failure::Fatal(failed.because(cause).hint("check the network and --api-url")));
            }
            Err(Failure::Unavailable(cause)) => failed.because(cause).hint("run it again later"),
            other => return self.pass_over_missing(what, other),
        };
        self.outlet.report(Event::Failure(error));
        Ok(())
    }

    fn for_ever(&mut self, api: &Api, stop: &Stop) -> Result<(), Failure> {
        let tasks = self.poller.targets.tasks();
        let (mut allowance, mut last_tick, mut rereads_from) = (0.0, self.clock.now(), Time(0));
        while !stop.is_requested() {
            let mut wake = self.clock.now().plus(TICK.min(self.poller.every));
            for task in &tasks {
                wake = wake.min(self.run_if_due(task)?);
            }
            let now = self.clock.now();
            let spent = api.spent(Bucket::Units).map_err(Failure::Fatal)?;
            allowance = self.plan.allowance(allowance, spent, now, now.seconds_since(last_tick));
            last_tick = now;
            self.tasks.state.watchlist.forget_old(now, self.poller.keep_seconds);
            let due = self.tasks.state.watchlist.due(now, self.poller.every, allowance as usize * PAGE);
            if !due.is_empty() && now >= rereads_from {
                allowance -= due.len().div_ceil(PAGE) as f64;
                let outcome = self.tasks.read_again(&due);
                rereads_from = self.retry_time("the watched videos", outcome)?.unwrap_or(now);
                self.tasks.state.save(self.poller).map_err(Failure::Fatal)?;
            }
            self.clock.sleep_until(wake, stop);
        }
        Ok(())
    }

    /// Returns when the task is next due.
    fn run_if_due(&mut self, task: &Task) -> Result<Time, Failure> {
        let (name, start, interval) = (task.to_string(), self.clock.now(), self.plan.interval(task));
        let schedule = self.tasks.state.schedule.get(&name).copied().unwrap_or_default();
        let due = schedule.due(interval);
        if due > start {
            return Ok(due);
        }
        let outcome = self.tasks.run(task);
        let schedule = schedule.after(start, self.retry_time(&name, outcome)?);
        self.tasks.state.schedule.insert(name, schedule);
        self.tasks.state.save(self.poller).map_err(Failure::Fatal)?;
        Ok(schedule.due(interval))
    }

    /// When to try again, if that is needed.
    fn retry_time(&self, what: &str, outcome: Result<(), Failure>) -> Result<Option<Time>, Failure> {
        let now = self.clock.now();
        let (cause, retry) = match outcome {
            Err(Failure::Exhausted(bucket)) => {
                (format!("today's {} quota is spent", bucket.name()), quota::next_reset(now))
            }
            Err(Failure::Unreachable(cause) | Failure::Unavailable(cause)) => {
                (cause, now.plus(RETRY_TASK.min(self.plan.every)))
            }
            other => return self.pass_over_missing(what, other).map(|()| None),
        };
        self.outlet.report(Event::Warning(format!("cannot read {what}: {cause}; trying again at {retry}")));
        Ok(Some(retry))
    }

    fn pass_over_missing(&self, what: &str, outcome: Result<(), Failure>) -> Result<(), Failure> {
        let Err(Failure::Missing(cause)) = outcome else { return outcome };
        self.outlet.report(Event::Warning(format!("skipped {what}: {cause}")));
        Ok(())
    }
}
