mod communities;
mod demo;
mod grant;
mod pattern;
mod poll;
mod predict;
mod process;
mod psql;
mod query;
mod replay;
mod search;
mod serve;
mod verify;

use std::io::Write;

use clap::{CommandFactory, Parser, Subcommand};
use tubeflow_events::{Error, Explain, Result};

pub use self::search::Criteria;
use crate::settings::Storage;

/// Live YouTube analytics: rankings, link statistics and PageRank, kept current in Postgres.
#[derive(Parser)]
#[command(name = "tubeflow", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    storage: Storage,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Demo),
    Replay(replay::Replay),
    Poll(poll::Poll),
    Process(process::Process),
    Serve(serve::Serve),
    Query(query::Query),
    Search(search::Search),
    Pattern(pattern::Pattern),
    Communities(communities::Communities),
    #[command(subcommand)]
    Predict(predict::Predict),
    Verify(verify::Verify),
    Grant(grant::Grant),
    Psql(psql::Psql),
    /// Print completions for a shell
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub async fn run(self) -> Result<()> {
        let storage = &self.storage;
        match self.command {
            Command::Demo(demo) => demo.run(storage).await,
            Command::Replay(replay) => replay.run(storage).await,
            Command::Poll(poll) => poll.run(storage).await,
            Command::Process(process) => process.run(storage).await,
            Command::Query(query) => query.run(storage).await,
            Command::Search(search) => search.run(storage).await,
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
            Command::Grant(grant) => grant.run(storage).await,
            Command::Psql(psql) => psql.run(storage).await,
        }
    }
}

/// Computes on another thread, so that this one can still hear a signal.
async fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()))
}
