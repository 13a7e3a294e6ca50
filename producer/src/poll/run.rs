//! Runs the tasks when they are due, reads the watched videos again, and decides what follows a failure.

use std::path::Path;

use tubeflow_events::{Error, Stop, Time};

use super::api::{Api, Failure};
use super::pages::PAGE;
use super::plan::Plan;
use super::quota::{self, Bucket};
use super::targets::Task;
use super::tasks::Tasks;
use super::{Clock, Poller};
use crate::{Event, Outlet};

/// How often, in seconds, the watched videos are looked through for those that are due.
const TICK: i64 = 60;
/// A task that failed is tried again after this many seconds, if its turn does not come sooner.
const RETRY_TASK: i64 = 300;

pub struct Run<'a> {
    pub poller: &'a Poller,
    pub state_path: &'a Path,
    pub plan: Plan,
    pub clock: &'a dyn Clock,
    pub outlet: &'a dyn Outlet,
    pub tasks: Tasks<'a>,
}

impl Run<'_> {
    /// Does each task, and reads every watched video that no task has read.
    pub fn once(&mut self) -> Result<(), Failure> {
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

    pub fn until_changed(
        &mut self,
        api: &Api,
        stop: &Stop,
        has_changed: &mut dyn FnMut() -> bool,
    ) -> Result<(), Failure> {
        let tasks = self.poller.targets.tasks();
        let (mut allowance, mut last_tick, mut rereads_from) = (0.0, self.clock.now(), Time(0));
        while !stop.is_requested() && !has_changed() {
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
                self.tasks.state.save(self.state_path).map_err(Failure::Fatal)?;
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
        self.tasks.state.save(self.state_path).map_err(Failure::Fatal)?;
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
