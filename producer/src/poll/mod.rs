//! Follows charts, searches, channels and videos on the YouTube Data API.

mod api;
mod clock;
mod pages;
mod plan;
mod quota;
mod run;
mod state;
mod targets;
mod tasks;
mod uploads;
mod watch_file;
mod watchlist;

use std::path::{Path, PathBuf};

use tubeflow_events::{Result, SourceId, Stop, Time};

use api::{Api, Failure};
pub use clock::{Clock, WallClock};
use plan::Plan;
pub use quota::Limits;
use quota::{Bucket, Ledger};
use run::Run;
use state::State;
pub use targets::{CHART_CATEGORIES, SearchOptions, Targets};
use tasks::Tasks;
pub use watch_file::{WatchFile, channel_target, video_target};

use crate::outlet::Batcher;
use crate::{Event, Outlet};

const POLICIES: &str = "https://developers.google.com/youtube/terms/developer-policies";

#[derive(Clone)]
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
        self.run_with(None, clock, outlet, stop)
    }

    /// Also follows the targets of a file, and takes them up again whenever it changes.
    pub fn run_with(
        &self,
        mut file: Option<WatchFile>,
        clock: &dyn Clock,
        outlet: &dyn Outlet,
        stop: &Stop,
    ) -> Result<()> {
        let state_path = state::path(self, file.as_ref());
        let mut next = Some(self.with_targets_of(file.as_ref())?);
        while let Some(poller) = next.take() {
            let mut has_changed = || {
                let Some(file) = &mut file else { return false };
                match file.has_changed().then(|| self.with_targets_of(Some(file))) {
                    Some(Ok(changed)) => {
                        outlet.report(Event::Notice(format!("{} has changed", file.path.display())));
                        next = Some(changed);
                    }
                    Some(Err(error)) => {
                        outlet.report(Event::Warning(format!("the targets stay as they were: {error}")))
                    }
                    None => {}
                }
                next.is_some()
            };
            poller.follow(&state_path, clock, outlet, stop, &mut has_changed)?;
        }
        Ok(())
    }

    /// What a run would cost, in sentences. It makes no call, and needs no key.
    pub fn plan(&self, file: Option<&WatchFile>, clock: &dyn Clock) -> Result<Vec<String>> {
        let poller = self.with_targets_of(file)?;
        poller.describe_plan(&poller.load_state(&state::path(self, file), clock)?, clock)
    }

    fn with_targets_of(&self, file: Option<&WatchFile>) -> Result<Self> {
        let targets = file.map_or(Ok(self.targets.clone()), |file| file.added_to(self.targets.clone()))?;
        Ok(Self { targets, ..self.clone() })
    }

    fn load_state(&self, path: &Path, clock: &dyn Clock) -> Result<State> {
        let mut state = State::load(path)?;
        state.watchlist.forget_old(clock.now(), self.keep_seconds);
        state.channels.retain(|channel, _| self.targets.channels.contains(channel));
        Ok(state)
    }

    fn describe_plan(&self, state: &State, clock: &dyn Clock) -> Result<Vec<String>> {
        let ledger = Ledger::open(&self.state_dir)?;
        let spent = |bucket| ledger.update(bucket, clock.now(), |spent| spent).map(|(spent, _)| spent);
        Ok(Plan::new(self).describe(self, state, [spent(Bucket::Units)?, spent(Bucket::Search)?]))
    }

    /// Ends after one round with `once`, and otherwise on a stop or when the targets have changed.
    fn follow(
        &self,
        state_path: &Path,
        clock: &dyn Clock,
        outlet: &dyn Outlet,
        stop: &Stop,
        has_changed: &mut dyn FnMut() -> bool,
    ) -> Result<()> {
        let (api, mut state) = (Api::new(self, clock, outlet, stop)?, self.load_state(state_path, clock)?);
        self.describe_plan(&state, clock)?.into_iter().for_each(|line| outlet.report(Event::Notice(line)));
        let days = self.keep_seconds as f64 / Time::DAY as f64;
        outlet.report(Event::Notice(format!(
            "polled data expires after {days} days (--keep-days); YouTube's policies allow 30: {POLICIES}"
        )));
        // Both quotas are exported from the start, also one that is never used.
        [Bucket::Units, Bucket::Search].into_iter().try_for_each(|bucket| api.spent(bucket).map(drop))?;

        let name = format!("YouTube API, polled from {}", clock.now());
        let batcher = Batcher::new(outlet, SourceId::of(format!("{name} {}", std::process::id())), &name);
        let tasks = Tasks::new(self, &api, &batcher, &mut state);
        let mut run = Run { poller: self, state_path, plan: Plan::new(self), clock, outlet, tasks };
        let outcome = if self.once { run.once() } else { run.until_changed(&api, stop, has_changed) };
        let saved = state.save(state_path);
        match outcome {
            Err(Failure::Fatal(error)) => Err(error),
            _ => saved,
        }
    }
}
