//! The tables of the rules and of their keys. A command changes them itself, and a pipeline reads them before each look.

use std::time::Duration;

use serde_json::json;
use sqlx::{Connection, Executor, PgConnection};
use tubeflow_database::Database;
use tubeflow_database::internal::{NOTIFY, Schemas};
use tubeflow_events::{Error, Explain, Result};
use tubeflow_sql::internal as sql;

use super::check::first_look;
use super::keys::{Changes, Known, Moment};
use super::look::Look;
use super::{Finding, Rule};

pub(super) struct Stored {
    /// A rule that is replaced gets a new one.
    pub id: i64,
    pub rule: Rule,
    pub is_from_file: bool,
    /// As in the view `rules`.
    pub state: String,
}

/// What a look has come to.
pub(super) struct Outcome {
    pub look: Look,
    /// The rule's count of looks, in the snapshot from which the changes follow.
    pub looks_before: i64,
    pub changes: Changes,
    pub alerts: Vec<Finding>,
    pub took: Duration,
}

/// The quickest first, so that they wait for no slow one.
pub(super) async fn read_all(connection: &mut PgConnection) -> sqlx::Result<Vec<Stored>> {
    type Row = (i64, String, String, Option<String>, f64, f64, i32, bool, String);
    let stored = |(id, name, statement, study, quiet, time_limit, most_alerts, is_from_file, state): Row| {
        let study =
            study.map(|name| name.parse()).transpose().map_err(|cause: String| sqlx::Error::Decode(cause.into()))?;
        let [quiet, time_limit] = [quiet, time_limit].map(Duration::from_secs_f64);
        let rule =
            Rule { name, statement, schemas: Schemas(study), quiet, time_limit, most_alerts: most_alerts as u32 };
        Ok(Stored { id, rule, is_from_file, state })
    };
    sqlx::query_as(sql::RULE_READ_ALL).fetch_all(connection).await?.into_iter().map(stored).collect()
}

pub async fn find(database: &Database, name: &str) -> Result<Rule> {
    let rules = read_all(&mut database.connect().await?).await.explain(|| unreachable_rules(database))?;
    rules.into_iter().map(|stored| stored.rule).find(|rule| rule.name == name).ok_or_else(|| no_such_rule(name))
}

/// Returns the number of its keys now and the first `rows`, which raise nothing. Adding the same rule again changes nothing.
pub async fn add(database: &Database, rule: &Rule, rows: usize) -> Result<(usize, Vec<Finding>)> {
    let mut connection = database.connect().await?;
    let rules = read_all(&mut connection).await.explain(|| unreachable_rules(database))?;
    let namesake = rules.iter().find(|stored| stored.rule.name == rule.name);
    if namesake.is_some_and(|stored| stored.rule != *rule) {
        return Err(name_is_taken(rule));
    }
    let (look, findings) = first_look(&mut connection, rule, rows).await?;
    if namesake.is_none() {
        replace(&mut connection, rule, &look, false).await.explain(|| unreachable_rules(database))?;
    }
    Ok((look.keys.len(), findings))
}

/// Returns whether a file of rules has it.
pub async fn drop_rule(database: &Database, name: &str) -> Result<bool> {
    let delete = sqlx::query_scalar("delete from facts.rules where name = $1 returning is_from_file").bind(name);
    let deleted = delete.fetch_optional(&mut database.connect().await?).await;
    deleted.explain(|| unreachable_rules(database))?.ok_or_else(|| no_such_rule(name))
}

/// Adds or replaces the rules of a file, and with `drops_others` drops those that it had before. If one is refused, nothing changes, and the error comes with its place.
pub async fn follow_file(
    database: &Database,
    wanted: &[Rule],
    drops_others: bool,
) -> Result<Result<(), (usize, Error)>> {
    let (mut connection, failed) = (database.connect().await?, || unreachable_rules(database));
    let (rules, mut new) = (read_all(&mut connection).await.explain(failed)?, Vec::new());
    for (place, rule) in wanted.iter().enumerate() {
        let namesake = rules.iter().find(|stored| stored.rule.name == rule.name);
        if namesake.is_some_and(|stored| !stored.is_from_file && stored.rule != *rule) {
            return Ok(Err((place, name_is_taken(rule))));
        }
        if namesake.is_none_or(|stored| stored.rule != *rule) {
            match first_look(&mut connection, rule, 0).await {
                Ok((look, _)) => new.push((rule, look)),
                Err(error) => return Ok(Err((place, error))),
            }
        }
    }
    for (rule, look) in new {
        replace(&mut connection, rule, &look, true).await.explain(failed)?;
        tracing::info!(
            "added the rule {}; rows that are there already, and raise nothing: {}",
            rule.name,
            look.keys.len()
        );
    }
    for Stored { rule, .. } in rules.iter().filter(|stored| drops_others && stored.is_from_file) {
        if wanted.iter().all(|wanted| wanted.name != rule.name) {
            drop_rule(database, &rule.name).await?;
            tracing::info!("dropped the rule {}, which is no longer in the file", rule.name);
        }
    }
    Ok(Ok(()))
}

