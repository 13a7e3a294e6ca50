//! Brings a database up to date for the commands that otherwise only read it.

use tubeflow_database::Session;
use tubeflow_events::{Portion, Result, Settings, Stop};
use tubeflow_lease::Lease;
use tubeflow_pipeline::{Pipeline, open_session};
use tubeflow_reader::{Snapshot, stored_settings};
use tubeflow_stream_processor::Engine;

use crate::dataflow_flags::default_workers;
use crate::flags::Storage;
use crate::study_flags::Part;

pub const STALE: &str = "the results still count forgotten facts, until a `replay`, `poll`, `forget` or `verify --repair` \
    has the memory to rebuild them";

/// An earlier release's database is read as it is. One whose upgrade was cut off suits no release, so that is finished.
///
/// Readers of the lease's database see only `part`.
pub async fn lease_for_reading(storage: &Storage, part: &Part) -> Result<Lease> {
    let mut lease = Lease::existing(storage.location()?)?;
    // What the command reads next has the better message for a database without results.
    let mut snapshot = Snapshot::take(&lease.database).await?;
    let (is_upgrading, is_stale) =
        (snapshot.is_upgrading().await.unwrap_or(false), snapshot.is_stale().await.unwrap_or(false));
    drop(snapshot);
    if is_stale {
        tracing::warn!("{STALE}");
    } else if is_upgrading && let Err(error) = upgrade(&lease).await {
        tracing::warn!("an upgrade is not finished, so some views may be stale or empty: {}", error.message());
    }
    lease.database = lease.database.within(part.schemas());
    Ok(lease)
}

/// As `lease_for_reading`, for a command that needs this release's views.
pub async fn upgraded_lease(storage: &Storage, part: &Part) -> Result<Lease> {
    let mut lease = Lease::existing(storage.location()?)?;
    if_outdated(&lease).await?;
    lease.database = lease.database.within(part.schemas());
    Ok(lease)
}

/// For a command that writes no facts, and may be the first to use its database.
pub async fn prepared_lease(storage: &Storage) -> Result<Lease> {
    let lease = Lease::create(storage.location()?)?;
    match Snapshot::take(&lease.database).await?.is_outdated().await {
        Ok(false) => {}
        Ok(true) => upgrade(&lease).await?,
        Err(_) => rebuild(open_session(&lease, &Stop::default()).await?).await?,
    }
    Ok(lease)
}

/// For a command that needs this release's results.
pub async fn if_outdated(lease: &Lease) -> Result<()> {
    let is_outdated = Snapshot::take(&lease.database).await?.is_outdated().await?;
    if is_outdated { upgrade(lease).await } else { Ok(()) }
}

async fn upgrade(lease: &Lease) -> Result<()> {
    let session = open_session(lease, &Stop::default()).await?;
    tracing::info!("an earlier version made this database, so it is migrated and its results are rebuilt");
    rebuild(session).await
}

/// Makes the results equal to what the stored facts and settings give.
pub async fn rebuild(mut session: Session) -> Result<()> {
    let settings = session.query(async |connection| stored_settings(connection).await).await?;
    let engine = Engine::start(settings.unwrap_or(Settings::DEFAULT), default_workers())?;
    let (_, no_input) = tokio::sync::mpsc::channel(1);
    Pipeline::restart(session, engine, Portion::WHOLE).await?.run_on(no_input).await
}
