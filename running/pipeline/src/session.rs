//! Opens the writer's session, and watches over its database.

use tubeflow_database::{Session, Watcher};
use tubeflow_events::{Result, Stop};
use tubeflow_lease::Lease;
use tubeflow_monitoring::health;

/// Takes the database's lock, and brings its schema and its derived text up to date.
pub async fn open_session(lease: &Lease, stop: &Stop) -> Result<Session> {
    try_open_session(lease, stop).await?.ok_or_else(|| Session::refusal(&lease.database))
}

/// `None` if the database has another writer.
pub(crate) async fn try_open_session(lease: &Lease, stop: &Stop) -> Result<Option<Session>> {
    let watcher = Watchdog { revive: lease.reviver(), check_disk: lease.disk_check(), stop: stop.clone() };
    let Some(mut session) = Session::try_open(&lease.database, Box::new(watcher)).await? else { return Ok(None) };
    tubeflow_ingest::internal::update_derived_text(&mut session, &tubeflow_text::internal::Rules).await?;
    Ok(Some(session))
}

/// While the writer waits, this says why, and starts a private server again if it has died.
struct Watchdog {
    revive: Box<dyn Fn()>,
    check_disk: Box<dyn Fn() -> Option<String>>,
    stop: Stop,
}

impl Watcher for Watchdog {
    fn waiting(&self, reason: Option<&str>) {
        let lack_of_room = reason.and_then(|_| (self.check_disk)());
        health::waiting("database", lack_of_room.as_deref().or(reason));
        if reason.is_some() {
            (self.revive)();
        }
    }

    fn is_stopping(&self) -> bool {
        self.stop.is_requested()
    }
}
