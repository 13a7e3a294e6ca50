//! Reads what a rule gives, in a read-only transaction.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::time::Duration;

use sqlx::{AssertSqlSafe, Column, Connection, Executor, PgConnection, SqlSafeStr, Statement};
use tubeflow_sql::internal as sql;

use super::keys::Moment;
use super::{Finding, Rule};

/// Every key is stored, and compared at each look.
const MOST_ROWS: usize = 100_000;

/// The keys of a rule as one commit left them.
pub struct Look {
    /// Their digests, each once, in the order of the rows. A key may be polled text, which must not be kept.
    pub keys: Vec<String>,
    pub reads: Reads,
    pub epoch: i64,
    pub moment: Moment,
    /// That commit was in the middle of a load.
    pub is_in_backlog: bool,
    columns: Vec<String>,
}

/// What the keys depend on.
pub struct Reads {
    /// The tables that the query has locked, which are also those that its functions have read.
    pub tables: HashSet<i64>,
    /// Forecasts and communities change without a commit. If it read any, this has a query that tells, and its answer then.
    pub computed: Option<(String, String)>,
}

pub enum Failure {
    Wrong(String),
    Slow(Duration),
    TooManyRows,
    /// The rule is not to blame.
    Connection(sqlx::Error),
}

impl From<sqlx::Error> for Failure {
    fn from(error: sqlx::Error) -> Self {
        let is_the_servers = |code: &str| ["08", "57P", "53300"].iter().any(|class| code.starts_with(class));
        match error.as_database_error().filter(|error| !error.code().is_some_and(|code| is_the_servers(&code))) {
            Some(error) => Self::Wrong(error.message().to_owned()),
            None => Self::Connection(error),
        }
    }
}

impl Failure {
    /// As the view `rules` and the metrics name it.
    pub fn state(&self) -> &'static str {
        match self {
            Self::Wrong(_) | Self::Connection(_) => "failing",
            Self::Slow(_) => "slow",
            Self::TooManyRows => "flood",
        }
    }

    pub fn remedy(&self) -> &'static str {
        match self {
            Self::Wrong(_) => {
                "give one SELECT on the views; `tubeflow views` lists them, and `tubeflow views NAME` the columns of one"
            }
            Self::Slow(_) => "ask a ranking such as trending instead of all videos, or give a longer --time-limit",
            Self::TooManyRows => "narrow it down with a condition or a LIMIT",
            Self::Connection(_) => "run the same command again",
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Wrong(cause) => f.write_str(cause),
            Self::Slow(limit) => write!(f, "it takes longer than its time limit of {limit:?}"),
            Self::TooManyRows => write!(f, "it gives more than {MOST_ROWS} rows"),
            Self::Connection(cause) => cause.fmt(f),
        }
    }
}

impl Look {
    /// Leaves its transaction open, also when it fails.
    ///
    /// It asks only for the keys, so Postgres looks up no title for the rows that are no news.
    pub async fn begin(connection: &mut PgConnection, rule: &Rule) -> Result<Self, Failure> {
        let begin = sql::RULE_BEGIN.replace("{views}", &rule.schemas.like("analytics"));
        connection.execute(AssertSqlSafe(begin)).await?;
        limit_time(connection, rule).await?;
        let described = connection.prepare(AssertSqlSafe(rule.statement.as_str()).into_sql_str()).await;
        let columns = described
            .map_err(|error| blame(error, rule))?
            .columns()
            .iter()
            .map(|column| column.name().to_owned())
            .collect::<Vec<_>>();
        connection.clear_cached_statements().await?;
        if columns.is_empty() {
            return Err(Failure::Wrong("it has no column".into()));
        }
        let statement = format!("select {} from {} limit {}", key_of(&columns), rows_of(rule, &columns), MOST_ROWS + 1);
        let keys =
            sqlx::query_scalar::<_, String>(AssertSqlSafe(statement)).persistent(false).fetch_all(&mut *connection);
        let mut keys = keys.await.map_err(|error| blame(error, rule))?;
        if keys.len() > MOST_ROWS {
            return Err(Failure::TooManyRows);
        }
        let mut seen = HashSet::new();
        keys.retain(|key| seen.insert(key.clone()));

        connection.execute("set local statement_timeout = 0").await?;
        let reads = Reads::so_far(connection).await?;
        let state = sqlx::query_as(AssertSqlSafe(rule.schemas.translate(sql::RULE_CLOCKS))).persistent(false);
        let (epoch, is_in_backlog, by_data, by_clock) = state.fetch_one(connection).await?;
        Ok(Self { keys, reads, epoch, moment: Moment { by_data, by_clock }, is_in_backlog, columns })
    }

