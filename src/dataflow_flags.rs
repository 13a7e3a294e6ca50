//! The dataflow's flags. Those that results depend on are stored with the results, and hold until they are changed.

use std::fmt::Display;

use clap::{Args, ValueEnum, value_parser};
use tubeflow_events::Settings;
use tubeflow_stream_processor::{PageRankEngine, Setup};

#[derive(Args, Clone)]
#[command(next_help_heading = "Dataflow")]
pub struct Dataflow {
    /// Dataflow threads [default: one for each core, up to 8]
    #[arg(long, env = "TUBEFLOW_WORKERS", value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    workers: Option<u16>,
    /// The length of each ranking [default: as in the last run, or 100]
    #[arg(long, env = "TUBEFLOW_TOP", value_name = "N", value_parser = value_parser!(u32).range(1..=1_000_000))]
    top: Option<u32>,
    /// Rounds of PageRank [default: as in the last run, or 20]
    #[arg(long, env = "TUBEFLOW_PAGERANK_ROUNDS", value_name = "N", value_parser = value_parser!(u32).range(1..=200))]
    pagerank_rounds: Option<u32>,
    /// The part of a rank that is passed on, from 0 to 0.99 [default: as in the last run, or 0.85]
    #[arg(long, env = "TUBEFLOW_PAGERANK_DAMPING", value_name = "D", value_parser = damping)]
    pagerank_damping: Option<f64>,
    /// What computes PageRank and the degrees. The results are the same
    #[arg(long, env = "TUBEFLOW_PAGERANK_ENGINE", value_name = "ENGINE", default_value = "dense")]
    pagerank_engine: EngineName,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// An operator over arrays, which is much faster and smaller
    Dense,
    /// Plain iterative differential dataflow
    Differential,
}

impl Dataflow {
    /// `stored` is what the database's results were computed with. It gives the settings that no flag does.
    pub fn setup(&self, stored: Option<Settings>) -> Setup {
        let mut setup = Setup::new(self.settings(stored), self.workers.map_or_else(default_workers, usize::from));
        setup.pagerank = match self.pagerank_engine {
            EngineName::Dense => PageRankEngine::Dense,
            EngineName::Differential => PageRankEngine::Differential,
        };
        setup
    }

    /// For a command that hands its input to a pipeline with these settings.
    pub fn warn_if_other_than(&self, running: Option<Settings>) {
        let Settings { top, pagerank_rounds, pagerank_damping } = running.unwrap_or(Settings::DEFAULT);
        if self.top.is_some_and(|given| given as usize != top)
            || self.pagerank_rounds.is_some_and(|given| given != pagerank_rounds)
            || self.pagerank_damping.is_some_and(|given| given != pagerank_damping)
        {
            tracing::warn!("the running pipeline keeps its own --top and PageRank settings; restart it to change them");
        }
    }

    fn settings(&self, stored: Option<Settings>) -> Settings {
        let top = self.top.map(|top| top as usize);
        Settings {
            top: choose("--top", top, stored, |settings| settings.top),
            pagerank_rounds: choose("--pagerank-rounds", self.pagerank_rounds, stored, |settings| {
                settings.pagerank_rounds
            }),
            pagerank_damping: choose("--pagerank-damping", self.pagerank_damping, stored, |settings| {
                settings.pagerank_damping
            }),
        }
    }
}

/// Says so if a stored value changes, or if one that is not the default is kept.
fn choose<T: Copy + Display + PartialEq>(
    flag: &str,
    given: Option<T>,
    stored: Option<Settings>,
    setting: fn(Settings) -> T,
) -> T {
    let (stored, default) = (stored.map(setting), setting(Settings::DEFAULT));
    match (given, stored) {
        (Some(new), Some(old)) if new != old => {
            tracing::info!("{flag} changes from {old} to {new}; the results are computed again")
        }
        (None, Some(kept)) if kept != default => tracing::info!("keeping {flag} {kept} from the last run"),
        _ => {}
    }
    given.or(stored).unwrap_or(default)
}

pub fn default_workers() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8))
}

fn damping(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|damping| (0.0..=0.99).contains(damping)).ok_or("give a number from 0 to 0.99")
}
