//! Deletes the facts that are to be forgotten, in the writer's open transaction.

use tubeflow_database::{Form, Session};
use tubeflow_events::Result;
use tubeflow_ingest::internal::{forget_paths, with_repeats};
use tubeflow_sink::internal::AlertReview;

use super::Forgetting;

/// Returns the alerts that must be judged again once the results are without the sources.
pub(crate) async fn forget(session: &mut Session, forgetting: &Forgetting) -> Result<AlertReview> {
    forget_paths(session, &forgetting.paths).await?;
    // A stream may have turned out to be a repeat since the sources were chosen.
    let sources = with_repeats(session, &forgetting.sources).await?;
    let review = AlertReview::begin(session, &sources).await?;
    if !sources.is_empty() {
        tubeflow_ingest::forget(session, &sources).await?;
    }
    Ok(review)
}

/// For a database whose facts do not fit the memory. Its results are marked as stale, and its alerts are not judged again.
pub async fn forget_without_rebuild(mut session: Session, forgetting: &Forgetting) -> Result<()> {
    forget(&mut session, forgetting).await?;
    session.write(Form::Script, "update facts.commits set is_stale = true", &[]).await?;
    session.commit().await?;
    session.close().await;
    Ok(())
}