async fn replace(connection: &mut PgConnection, rule: &Rule, look: &Look, is_from_file: bool) -> sqlx::Result<()> {
    let Rule { name, statement, schemas, quiet, time_limit, most_alerts } = rule;
    let mut transaction = connection.begin().await?;
    sqlx::query("delete from facts.rules where name = $1").bind(name).execute(&mut *transaction).await?;
    let add = sqlx::query_scalar(sql::RULE_ADD)
        .bind(name)
        .bind(statement)
        .bind(schemas.0.as_ref().map(|study| study.as_str()));
    let add = add.bind(quiet.as_secs_f64()).bind(time_limit.as_secs_f64()).bind(*most_alerts as i32).bind(is_from_file);
    let id = add.bind(look.keys.len() as i32).fetch_one(&mut *transaction).await?;
    store_keys(&mut transaction, id, &Changes::untold(&look.keys)).await?;
    transaction.commit().await
}

/// With the number of the rule's looks. `None` if it has been dropped.
pub(super) async fn known_keys(connection: &mut PgConnection, id: i64) -> sqlx::Result<Option<(i64, Vec<Known>)>> {
    let looks = sqlx::query_scalar("select looks from facts.rules where id = $1").bind(id).persistent(false);
    let Some(looks) = looks.fetch_optional(&mut *connection).await? else { return Ok(None) };
    let keys = "select key, is_present, told_by_data, told_by_clock from facts.rule_keys where rule_id = $1";
    let keys = sqlx::query_as(keys).bind(id).persistent(false).fetch_all(connection).await?;
    let known = |(key, is_present, by_data, by_clock): (_, _, Option<f64>, _)| Known {
        key,
        is_present,
        told: by_data.zip(by_clock).map(|(by_data, by_clock)| Moment { by_data, by_clock }),
    };
    Ok(Some((looks, keys.into_iter().map(known).collect())))
}

/// Stores a look's keys and alerts together. It stores nothing and returns false if another look or `forget` came between.
pub(super) async fn store(
    connection: &mut PgConnection,
    id: i64,
    outcome: &Outcome,
    flood: Option<&str>,
) -> sqlx::Result<bool> {
    let Outcome { look, looks_before, changes, alerts, took } = outcome;
    let mut transaction = connection.begin().await?;
    if alerts.is_empty() {
        // A crash could only undo a look that will be made again, so it need not compete with the writer for the disk.
        transaction.execute("set local synchronous_commit = off").await?;
    }
    let note =
        sqlx::query(sql::RULE_NOTE_LOOK).bind(id).bind(looks_before).bind(look.epoch).bind(look.keys.len() as i32);
    let note = note.bind(took.as_secs_f64()).bind(alerts.len() as i32).bind(flood);
    if note.execute(&mut *transaction).await?.rows_affected() == 0 {
        return transaction.rollback().await.map(|()| false);
    }
    store_keys(&mut transaction, id, changes).await?;
    if !alerts.is_empty() {
        let raise = sqlx::query(sql::RULE_RAISE).bind(id).bind(json!(alerts).to_string()).bind(look.moment.by_data);
        raise.persistent(false).execute(&mut *transaction).await?;
        transaction.execute(NOTIFY).await?;
    }
    transaction.commit().await.map(|()| true)
}

async fn store_keys(connection: &mut PgConnection, id: i64, changes: &Changes) -> sqlx::Result<()> {
    if changes.to_store.is_empty() && changes.to_delete.is_empty() {
        return Ok(());
    }
    let store =
        sqlx::query(sql::RULE_STORE_KEYS).bind(id).bind(json!(changes.to_store).to_string()).bind(&changes.to_delete);
    store.persistent(false).execute(connection).await.map(drop)
}

pub(super) async fn note_problem(
    connection: &mut PgConnection,
    id: i64,
    state: &str,
    problem: &str,
) -> sqlx::Result<()> {
    let note = sqlx::query("update facts.rules set state = $2, problem = $3, looked_at = now() where id = $1");
    note.bind(id).bind(state).bind(problem).execute(connection).await.map(drop)
}

fn name_is_taken(Rule { name, .. }: &Rule) -> Error {
    Error::new(format!("another rule is called {name}"))
        .hint(format!("choose another name, or first run `tubeflow rule drop {name}`"))
}

fn no_such_rule(name: &str) -> Error {
    Error::new(format!("no rule is called {name}")).hint("`tubeflow rule list` lists them")
}

fn unreachable_rules(database: &Database) -> Error {
    Error::new(format!("cannot get at the rules of {database}")).hint("connect as the pipeline's own user")
}
