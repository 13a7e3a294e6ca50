//! Follows charts, searches, channels and videos on the YouTube Data API.

mod api;
pub(crate) mod channel_list;
mod clock;
mod cost;
mod files;
mod pages;
mod plan;
mod quota;
mod recorder;
mod run;
mod settings;
mod state;
mod targets;
mod tasks;
mod uploads;
mod videos;
pub(crate) mod watch_file;
mod watchlist;

use std::path::Path;

use tubeflow_events::{Region, Result, SourceId, Stop, Time};

use api::{Api, Failure};
pub use clock::{Clock, WallClock};
use plan::Plan;
pub use quota::Limits;
use quota::{Bucket, Ledger, PerBucket};
use recorder::{Keep, Recorder};
use run::Run;
pub use settings::{Options, Poller};
use state::State;
pub use targets::{CHART_CATEGORIES, SearchOptions, Targets};
use tasks::Tasks;
use uploads::Uploads;
use videos::Videos;
pub use watch_file::{WatchFile, channel_target, video_target};

use crate::Event;
use crate::outlet::{Batcher, Outlet};

const POLICIES: &str = "https://developers.google.com/youtube/terms/developer-policies";

impl Poller {
    /// Follows its own targets and those of a file, which it takes up again whenever that changes.
    #[doc(hidden)]
    pub fn run_into(
        &self,
        options: Options,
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
            poller.follow(options, &state_path, clock, outlet, stop, &mut has_changed)?;
        }
        Ok(())
    }

    /// What a run would cost, in sentences. It makes no call, and needs no key.
    pub fn plan(&self, options: Options, file: Option<&WatchFile>, clock: &dyn Clock) -> Result<Vec<String>> {
        let poller = self.with_targets_of(file)?;
        let (state, ledger) = (poller.load_state(&state::path(self, file), clock)?, Ledger::open(&self.state_dir)?);
        let spent = each_bucket(|bucket| Ok(ledger.update(bucket, clock.now(), |spent| spent)?.0))?;
        Ok(Plan::new(&poller, poller.quotas(options)).describe(&state, spent, clock.now()))
    }

    fn with_targets_of(&self, file: Option<&WatchFile>) -> Result<Self> {
        let targets = file.map_or(Ok(self.targets.clone()), |file| file.added_to(self.targets.clone()))?;
        Ok(Self { targets, ..self.clone() })
    }

    fn load_state(&self, path: &Path, clock: &dyn Clock) -> Result<State> {
        let mut state = State::load(path)?;
        state.channels.retain(|channel, _| self.targets.channels.contains(channel));
        // An earlier release let a channel's older uploads go.
        let region = self.targets.region.unwrap_or(Region::UNKNOWN);
        state.channels.values().flat_map(Uploads::videos).for_each(|video| state.watchlist.include(video, region));
        state.forget_old(clock.now(), self.keep_seconds);
        let tasks: Vec<_> = self.targets.tasks().iter().map(ToString::to_string).collect();
        state.costs.retain(|task, _| tasks.contains(task));
        Ok(state)
    }

    fn quotas(&self, options: Options) -> PerBucket<u32> {
        [self.limits.units, self.limits.searches, options.stats_quota]
    }

    /// Ends after one round with `once`, and otherwise on a stop or when the targets have changed.
    fn follow(
        &self,
        options: Options,
        state_path: &Path,
        clock: &dyn Clock,
        outlet: &dyn Outlet,
        stop: &Stop,
        has_changed: &mut dyn FnMut() -> bool,
    ) -> Result<()> {
        let api = Api::new(self, self.quotas(options), clock, outlet, stop)?;
        let mut state = self.load_state(state_path, clock)?;
        let keep = Keep { texts: self.keep_seconds, counts: self.keep_seconds.max(options.keep_counts_seconds) };
        // Asking the API for its spend also exports every quota from the start.
        let (plan, spent) = (Plan::new(self, self.quotas(options)), each_bucket(|bucket| api.spent(bucket))?);
        plan.describe(&state, spent, clock.now())
            .into_iter()
            .chain([expiry_notice(keep)])
            .for_each(|line| outlet.report(Event::Notice(line)));

        let name = format!("YouTube API, polled from {}", clock.now());
        let batcher = Batcher::new(outlet, SourceId::of(format!("{name} {}", std::process::id())), &name);
        let videos = Videos::new(&api, Recorder::new(&batcher, keep), options.stats_quota > 0);
        let tasks = Tasks::new(self, &api, videos, &mut state);
        let mut run = Run { poller: self, state_path, plan, api: &api, clock, outlet, tasks, allowance: [0.0; _] };
        let outcome = if self.once { run.once() } else { run.until_changed(stop, has_changed) };
        let saved = state.save(state_path);
        match outcome {
            Err(Failure::Fatal(error)) => Err(error),
            _ => saved,
        }
    }
}

fn each_bucket(spent: impl Fn(Bucket) -> Result<u32>) -> Result<PerBucket<u32>> {
    let [units, searches, stats] = Bucket::ALL.map(spent);
    Ok([units?, searches?, stats?])
}

fn expiry_notice(Keep { texts, counts }: Keep) -> String {
    let days = |seconds| seconds as f64 / Time::DAY as f64;
    let longer = (counts > texts).then(|| format!(", and its numbers after {} (--keep-counts-days)", days(counts)));
    format!(
        "polled data expires after {} days (--keep-days){}; YouTube's policies allow 30, unless it has agreed to more: \
         {POLICIES}",
        days(texts),
        longer.unwrap_or_default()
    )
}
