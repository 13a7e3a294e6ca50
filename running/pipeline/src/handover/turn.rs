//! Waits until a command can write to a data folder: through the pipeline that runs there, or as the writer.

use std::pin::pin;
use std::time::Duration;

use tokio::time::timeout;
use tubeflow_database::Session;
use tubeflow_events::{Error, Result, Stop};
use tubeflow_lease::Lease;

use super::Guest;
use crate::session::try_open_session;

/// A pipeline that is not rebuilding answers sooner.
const SILENT_WAIT: Duration = Duration::from_secs(2);

#[expect(clippy::large_enum_variant, reason = "a command has one")]
pub enum Turn {
    Guest(Guest),
    Writer(Session),
}

impl Turn {
    /// A writer that takes no input, such as `forget` or a pipeline in its last commit, is waited for. On a server, where
    /// that may be a pipeline that never ends, any other writer is an error.
    pub async fn take(lease: &Lease, stop: &Stop) -> Result<Self> {
        let mut has_said = false;
        let mut go_on_waiting = || {
            if !std::mem::replace(&mut has_said, true) {
                tracing::info!("waiting for another command that is writing to {}", lease.database);
            }
            match stop.is_requested() {
                true => Err(Error::new("stopped while waiting, so nothing was changed")),
                false => Ok(()),
            }
        };
        loop {
            let mut joining = pin!(Guest::join(lease));
            let guest = loop {
                match timeout(SILENT_WAIT, &mut joining).await {
                    Ok(guest) => break guest?,
                    Err(_) => go_on_waiting()?,
                }
            };
            if let Some(guest) = guest {
                return Ok(Self::Guest(guest));
            }
            match try_open_session(lease, stop).await? {
                Some(session) => return Ok(Self::Writer(session)),
                None if lease.pipeline_socket().is_none() => return Err(Session::refusal(&lease.database)),
                None => go_on_waiting()?,
            }
        }
    }

    /// For a command that needs a pipeline of its own.
    pub async fn take_as_writer(lease: &Lease, stop: &Stop) -> Result<Session> {
        match Self::take(lease, stop).await? {
            Self::Writer(session) => Ok(session),
            Self::Guest(_) => Err(Session::refusal(&lease.database)),
        }
    }
}