    /// The first row of each of these keys, in their order. It runs the query again, with a time limit of its own.
    pub async fn findings(
        &self,
        connection: &mut PgConnection,
        rule: &Rule,
        keys: &[String],
    ) -> Result<Vec<Finding>, Failure> {
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        limit_time(connection, rule).await?;
        let (key, rows) = (key_of(&self.columns), rows_of(rule, &self.columns));
        let cells = "array(select value from json_each_text(to_json(rule.*)))";
        let statement = format!("select {key}, {cells} from {rows} where {key} = any ($1) limit {MOST_ROWS}");
        let rows = sqlx::query_as(AssertSqlSafe(statement)).persistent(false).bind(keys).fetch_all(&mut *connection);
        let rows: Vec<(String, Vec<Option<String>>)> = rows.await.map_err(|error| blame(error, rule))?;
        let mut first_rows: HashMap<_, _> = rows.into_iter().rev().collect();
        let mut findings = Vec::new();
        for key in keys {
            let Some(cells) = first_rows.remove(key) else {
                findings.push(Finding::of_unsteady_row());
                continue;
            };
            let mut finding = Finding::of_row(&self.columns, &cells, key_place(&self.columns));
            if let Some(video) = finding.untitled_video() {
                let title = sqlx::query_scalar("select title from analytics.videos where video_id = $1").bind(video);
                finding.add_title(title.fetch_optional(&mut *connection).await?.flatten());
            }
            findings.push(finding);
        }
        Ok(findings)
    }
}

impl Reads {
    async fn so_far(connection: &mut PgConnection) -> sqlx::Result<Self> {
        let locked = sqlx::query_as(sql::RULE_READS).persistent(false).fetch_one(&mut *connection);
        let (tables, question): (Vec<i64>, Option<String>) = locked.await?;
        let mut reads = Self { tables: tables.into_iter().collect(), computed: None };
        if let Some(question) = question {
            reads.computed = Some((question.clone(), ask(connection, &question).await?));
        }
        Ok(reads)
    }

    pub async fn has_new_computed(&self, connection: &mut PgConnection) -> bool {
        let Some((question, answer)) = &self.computed else { return false };
        ask(connection, question).await.ok().as_ref() != Some(answer)
    }
}

async fn ask(connection: &mut PgConnection, question: &str) -> sqlx::Result<String> {
    sqlx::query_scalar(AssertSqlSafe(question)).persistent(false).fetch_one(connection).await
}

async fn limit_time(connection: &mut PgConnection, rule: &Rule) -> sqlx::Result<()> {
    let limit = rule.time_limit.as_millis().clamp(1, i32::MAX as u128);
    connection.execute(AssertSqlSafe(format!("set local statement_timeout = {limit}"))).await.map(drop)
}

fn blame(error: sqlx::Error, rule: &Rule) -> Failure {
    let is_cancelled = error.as_database_error().is_some_and(|error| error.code().as_deref() == Some("57014"));
    if is_cancelled { Failure::Slow(rule.time_limit) } else { error.into() }
}

/// The columns are named by their places, since two may have one name.
fn rows_of(rule: &Rule, columns: &[String]) -> String {
    let names: Vec<_> = (0..columns.len()).map(|place| format!("c{place}")).collect();
    format!("({}\n) rule ({})", rule.statement, names.join(", "))
}

fn key_place(columns: &[String]) -> usize {
    columns.iter().position(|name| name == "key").unwrap_or(0)
}

fn key_of(columns: &[String]) -> String {
    format!("coalesce(md5(c{}::text), '')", key_place(columns))
}
