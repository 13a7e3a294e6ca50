//! What is kept about the input itself: sources, rejects and Kafka offsets.

use sqlx::PgConnection;
use tubeflow_events::{Offset, Reject, Source};
use tubeflow_sql as sql;

pub async fn add_sources(connection: &mut PgConnection, sources: &[Source]) -> sqlx::Result<()> {
    for Source { id, name, accepted, same_as } in sources {
        let statement = sqlx::query(sql::ADD_SOURCE).bind(id.0).bind(name).bind(accepted).bind(same_as.map(|id| id.0));
        statement.execute(&mut *connection).await?;
    }
    Ok(())
}

pub async fn add_rejects(connection: &mut PgConnection, rejects: &[Reject]) -> sqlx::Result<()> {
    if rejects.is_empty() {
        return Ok(());
    }
    let statement = sqlx::query(sql::ADD_REJECTS)
        .bind(column(rejects, |reject| reject.source.0))
        .bind(column(rejects, |reject| reject.source_name.as_str()))
        .bind(column(rejects, |reject| reject.line))
        .bind(column(rejects, |reject| reject.reason.as_str()))
        .bind(column(rejects, |reject| reject.record.as_str()));
    statement.execute(connection).await.map(drop)
}

/// `offsets` names a partition at most once.
pub async fn save_offsets(connection: &mut PgConnection, offsets: &[Offset]) -> sqlx::Result<()> {
    if offsets.is_empty() {
        return Ok(());
    }
    let statement = sqlx::query(sql::SAVE_OFFSETS)
        .bind(column(offsets, |offset| offset.topic.as_str()))
        .bind(column(offsets, |offset| offset.partition))
        .bind(column(offsets, |offset| offset.next));
    statement.execute(connection).await.map(drop)
}

pub async fn offsets(connection: &mut PgConnection) -> sqlx::Result<Vec<Offset>> {
    let rows = sqlx::query_as(sql::READ_OFFSETS).fetch_all(connection).await?;
    Ok(rows.into_iter().map(|(topic, partition, next)| Offset { topic, partition, next }).collect())
}

fn column<'a, T, V>(rows: &'a [T], field: impl Fn(&'a T) -> V) -> Vec<V> {
    rows.iter().map(field).collect()
}
