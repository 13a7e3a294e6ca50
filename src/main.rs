//! The `tubeflow` command: flags, and the wiring between the stages.

mod announcing;
mod cluster;
mod commands;
mod console;
mod consume;
mod feed;
mod forecaster;
mod health;
mod http;
mod intake;
mod metrics;
mod output;
mod page;
mod patterns;
mod pipeline;
mod postgres;
mod predictions;
mod settings;
mod signals;
mod values;

use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = commands::Cli::parse();
    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
    let runtime = runtime.expect("a thread can be started");
    let outcome = runtime.block_on(cli.run());
    runtime.shutdown_background();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::error(&error);
            ExitCode::from(if error.is_wrong_usage() { 2 } else { 1 })
        }
    }
}
