//! Tells when a run that brings nothing new may skip the rebuild.
//!
//! A database is *settled* when a pipeline has ended with all of its results computed and announced. It stays so until
//! the next commit, or until a fact is due to expire, and only for the same program with the same settings.

use tubeflow_database::{Form, Session, execute};
use tubeflow_events::Result;
use tubeflow_events::internal::Batch;
use tubeflow_producer::replay::program_stamp;
use tubeflow_sink::AlertSettings;
use tubeflow_stream_processor::Setup;

/// All that results and alerts depend on, beside the facts. The program stands for its analyses, text rules and schema.
#[derive(Clone)]
pub struct Conditions(String);

impl Conditions {
    /// `None` if the clock alone may change the logs.
    pub fn of(setup: &Setup, alerts: &AlertSettings) -> Option<Self> {
        let program = program_stamp().filter(|_| alerts.keep_seconds.is_none())?;
        Some(Self(format!("{program} {setup:?} {alerts:?}")))
    }

    pub async fn are_settled(&self, session: &mut Session) -> Result<bool> {
        let stored = session.query(async |connection| {
            sqlx::query_scalar::<_, Option<String>>("select settled_with from facts.commits")
                .fetch_one(connection)
                .await
        });
        Ok(stored.await?.as_ref() == Some(&self.0)
            && !tubeflow_ingest::has_expired(session).await?
            && !crate::studies::are_awaited(session).await?)
    }

    /// Call it with no transaction open.
    pub(crate) async fn note_settled(&self, session: &mut Session) -> Result<()> {
        let note = "update facts.commits set settled_with = $1";
        session.query(async |connection| execute(connection, Form::Prepared, note, self.0.as_bytes()).await).await
    }

    /// For a run that has found nothing new, though it may have read files that were copied or touched.
    #[doc(hidden)]
    pub async fn end_with_notes(&self, mut session: Session, notes: &Batch) -> Result<()> {
        if !notes.stamps.is_empty() || !notes.paths.is_empty() {
            tubeflow_ingest::save_stamps(&mut session, &notes.stamps).await?;
            tubeflow_ingest::internal::save_paths(&mut session, &notes.paths).await?;
            session.commit().await?;
            self.note_settled(&mut session).await?;
        }
        session.close().await;
        Ok(())
    }
}
