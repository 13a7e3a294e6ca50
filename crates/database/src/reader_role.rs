use sqlx::AssertSqlSafe;
use tubeflow_events::{Error, Explain, Result};

use crate::Database;
use crate::schema::ready_studies;

/// Makes a role that can read the views and nothing else, or gives one that exists that right and this password.
pub async fn grant_reader(database: &Database, role: &str, password: &str) -> Result<()> {
    let mut connection = database.connect().await?;
    database.migrate(&mut connection).await?;
    // A statement may reach the server's log, so it holds a verifier and never the password.
    let verifier = postgres_protocol::password::scram_sha_256(password.as_bytes());
    let grant = async {
        let statements = sqlx::query_scalar(tubeflow_sql::GRANT_READER).bind(role).bind(verifier);
        let statements: Vec<String> = statements.fetch_all(&mut connection).await?;
        sqlx::raw_sql(AssertSqlSafe(statements.join(";"))).execute(&mut connection).await?;
        for study in ready_studies(&mut connection).await? {
            let grant = study.fill(tubeflow_sql::internal::STUDY_GRANT);
            sqlx::raw_sql(AssertSqlSafe(grant)).execute(&mut connection).await?;
        }
        let may_create =
            "select from pg_namespace where nspname = 'public' and has_schema_privilege($1, oid, 'create')";
        sqlx::query(may_create).bind(role).fetch_optional(&mut connection).await
    };
    let may_create = grant.await.explain(|| {
        Error::new(format!("cannot set up the role {role} in {database}")).hint("connect as a user with CREATEROLE")
    })?;
    if may_create.is_some() {
        tracing::warn!(
            "{role} can also create tables in schema public, as any role can; if no other program needs that, \
             have its owner run: revoke create on schema public from public"
        );
    }
    Ok(())
}
