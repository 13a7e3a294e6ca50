//! Fits the calls into the day's quota: rounds first, and what is left goes to reading videos again.

use jiff::SignedDuration;
use tubeflow_events::Time;

use super::pages::PAGE;
use super::state::State;
use super::targets::Task;
use super::tasks::CHART_PAGES;
use super::{Poller, quota};

/// The fraction of the daily quota that rounds may use.
const ROUNDS_FRACTION: f64 = 0.7;
/// What one channel costs: a page of its uploads, and one call for the statistics of the new ones.
const CHANNEL_UNITS: usize = 2;
const DAY: f64 = Time::DAY as f64;

pub struct Plan {
    /// Seconds between rounds of charts, channels and named videos.
    pub every: i64,
    search_every: i64,
    round_units: usize,
    round_searches: usize,
    unit_limit: f64,
}

impl Plan {
    pub fn new(poller: &Poller) -> Self {
        let Poller { targets, limits, .. } = poller;
        let round_units = targets.charts.len() * (1 + targets.chart_categories.len()) * CHART_PAGES as usize
            + targets.channels.len() * CHANNEL_UNITS
            + targets.videos.len().div_ceil(PAGE);
        let round_searches = targets.searches.len() * targets.pages as usize;
        let for_rounds = f64::from(limits.units) * ROUNDS_FRACTION;
        // Each page of a search is followed by a call for its statistics.
        let searches = f64::from(limits.searches).min(for_rounds / 2.0);
        let stretched = |cost: usize, budget: f64| poller.every.max((DAY * cost as f64 / budget).ceil() as i64);
        Self {
            every: stretched(round_units, for_rounds - if round_searches > 0 { searches } else { 0.0 }),
            search_every: stretched(round_searches, searches),
            round_units,
            round_searches,
            unit_limit: limits.units.into(),
        }
    }

    pub fn interval(&self, task: &Task) -> i64 {
        if matches!(task, Task::Search(_)) { self.search_every } else { self.every }
    }

    /// The calls that may be made now to read videos again: the day's spare units, spread over the rest of it.
    pub fn allowance(&self, unused: f64, spent: u32, now: Time, elapsed: i64) -> f64 {
        let remaining = quota::next_reset(now).seconds_since(now) as f64;
        let reserved = self.daily_units() * remaining / DAY + (self.round_units + self.round_searches) as f64;
        let spare = (self.unit_limit - f64::from(spent) - reserved).max(0.0);
        (unused + spare * elapsed as f64 / remaining).clamp(0.0, spare)
    }

    pub fn describe(&self, poller: &Poller, state: &State, [units, searches]: [u32; 2]) -> Vec<String> {
        let span = |seconds| format!("{:#}", SignedDuration::from_secs(seconds));
        let limits = poller.limits;
        let mut lines = Vec::new();
        if poller.once {
            // A video that no task finds again is read after the tasks.
            let cost = self.round_units + self.round_searches + state.watchlist.videos().div_ceil(PAGE);
            lines.push(format!(
                "plan: one round of about {cost} units and at most {} search calls",
                self.round_searches
            ));
        } else {
            for (cost, every, what) in
                [(self.round_units, self.every, "units"), (self.round_searches, self.search_every, "search calls")]
            {
                let why = if every > poller.every { ", slowed from --every to fit the quota" } else { "" };
                lines.extend(
                    (cost > 0).then(|| format!("plan: a round of up to {cost} {what} every {}{why}", span(every))),
                );
            }
            lines.push(format!(
                "plan: up to {:.0} units and {:.0} search calls a day; spare units go to reading found videos again",
                self.daily_units(),
                self.daily_searches()
            ));
        }
        let is_new = |channel: &&String| state.channels.get(*channel).is_none_or(|uploads| uploads.is_first_pass());
        let new_channels = poller.targets.channels.iter().filter(is_new).count();
        if new_channels > 0 {
            let cost = new_channels * (1 + poller.targets.pages as usize * CHANNEL_UNITS);
            lines.push(format!("plan: once, up to {cost} units for the earlier uploads of the channels that are new"));
        }
        lines.push(format!(
            "quota spent today: {units} of {} units, {searches} of {} search calls",
            limits.units, limits.searches
        ));
        lines
    }

    fn daily_searches(&self) -> f64 {
        self.round_searches as f64 * DAY / self.search_every as f64
    }

    fn daily_units(&self) -> f64 {
        self.round_units as f64 * DAY / self.every as f64 + self.daily_searches()
    }
}
