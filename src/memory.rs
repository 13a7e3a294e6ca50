//! Ends a command in good order when its memory is about to run out.
//!
//! A pipeline that takes input stops by itself, after a commit. This is for what cannot wait for one, such as a start. Nothing
//! stops the dataflow's threads in the middle of their work, so the process replaces itself with a new one of the same
//! arguments. That has its memory back, and only tidies up and reports.

use std::os::unix::process::CommandExt;
use std::process::Command;

use tubeflow_events::{Error, Result};
use tubeflow_lease::Lease;
use tubeflow_queries::ranges::size_range;

use crate::flags::Storage;

/// Tells the new process how much the old one took.
const CAUSE: &str = "TUBEFLOW_OUT_OF_MEMORY";

pub fn watch(most: Option<u64>) {
    tubeflow_monitoring::memory::watch(most, |memory| {
        tubeflow_monitoring::progress::end();
        let mut arguments = std::env::args_os();
        let mut again = Command::new("/proc/self/exe");
        let failure =
            again.arg0(arguments.next().unwrap_or_default()).args(arguments).env(CAUSE, memory.to_string()).exec();
        let error = Error::new("stopped before memory ran out").because(memory).because(failure);
        tracing::error!(error = &error as &dyn std::error::Error);
        std::process::exit(1);
    });
}

/// Why the process before this one has ended, if that was for lack of memory.
pub fn shortage() -> Option<String> {
    std::env::var(CAUSE).ok()
}

/// Taking a lease and dropping it stops the private server that the process before has left.
pub async fn report(cause: &str, storage: &Storage) -> Result<()> {
    let lease = storage.location().and_then(Lease::existing).ok();
    let mut connection = None;
    if let Some(lease) = &lease {
        connection = lease.database.connect().await.ok();
    }
    Err(tubeflow_pipeline::internal::out_of_memory(cause, connection.as_mut()).await)
}

/// An empty variable is an unset one.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let bytes =
        size_range(text).ok().and_then(|[from, to]| from.filter(|_| from == to)).filter(|bytes| *bytes >= 50_000_000);
    bytes
        .map(|bytes| bytes as u64)
        .or(text.is_empty().then_some(u64::MAX))
        .ok_or("give at least 50MB, as in 800MB or 4GB")
}
