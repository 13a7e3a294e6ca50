use sqlx::PgConnection;
use tubeflow_events::Settings;

/// What the stored results were computed with, unless that is missing or damaged.
pub async fn stored_settings(connection: &mut PgConnection) -> sqlx::Result<Option<Settings>> {
    let exists = sqlx::query_scalar::<_, bool>("select to_regclass('results.settings') is not null");
    if !exists.fetch_one(&mut *connection).await? {
        return Ok(None);
    }
    let row = sqlx::query_as("select top, pagerank_rounds, pagerank_damping from results.settings");
    let Some((top, rounds, damping)): Option<(i32, i32, f64)> = row.fetch_optional(connection).await? else {
        return Ok(None);
    };
    if top < 1 || !(1..=200).contains(&rounds) || !(0.0..1.0).contains(&damping) {
        tracing::warn!("the stored settings are damaged, so the defaults stand in for them");
        return Ok(None);
    }
    Ok(Some(Settings { top: top as usize, pagerank_rounds: rounds as u32, pagerank_damping: damping }))
}
