use sqlx::AssertSqlSafe;
use tubeflow_events::{Error, Explain, Result};

use crate::Database;

/// Makes a role that can read the views and nothing else, or gives one that exists that right and this password.
pub async fn grant_reader(database: &Database, role: &str, password: &str) -> Result<()> {
    let mut connection = database.connect().await?;
    database.migrate(&mut connection).await?;
    let grant = async {
        let statements = sqlx::query_scalar(tubeflow_sql::GRANT_READER).bind(role).bind(password);
        let statements: Vec<String> = statements.fetch_all(&mut connection).await?;
        sqlx::raw_sql(AssertSqlSafe(statements.join(";"))).execute(&mut connection).await
    };
    grant.await.map(drop).explain(|| {
        Error::new(format!("cannot set up the role {role} in {database}")).hint("connect as a user with CREATEROLE")
    })
}
