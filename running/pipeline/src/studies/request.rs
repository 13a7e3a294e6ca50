//! A command's side of adding or dropping a study. It notes its wish, and a running pipeline fulfils it. If there is none,
//! the command takes the writer's lock and does that itself.

use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use sqlx::PgConnection;
use tubeflow_database::Session;
use tubeflow_events::internal::StudyName;
use tubeflow_events::{Error, Explain, Portion, Result, Settings, Stop};
use tubeflow_ingest::internal::Store;
use tubeflow_lease::Lease;
use tubeflow_reader::stored_settings;
use tubeflow_stream_processor::Engine;
use tubeflow_studies::{Conditions, State, registry};

use super::Studies;
use crate::session::try_open_session;

const ASK_EVERY: Duration = Duration::from_millis(100);

/// Returns once its results are committed. Adding the same study again changes nothing.
pub async fn add_study(lease: &Lease, name: &StudyName, conditions: &Conditions, workers: usize) -> Result<()> {
    let failed = || Error::new(format!("cannot add the study {name} to {}", lease.database));
    let mut connection = lease.database.connect().await?;
    registry::obstacle(&mut connection, name).await.explain(failed)?.map_or(Ok(()), Err)?;
    match registry::find(&mut connection, name).await.explain(failed)? {
        None => registry::add(&mut connection, name, conditions).await.explain(failed)?,
        Some(study) if study.conditions == *conditions => {}
        Some(_) => {
            let hint = format!("choose another name, or first run `tubeflow study drop {name}`, which deletes no fact");
            return Err(Error::new(format!("the study {name} exists, with other conditions")).hint(hint));
        }
    }
    match await_writer(lease, &mut connection, name, State::New).await? {
        Some(session) => build_new_studies(session, workers).await,
        None => Ok(()),
    }
}

pub async fn drop_study(lease: &Lease, name: &StudyName) -> Result<()> {
    let failed = || Error::new(format!("cannot drop the study {name}"));
    let mut connection = lease.database.connect().await?;
    if registry::find(&mut connection, name).await.explain(failed)?.is_none() {
        return Err(Error::new(format!("no study is called {name}")).hint("`tubeflow study list` lists them"));
    }
    let views = registry::dependents(&mut connection, name).await.explain(failed)?;
    if !views.is_empty() {
        return Err(failed()
            .because(format!("these views read from it: {}", views.join(", ")))
            .hint("drop them first"));
    }
    registry::ask_to_drop(&mut connection, name).await.explain(failed)?;
    let session = await_writer(lease, &mut connection, name, State::Dropping).await?;
    registry::remove(&mut connection, name).await.explain(failed)?;
    if let Some(session) = session {
        session.close().await;
    }
    Ok(())
}

/// Waits until a running pipeline has taken the study out of `state`, or else returns the writer's session.
async fn await_writer(
    lease: &Lease,
    connection: &mut PgConnection,
    name: &StudyName,
    state: State,
) -> Result<Option<Session>> {
    let fulfilled = async {
        let lost = || Error::new(format!("lost {}", lease.database)).hint("run the same command again");
        while registry::find(connection, name).await.explain(lost)?.is_some_and(|study| study.state == state) {
            tokio::time::sleep(ASK_EVERY).await;
        }
        Ok(None)
    };
    let lock = async {
        let mut has_said = false;
        loop {
            if let Some(session) = try_open_session(lease, &Stop::default()).await? {
                return Ok(Some(session));
            }
            if !std::mem::replace(&mut has_said, true) {
                tracing::info!("waiting for the pipeline that writes to {}", lease.database);
            }
        }
    };
    tokio::select! {
        outcome = fulfilled => outcome,
        outcome = lock => outcome,
    }
}

/// The results of the whole and of the other studies are left as they are.
fn build_new_studies(mut session: Session, workers: usize) -> Pin<Box<dyn Future<Output = Result<()>>>> {
    Box::pin(async move {
        let settings = session.query(async |connection| stored_settings(connection).await).await?;
        let mut engine = Engine::start(settings.unwrap_or(Settings::DEFAULT), workers)?;
        // The dataflow of the whole gets no facts here. What it gives must not pass for a study's results.
        engine.close_epoch().await?;
        while engine.next_changes().await?.is_some() {}
        let rules = Arc::new(tubeflow_text::internal::Rules);
        let store = Store::restore(&mut session, rules, Portion::WHOLE, async |_| Ok(())).await?;
        let mut studies = Studies::default();
        studies.look(&mut session, &engine, |state| state == State::New).await?;
        studies.build(&mut session, &store, &mut engine).await?;
        session.commit().await?;
        session.close().await;
        Ok(())
    })
}
