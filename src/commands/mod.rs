mod briefing;
mod communities;
mod compare;
mod dashboards;
mod demo;
mod explain;
mod forget;
mod grant;
mod graph;
mod inspect;
mod pattern;
mod poll;
mod predict;
mod process;
mod psql;
mod query;
mod replay;
mod rule;
mod search;
mod serve;
mod sql;
mod study;
mod trend;
mod verify;
mod views;

use std::io::{IsTerminal, Write};

use clap::{CommandFactory, Parser, Subcommand};
use tubeflow_events::{Error, Explain, Result};
use tubeflow_monitoring::log;

use crate::flags::Storage;
use crate::memory;

/// Live YouTube analytics: rankings, link statistics and PageRank, kept current in Postgres.
#[derive(Parser)]
#[command(name = "tubeflow", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    storage: Storage,
    /// How messages are written to stderr [default: text for a long-running command that has no terminal, else plain]
    #[arg(long, global = true, env = "TUBEFLOW_LOG_FORMAT", value_name = "FORMAT", help_heading = "Monitoring")]
    log_format: Option<log::Format>,
    /// Stop in good order before this much memory is taken, such as 4GB [default: what the machine or the container has]
    #[arg(long, global = true, env = "TUBEFLOW_MAX_MEMORY", value_name = "SIZE", value_parser = memory::size, help_heading = "Monitoring")]
    max_memory: Option<u64>,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Demo),
    Replay(replay::Replay),
    Inspect(inspect::Inspect),
    Forget(forget::Forget),
    Poll(poll::Poll),
    Process(process::Process),
    Serve(serve::Serve),
    #[command(subcommand)]
    Study(study::Study),
    Compare(compare::Compare),
    #[command(subcommand)]
    Rule(rule::Rule),
    Query(query::Query),
    Sql(sql::Sql),
    Views(views::Views),
    Search(search::Search),
    Trend(trend::Trend),
    Briefing(briefing::Briefing),
    Pattern(pattern::Pattern),
    Communities(communities::Communities),
    Explain(explain::Explain),
    Graph(graph::Graph),
    Predict(predict::Predict),
    Verify(verify::Verify),
    Dashboards(dashboards::Dashboards),
    Grant(grant::Grant),
    Psql(psql::Psql),
    /// Print completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub fn log_format(&self) -> log::Format {
        let is_long_running = match &self.command {
            Command::Demo(_) | Command::Poll(_) | Command::Process(_) | Command::Serve(_) => true,
            Command::Replay(replay) => replay.is_long_running(),
            _ => false,
        };
        let is_read_later = is_long_running && !std::io::stderr().is_terminal();
        self.log_format.unwrap_or(if is_read_later { log::Format::Text } else { log::Format::Plain })
    }

    pub async fn run(self) -> Result<()> {
        let storage = &self.storage;
        match (memory::shortage(), &self.command) {
            (None, _) => memory::watch(self.max_memory),
            // It goes on without the dataflow.
            (Some(_), Command::Forget(_)) => {}
            (Some(cause), Command::Demo(_)) => return memory::report(&cause, &storage.of_demo()?).await,
            (Some(cause), _) => return memory::report(&cause, storage).await,
        }
        match self.command {
            Command::Demo(demo) => demo.run(storage).await,
            Command::Replay(replay) => replay.run(storage).await,
            Command::Inspect(inspect) => inspect.run().await,
            Command::Forget(forget) => forget.run(storage).await,
            Command::Graph(graph) => graph.run(storage).await,
            Command::Poll(poll) => poll.run(storage).await,
            Command::Process(process) => process.run(storage).await,
            Command::Study(study) => study.run(storage).await,
            Command::Compare(compare) => compare.run(storage).await,
            Command::Rule(rule) => rule.run(storage).await,
            Command::Explain(explain) => explain.run(storage).await,
            Command::Query(query) => query.run(storage).await,
            Command::Sql(sql) => sql.run(storage).await,
            Command::Views(views) => views.run(storage).await,
            Command::Search(search) => search.run(storage).await,
            Command::Trend(trend) => trend.run(storage).await,
            Command::Briefing(briefing) => briefing.run(storage).await,
            Command::Pattern(pattern) => pattern.run(storage).await,
            Command::Communities(communities) => communities.run(storage).await,
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "tubeflow", &mut script);
                std::io::stdout().write_all(&script).explain(|| Error::new("cannot write to stdout"))
            }
            Command::Serve(serve) => serve.run(storage).await,
            Command::Predict(predict) => predict.run(storage).await,
            Command::Verify(verify) => verify.run(storage).await,
            Command::Dashboards(dashboards) => dashboards.run(storage),
            Command::Grant(grant) => grant.run(storage).await,
            Command::Psql(psql) => psql.run(storage).await,
        }
    }
}

/// Computes on another thread, so that this one can still hear a signal.
async fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))
}
