//! Runs the tasks when they are due, and decides what follows a failure.

use std::path::Path;

use tubeflow_events::{Error, Stop, Time};

use super::api::{Api, Failure};
use super::clock::Clock;
use super::plan::Plan;
use super::quota::{self, Bucket, PerBucket};
use super::settings::Poller;
use super::targets::Task;
use super::tasks::Tasks;
use crate::Event;
use crate::outlet::Outlet;

/// How often, in seconds, it looks whether the targets have changed.
const TICK: i64 = 60;
/// A task that failed is tried again after this many seconds, if its turn does not come sooner.
const RETRY_TASK: i64 = 300;

pub struct Run<'a> {
    pub poller: &'a Poller,
    pub state_path: &'a Path,
    pub plan: Plan<'a>,
    pub api: &'a Api<'a>,
    pub clock: &'a dyn Clock,
    pub outlet: &'a dyn Outlet,
    pub tasks: Tasks<'a>,
    /// The calls that reading videos again may make now.
    pub allowance: PerBucket<f64>,
}

impl Run<'_> {
    pub fn once(&mut self) -> Result<(), Failure> {
        self.allowance.fill(f64::INFINITY);
        for task in self.poller.targets.tasks() {
            let outcome = self.run(&task);
            self.give_up(&task.to_string(), outcome)?;
        }
        Ok(())
    }

    /// Also notes what the task has cost.
    fn run(&mut self, task: &Task) -> Result<(), Failure> {
        let (before, every) = (self.api.calls(), self.plan.interval(task));
        let is_typical = !self.tasks.state.is_first_pass(task);
        let outcome = self.tasks.run(task, every, self.allowance.map(|calls| calls as usize));
        let calls: PerBucket<u32> = std::array::from_fn(|bucket| self.api.calls()[bucket] - before[bucket]);
        if matches!(task, Task::Reread(_)) {
            self.allowance.iter_mut().zip(calls).for_each(|(allowed, calls)| *allowed -= f64::from(calls));
        }
        if is_typical && outcome.is_ok() {
            let state = &mut self.tasks.state;
            state.costs.entry(task.to_string()).or_default().add_run(calls, state.watchlist.videos(), every);
        }
        outcome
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

    pub fn until_changed(&mut self, stop: &Stop, has_changed: &mut dyn FnMut() -> bool) -> Result<(), Failure> {
        let (tasks, mut last_tick) = (self.poller.targets.tasks(), self.clock.now());
        while !stop.is_requested() && !has_changed() {
            let (now, calls) = (self.clock.now(), self.api.calls());
            for (bucket, allowed) in Bucket::ALL.into_iter().zip(&mut self.allowance) {
                let spent = self.api.spent(bucket).map_err(Failure::Fatal)?;
                *allowed = self.plan.allowance(bucket, *allowed, spent, now, now.seconds_since(last_tick));
            }
            last_tick = now;
            self.tasks.state.forget_old(now, self.poller.keep_seconds);
            self.tasks.begin_round();
            let mut wake = now.plus(TICK);
            for task in &tasks {
                wake = wake.min(self.run_if_due(task)?);
            }
            if self.api.calls() != calls {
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
        let outcome = self.run(task);
        let schedule = schedule.after(start, self.retry_time(&name, outcome)?);
        self.tasks.state.schedule.insert(name, schedule);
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
