//! Brings the tables and the views up to date.

use std::pin::Pin;

use sqlx::migrate::MigrateError;
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tubeflow_events::SourceId;
use tubeflow_sql::internal as sql;

use crate::schemas::Schemas;

/// The logs, and the views that do not depend on the facts. In a study they show the same as in the whole.
pub const COMMON_VIEWS: [&str; 9] = [
    "alerts",
    "counting_changes",
    "partial_sources",
    "rejects",
    "rules",
    "sources",
    "status",
    "studies",
    "trend_events",
];

/// In one transaction, so that an upgrade that is cut off leaves no schema that is between two releases.
///
/// The future is boxed, or each crate that opens a database would compile the migrator again.
pub(crate) fn upgrade(
    connection: &mut PgConnection,
) -> Pin<Box<dyn Future<Output = Result<(), MigrateError>> + Send + '_>> {
    Box::pin(async {
        let mut transaction = connection.begin().await?;
        // The number is "migrates" in ASCII. The migrator's own lock would end before the commit.
        sqlx::query("select pg_advisory_xact_lock(7883946363647714675)").execute(&mut *transaction).await?;
        tubeflow_sql::migrator().set_locking(false).run_direct(None, &mut *transaction, false).await?;
        if !has_current_views(&mut transaction).await? {
            define_views(&mut transaction).await?;
        }
        Ok(transaction.commit().await?)
    })
}

/// For a database that has had every migration.
pub async fn has_current_views(connection: &mut PgConnection) -> sqlx::Result<bool> {
    let is_current = sqlx::query_scalar("select exists (select from tubeflow.views where digest = $1)");
    is_current.persistent(false).bind(digest(&views())).fetch_one(connection).await
}

/// Applies every file, since a view that selects `*` also changes with what it selects from. They replace views and
/// drop none, so grants and other people's views on ours stay.
pub async fn define_views(connection: &mut PgConnection) -> sqlx::Result<()> {
    let views = views();
    let script = [
        "create temporary table older_functions on commit drop as select oid from pg_proc;",
        &views,
        sql::GRANT_NEW_FUNCTIONS,
        &format!("delete from tubeflow.views; insert into tubeflow.views values ('{}');", digest(&views)),
    ];
    sqlx::Executor::execute(&mut *connection, AssertSqlSafe(script.join("\n"))).await?;
    for study in ready_studies(connection).await? {
        sqlx::Executor::execute(&mut *connection, AssertSqlSafe(study_definition(&study))).await?;
    }
    Ok(())
}

fn views() -> String {
    sql::view_files().into_iter().map(|(_, text)| text).collect()
}

/// The script that makes a study's tables and views, or brings them up to date. Its row in `facts.studies` must be there.
pub fn study_definition(study: &Schemas) -> String {
    let own = |(name, text): (&str, &str)| match name.split_once('.') {
        // These functions read no table.
        Some(("tubeflow", _)) => String::new(),
        Some(("analytics", view)) if COMMON_VIEWS.contains(&view) => text.replace(name, &study.translate(name)),
        _ => study.translate(text),
    };
    let views: String = sql::view_files().into_iter().map(own).collect();
    [study.fill(sql::STUDY_DEFINE), views, study.fill(sql::STUDY_GRANT)].join("\n")
}

/// The studies that have results. A database of an earlier release has none.
pub async fn ready_studies(connection: &mut PgConnection) -> sqlx::Result<Vec<Schemas>> {
    let has_view = sqlx::query_scalar::<_, bool>("select to_regclass('analytics.studies') is not null");
    if !has_view.persistent(false).fetch_one(&mut *connection).await? {
        return Ok(Vec::new());
    }
    let names = sqlx::query_scalar::<_, String>("select study from analytics.studies where is_ready");
    let schemas =
        |name: String| Ok(Schemas(Some(name.parse().map_err(|cause: String| sqlx::Error::Decode(cause.into()))?)));
    names.persistent(false).fetch_all(connection).await?.into_iter().map(schemas).collect()
}

/// A migration may drop a view to change its table, so each new one counts as a change too.
fn digest(views: &str) -> String {
    SourceId::of(format!("{}{views}{}", tubeflow_sql::migrator().iter().count(), sql::STUDY_DEFINE)).to_string()
}
