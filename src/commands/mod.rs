mod demo;
mod poll;
mod process;
mod psql;
mod query;
mod replay;

use clap::{CommandFactory, Parser, Subcommand};
use tubeflow_events::Result;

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
    Query(query::Query),
    Psql(psql::Psql),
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
            Command::Psql(psql) => psql.run(storage).await,
        }
    }
}

/// Ends with status 2, as clap does for the mistakes that it finds itself.
fn wrong_usage(message: &str) -> ! {
    Cli::command().error(clap::error::ErrorKind::InvalidValue, message).exit()
}
