use sqlx::PgConnection;
use tubeflow_database::internal::{Schemas, ready_studies};
use tubeflow_events::{Error, Result};

/// The inner error says that there is no such study.
pub(crate) async fn require(connection: &mut PgConnection, schemas: &Schemas) -> sqlx::Result<Result<()>> {
    let Some(name) = &schemas.0 else { return Ok(Ok(())) };
    let ready = ready_studies(connection).await?;
    if ready.contains(schemas) {
        return Ok(Ok(()));
    }
    let names: Vec<_> = ready.iter().map(Schemas::name).collect();
    let hint = match names.is_empty() {
        true => "make one with `tubeflow study add`".to_owned(),
        false => format!("choose from {}", names.join(", ")),
    };
    Ok(Err(Error::new(format!("no study is called {name}")).hint(hint).in_usage()))
}
