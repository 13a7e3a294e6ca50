//! Refuses a rule that is wrong, could change something, or reads more than the views.
//!
//! A rule runs as the pipeline's own user, who may have no right to make a weaker role. So Postgres parses the statement
//! into a temporary view, and the tables and functions in that are judged. Nothing of the statement runs before.

use sqlx::{AssertSqlSafe, Executor, PgConnection, SqlSafeStr};
use tubeflow_database::Database;
use tubeflow_database::internal::ready_studies;
use tubeflow_events::{Error, Explain, Result};
use tubeflow_sql::internal as sql;

use super::look::{Failure, Look};
use super::{Finding, Rule};

/// What the rule gives now: the number of its keys, and the first rows as they would be told.
pub async fn test(database: &Database, rule: &Rule, rows: usize) -> Result<(usize, Vec<Finding>)> {
    let mut connection = database.connect().await?;
    let (look, findings) = first_look(&mut connection, rule, rows).await?;
    Ok((look.keys.len(), findings))
}

pub async fn first_look(connection: &mut PgConnection, rule: &Rule, rows: usize) -> Result<(Look, Vec<Finding>)> {
    let refusal = || Error::new(format!("the rule {} is refused", rule.name));
    if rule.schemas.0.is_some() && !ready_studies(connection).await.explain(refusal)?.contains(&rule.schemas) {
        let cause = format!("no study is called {}", rule.schemas.name());
        return Err(refusal().because(cause).hint("`tubeflow study list` lists them"));
    }
    let look = async {
        let forbidden = forbidden_parts(connection, rule).await?;
        if !forbidden.is_empty() {
            return Err(Failure::Wrong(format!(
                "a rule may only read the views, and this one {}",
                forbidden.join(", and ")
            )));
        }
        let look = Look::begin(connection, rule).await?;
        let findings = look.findings(connection, rule, &look.keys[..rows.min(look.keys.len())]).await?;
        Ok((look, findings))
    };
    let outcome = look.await;
    connection.execute("rollback").await.explain(refusal)?;
    outcome.map_err(|failure| refusal().because(&failure).hint(failure.remedy()))
}

async fn forbidden_parts(connection: &mut PgConnection, rule: &Rule) -> sqlx::Result<Vec<String>> {
    let begin = format!("begin; set local search_path = {}", rule.schemas.like("analytics"));
    connection.execute(AssertSqlSafe(begin)).await?;
    // By itself first, so that it is one whole statement, which cannot close the brackets around it.
    connection.prepare(AssertSqlSafe(rule.statement.as_str()).into_sql_str()).await?;
    let first_word = rule
        .statement
        .lines()
        .filter(|line| !line.trim_start().starts_with("--"))
        .flat_map(str::split_whitespace)
        .next();
    if first_word.is_some_and(|word| {
        ["insert", "update", "delete", "drop", "create", "alter", "truncate"].contains(&&*word.to_lowercase())
    }) {
        return Ok(vec!["is no SELECT".into()]);
    }
    let view = format!("create temporary view rule as select from ({}\n) rule", rule.statement);
    sqlx::query(AssertSqlSafe(view)).persistent(false).execute(&mut *connection).await?;
    let parts = sqlx::query_scalar(sql::RULE_FORBIDDEN_PARTS).persistent(false).fetch_all(&mut *connection).await?;
    connection.execute("rollback").await.map(|_| parts)
}
