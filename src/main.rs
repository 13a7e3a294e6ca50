//! The `tubeflow` command: flags, and the wiring between the stages.

mod alert_flags;
mod allocator;
mod commands;
mod dataflow_flags;
mod destination;
mod filter_flags;
mod flags;
mod memory;
mod partial_sources;
mod reading_flags;
mod rule_file;
mod rule_flags;
mod signals;
mod study_flags;
mod upgrade;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    allocator::return_freed_memory_soon();
    let cli = commands::Cli::parse();
    tubeflow_monitoring::log::start(cli.log_format());
    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
    let runtime = runtime.expect("a thread can be started");
    let outcome = runtime.block_on(cli.run());
    runtime.shutdown_background();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tracing::error!(error = &error as &dyn std::error::Error);
            ExitCode::from(if error.is_wrong_usage() { 2 } else { 1 })
        }
    }
}
