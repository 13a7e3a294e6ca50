//! Keeps a load within the memory that there is, so that it can end with a commit instead of a kill.
//!
//! Most of an epoch's memory is taken only when it closes and the analyses run. So as the room shrinks, epochs end sooner.

use sqlx::PgConnection;
use tubeflow_events::Error;
use tubeflow_monitoring::memory::Memory;

/// Closing an epoch takes at most about so many times the memory that its input took.
const CLOSING_FACTOR: u64 = 3;
/// With less than one part in so many left, no further input is taken.
const LAST_PART: u64 = 7;

/// The memory at the start of an epoch.
pub struct Budget(Option<Memory>);

impl Budget {
    /// Reading it would cost a single live change time, and only a backlog needs it.
    pub fn open(is_backlog: bool) -> Self {
        Self(is_backlog.then(Memory::now).flatten())
    }

    pub fn calls_for_a_commit(&self) -> bool {
        let Some(start) = self.0 else { return false };
        Memory::now().is_some_and(|now| CLOSING_FACTOR * now.used.saturating_sub(start.used) > now.room())
    }
}

/// The memory, if too little is left to go on.
pub fn shortage() -> Option<Memory> {
    Memory::last_seen().filter(is_short).and_then(|_| Memory::now()).filter(is_short)
}

fn is_short(memory: &Memory) -> bool {
    memory.room() < memory.limit / LAST_PART
}

/// `cause` says how much it took, of how much.
pub async fn out_of_memory(cause: &str, connection: Option<&mut PgConnection>) -> Error {
    let mut error = Error::new("stopped before memory ran out").because(cause);
    if let Some(connection) = connection
        && let Ok(stored) =
            sqlx::query_scalar::<_, String>(tubeflow_sql::internal::WHAT_IS_STORED).fetch_one(connection).await
    {
        error = error.because(stored);
    }
    error.hint(
        "give it more memory and run it again, or make room with `tubeflow forget` or `tubeflow study drop`; \
        `query`, `sql` and `serve` work meanwhile",
    )
}
