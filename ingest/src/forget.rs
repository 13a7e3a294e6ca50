//! Lists the stored sources, and deletes all that some of them have stored.

use std::collections::HashMap;

use sqlx::{AssertSqlSafe, PgConnection};
use tubeflow_database::internal::{Schemas, ready_studies};
use tubeflow_database::{Form, Session};
use tubeflow_events::internal::SourcePath;
use tubeflow_events::{Result, SourceId};
use tubeflow_sql::{self as sql, internal as more_sql};

use crate::tables::{TABLES, union_of};

/// How the name of a source starts whose facts came without one. Its id follows.
pub const UNNAMED: &str = "unnamed/";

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

/// The places where replays have found each source, by its identity.
pub async fn stored_paths(connection: &mut PgConnection) -> sqlx::Result<HashMap<SourceId, Vec<String>>> {
    let paths = sqlx::query_as("select source_id, array_agg(path order by path) from facts.source_paths group by 1");
    Ok(paths.fetch_all(connection).await?.into_iter().map(|(source, paths)| (SourceId(source), paths)).collect())
}

/// Adds the streams that repeat any of `sources`. They have given up their own facts, and cannot stay without them.
pub async fn with_repeats(session: &mut Session, sources: &[SourceId]) -> Result<Vec<SourceId>> {
    let ids: Vec<_> = sources.iter().map(|source| source.0).collect();
    let all = session.query(async |connection| {
        sqlx::query_scalar(more_sql::WITH_REPEATS).persistent(false).bind(&ids).fetch_all(connection).await
    });
    Ok(all.await?.into_iter().map(SourceId).collect())
}

pub async fn forget_paths(session: &mut Session, paths: &[SourcePath]) -> Result<()> {
    session.write_rows(Form::Replanned, more_sql::FORGET_SOURCE_PATHS, paths).await
}

/// The number of stored facts of each source that has any.
pub async fn count_facts(connection: &mut PgConnection, sources: &[SourceId]) -> sqlx::Result<HashMap<SourceId, i64>> {
    let ids: Vec<_> = sources.iter().map(|source| source.0).collect();
    let facts = union_of("select source_id from facts.{table} where source_id in (select unnest($1::bigint[]))");
    let statement = AssertSqlSafe(format!("select source_id, count(*) from ({facts}) facts group by source_id"));
    let counts = sqlx::query_as(statement).persistent(false).bind(ids).fetch_all(connection).await?;
    Ok(counts.into_iter().map(|(source, facts)| (SourceId(source), facts)).collect())
}

/// Call it before the stored facts are read. The restart then computes the results without these sources, and commits
/// them in the same transaction as the deletion.
pub async fn forget(session: &mut Session, sources: &[SourceId]) -> Result<()> {
    let ids: Vec<_> = sources.iter().map(|source| source.0.to_string()).collect();
    let delete = |table| format!("delete from facts.{table} where source_id in (table forgotten_sources);");
    let deletions: String = TABLES.iter().map(|table| delete(table.name)).collect();
    let script = sql::FORGET_SOURCES.replace("{ids}", &ids.join(", ")).replace("{delete_facts}", &deletions);
    session.write(Form::Script, &script, &[]).await?;
    let studies = session.query(async |connection| ready_studies(connection).await).await?;
    for schemas in [Schemas::WHOLE].iter().chain(&studies) {
        session.write(Form::Script, &schemas.translate(more_sql::CLEAR_COMPUTED), &[]).await?;
    }
    Ok(())
}
