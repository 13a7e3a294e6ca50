//! Fits the calls into the day's quota: rounds first, and what is left goes to reading videos again.
//!
//! The intervals follow from the most that a round can cost, so that the quota always holds. The estimate that the user
//! is told follows from what each task has cost lately.

use jiff::SignedDuration;
use tubeflow_events::Time;

use super::pages::{CHART_PAGES, PAGE};
use super::quota::{self, Bucket, PerBucket};
use super::settings::Poller;
use super::state::State;
use super::targets::{Reread, Task};

/// The fraction of the daily quota that rounds may use.
const ROUNDS_FRACTION: f64 = 0.7;
/// The most that one channel usually costs: a page of its uploads, and one call for the statistics of the new ones.
const CHANNEL_UNITS: usize = 2;
const DAY: f64 = Time::DAY as f64;

pub struct Plan<'a> {
    poller: &'a Poller,
    limits: PerBucket<u32>,
    /// Seconds between rounds of charts, channels and named videos.
    pub every: i64,
    search_every: i64,
    round_units: usize,
    round_searches: usize,
}

impl<'a> Plan<'a> {
    pub fn new(poller: &'a Poller, limits: PerBucket<u32>) -> Self {
        let targets = &poller.targets;
        let round_units = targets.charts.len() * chart_units(poller)
            + targets.channels.len() * CHANNEL_UNITS
            + targets.channels.len().div_ceil(PAGE)
            + targets.videos.len().div_ceil(PAGE);
        let round_searches = targets.searches.len() * targets.pages as usize;
        let for_rounds = f64::from(poller.limits.units) * ROUNDS_FRACTION;
        // Each page of a search is followed by a call for its statistics.
        let searches = f64::from(poller.limits.searches).min(for_rounds / 2.0);
        let stretched = |cost: usize, budget: f64| poller.every.max((DAY * cost as f64 / budget).ceil() as i64);
        Self {
            poller,
            limits,
            every: stretched(round_units, for_rounds - if round_searches > 0 { searches } else { 0.0 }),
            search_every: stretched(round_searches, searches),
            round_units,
            round_searches,
        }
    }

    pub fn interval(&self, task: &Task) -> i64 {
        match task {
            Task::Search(_) => self.search_every,
            // Waiting an hour lets the texts that are due share their calls.
            Task::Reread(Reread::Texts) => self.poller.every.max(Time::HOUR),
            Task::Reread(Reread::Counts) => self.poller.every,
            _ => self.every,
        }
    }

    /// The calls that may be made now to read videos again: the day's spare ones, spread over the rest of it.
    pub fn allowance(&self, bucket: Bucket, unused: f64, spent: u32, now: Time, elapsed: i64) -> f64 {
        let remaining = quota::next_reset(now).seconds_since(now) as f64;
        let (units, searches) = (self.round_units as f64, self.round_searches as f64);
        let for_rounds =
            units * (1.0 + remaining / self.every as f64) + searches * (1.0 + remaining / self.search_every as f64);
        let reserved = if bucket == Bucket::Units { for_rounds } else { 0.0 };
        let spare = (f64::from(self.limits[bucket as usize]) - f64::from(spent) - reserved).max(0.0);
        (unused + spare * elapsed as f64 / remaining).clamp(0.0, spare)
    }

    pub fn describe(&self, state: &State, spent: PerBucket<u32>, now: Time) -> Vec<String> {
        let (poller, tasks) = (self.poller, self.poller.targets.tasks());
        let [units, searches, stats] = Bucket::ALL.map(|bucket| {
            let runs = |task| if poller.once { 1.0 } else { DAY / self.interval(task) as f64 };
            let calls: f64 =
                tasks.iter().map(|task| runs(task) * self.estimate(task, state, now)[bucket as usize]).sum();
            calls.min(self.limits[bucket as usize].into())
        });
        let cost = format!("about {units:.0} units, {searches:.0} search calls and {stats:.0} stats calls");
        let mut lines = match poller.once {
            true => vec![format!("plan: one round of {cost}")],
            false => self.rounds().chain([format!("plan: {cost} a day")]).collect(),
        };
        let new_channels = tasks.iter().filter(|task| state.is_first_pass(task)).count();
        if new_channels > 0 {
            let cost = new_channels * (1 + poller.targets.pages as usize * CHANNEL_UNITS);
            lines.push(format!("plan: once, up to {cost} units for the earlier uploads of the channels that are new"));
        }
        if state.costs.is_empty() {
            let doubt = "charts and searches count at full length, and the videos that will be found do not count yet";
            lines.push(format!("plan: nothing has been measured, so {doubt}"));
        }
        let ([units, searches, stats], [most_units, most_searches, most_stats]) = (spent, self.limits);
        lines.push(format!(
            "quota spent today: {units} of {most_units} units, {searches} of {most_searches} search calls, \
             {stats} of {most_stats} stats calls"
        ));
        lines
    }

    fn rounds(&self) -> impl Iterator<Item = String> {
        let kinds = [(self.round_units, self.every, "units"), (self.round_searches, self.search_every, "search calls")];
        kinds.into_iter().filter(|(cost, ..)| *cost > 0).map(|(cost, every, what)| {
            let why = if every > self.poller.every { ", slowed from --every to fit the quota" } else { "" };
            format!("plan: a round of up to {cost} {what} every {:#}{why}", SignedDuration::from_secs(every))
        })
    }

    /// The calls of a task's next run: as measured, unless the watched videos tell them.
    fn estimate(&self, task: &Task, state: &State, now: Time) -> PerBucket<f64> {
        let is_told_by_state = self.poller.once && matches!(task, Task::Reread(_) | Task::ChannelCounts);
        if let Some(cost) = state.costs.get(&task.to_string()).filter(|_| !is_told_by_state) {
            return if matches!(task, Task::Reread(_)) {
                cost.for_videos(state.watchlist.videos())
            } else {
                cost.calls
            };
        }
        let (targets, watchlist) = (&self.poller.targets, &state.watchlist);
        let texts = || watchlist.due(Reread::Texts, now, self.interval(&Task::Reread(Reread::Texts))).len();
        let calls = match task {
            Task::Charts(_) => [chart_units(self.poller), 0, 0],
            Task::Search(_) => [targets.pages as usize, targets.pages as usize, 0],
            Task::Channel(_) => [1, 0, 0],
            Task::Videos => [targets.videos.len().div_ceil(PAGE), 0, 0],
            Task::ChannelCounts => {
                [state.channels_due(now.day()).len().max(targets.channels.len()).div_ceil(PAGE), 0, 0]
            }
            Task::Reread(Reread::Texts) => [texts().div_ceil(PAGE), 0, 0],
            Task::Reread(Reread::Counts) => {
                let calls =
                    watchlist.unread_since(now.plus(1), self.poller.every).len().saturating_sub(texts()).div_ceil(PAGE);
                if self.limits[Bucket::Stats as usize] > 0 { [0, 0, calls] } else { [calls, 0, 0] }
            }
        };
        calls.map(|calls| calls as f64)
    }
}

/// The most that one region's charts cost.
fn chart_units(poller: &Poller) -> usize {
    (1 + poller.targets.chart_categories.len()) * CHART_PAGES as usize
}
