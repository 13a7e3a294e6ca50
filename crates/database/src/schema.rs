//! Brings the tables and the views up to date.

use std::pin::Pin;

use sqlx::migrate::MigrateError;
use sqlx::{AssertSqlSafe, Connection, PgConnection};
use tubeflow_events::SourceId;
use tubeflow_sql::internal as sql;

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
    is_current.persistent(false).bind(digest(&sql::views())).fetch_one(connection).await
}

/// Applies every file, since a view that selects `*` also changes with what it selects from. They replace views and
/// drop none, so grants and other people's views on ours stay.
pub async fn define_views(connection: &mut PgConnection) -> sqlx::Result<()> {
    let views = sql::views();
    let script = [
        "create temporary table older_functions on commit drop as select oid from pg_proc;",
        &views,
        sql::GRANT_NEW_FUNCTIONS,
        &format!("delete from tubeflow.views; insert into tubeflow.views values ('{}');", digest(&views)),
    ];
    sqlx::Executor::execute(connection, AssertSqlSafe(script.join("\n"))).await.map(drop)
}

/// A migration may drop a view to change its table, so each new one counts as a change too.
fn digest(views: &str) -> String {
    SourceId::of(format!("{}{views}", tubeflow_sql::migrator().iter().count())).to_string()
}
