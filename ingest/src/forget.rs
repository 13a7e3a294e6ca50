//! Lists the stored sources, and deletes all that some of them have stored.

use std::collections::HashMap;

use sqlx::PgConnection;
use tubeflow_database::{Form, Session};
use tubeflow_events::{Result, SourceId};
use tubeflow_sql as sql;

use crate::side_rows::TABLES;

pub struct StoredSource {
    pub id: SourceId,
    /// A file and the streams that repeat it have the same.
    pub identity: SourceId,
    pub name: String,
    /// The digest of its bytes. Unknown for a poll, for other programs' sources, and for those of version 0.1.0.
    pub content: Option<i64>,
    pub rejects: i64,
}

pub async fn stored_sources(connection: &mut PgConnection) -> sqlx::Result<Vec<StoredSource>> {
    let source = |(id, identity, name, content, rejects)| StoredSource {
        id: SourceId(id),
        identity: SourceId(identity),
        name,
        content,
        rejects,
    };
    Ok(sqlx::query_as(sql::LIST_SOURCES).fetch_all(connection).await?.into_iter().map(source).collect())
}

/// The number of stored facts of each source that has any.
pub async fn count_facts(connection: &mut PgConnection, sources: &[SourceId]) -> sqlx::Result<HashMap<SourceId, i64>> {
    let ids: Vec<_> = sources.iter().map(|source| source.0).collect();
    let counts = sqlx::query_as(sql::COUNT_FACTS).bind(ids).fetch_all(connection).await?;
    Ok(counts.into_iter().map(|(source, facts)| (SourceId(source), facts)).collect())
}

/// Call it before [`crate::Ingest::restore`]. The restart then computes the results without these sources, and commits
/// them in the same transaction as the deletion.
pub async fn forget(session: &mut Session, sources: &[SourceId]) -> Result<()> {
    let ids: Vec<_> = sources.iter().map(|source| source.0.to_string()).collect();
    let side_facts =
        TABLES.iter().map(|table| format!("delete from facts.{} where source_id in ({{ids}});", table.name));
    let script = String::from_iter(side_facts) + sql::FORGET_SOURCES;
    session.write(Form::Script, &script.replace("{ids}", &ids.join(", ")), &[]).await
}
