//! One rule in a running pipeline: whether it is due, its looks, and what is reported of them.

use std::collections::HashSet;
use std::time::Instant;

use sqlx::{Executor, PgConnection};
use tubeflow_monitoring::METRICS;

use super::keys::Changes;
use super::look::{Failure, Look, Reads};
use super::registry::{self, Outcome, Stored};
use super::{Finding, Occasion};
use crate::link::{Link, PATIENCE, within};

/// After a look, a rule rests this many times as long, so that no rule keeps a core busy.
const REST_FACTOR: u32 = 5;

pub struct Watch {
    pub stored: Stored,
    is_due: bool,
    /// `None` before the first look and after one that failed. Any commit then makes it due.
    reads: Option<Reads>,
    rests_until: Instant,
    /// What the log was last told.
    problem: Option<String>,
}

impl Watch {
    pub fn of(stored: Stored) -> Self {
        Self { stored, is_due: true, reads: None, rests_until: Instant::now(), problem: None }
    }

    /// For the same rule, as it is stored now.
    pub fn with(self, stored: Stored) -> Self {
        Self { stored, ..self }
    }

    /// `None` stands for any table.
    pub fn note_commit(&mut self, changed: Option<&HashSet<i64>>) {
        self.is_due |=
            self.reads.as_ref().zip(changed).is_none_or(|(reads, changed)| !reads.tables.is_disjoint(changed));
    }

    pub async fn is_due(&mut self, occasion: Occasion, connection: &mut PgConnection) -> bool {
        if let Some(reads) = self.reads.as_ref().filter(|_| !self.is_due) {
            self.is_due = reads.has_new_computed(connection).await;
        }
        let may_rest = match occasion {
            Occasion::Live => true,
            Occasion::Step => self.stored.state == "slow",
            Occasion::End => false,
        };
        self.is_due && !(may_rest && Instant::now() < self.rests_until)
    }

    /// Returns whether it has raised an alert. An error is one of the connections, and leaves the rule due.
    pub async fn look(&mut self, reading: &mut Link, writing: &mut Link) -> sqlx::Result<bool> {
        let (started, connection) = (Instant::now(), reading.connection().await?);
        let read = async {
            let outcome = read(connection, &self.stored, started).await;
            connection.execute("rollback").await.map(|_| outcome)
        };
        let outcome = within(2 * self.stored.rule.time_limit + PATIENCE, read).await?;
        self.rests_until = Instant::now() + started.elapsed() * REST_FACTOR;
        METRICS.note_look(&self.stored.rule.name, started);
        match outcome {
            Ok(Some(outcome)) => within(PATIENCE, self.store(writing.connection().await?, outcome)).await,
            Ok(None) => Ok(false),
            Err(Failure::Connection(error)) => Err(error),
            Err(failure) => {
                let (state, problem) = (failure.state(), failure.to_string());
                within(PATIENCE, registry::note_problem(writing.connection().await?, self.stored.id, state, &problem))
                    .await?;
                (self.is_due, self.reads) = (false, None);
                self.report(state, format!("raises nothing for now: {problem}"));
                Ok(false)
            }
        }
    }

    async fn store(&mut self, connection: &mut PgConnection, outcome: Outcome) -> sqlx::Result<bool> {
        let (new, most) = (outcome.changes.to_tell.len(), self.stored.rule.most_alerts as usize);
        let flood = (new > most).then(|| format!("{new} rows were new at once, and the first {most} were told"));
        if !registry::store(connection, self.stored.id, &outcome, flood.as_deref()).await? {
            return Ok(false);
        }
        (self.is_due, self.reads) = (false, Some(outcome.look.reads));
        match flood {
            Some(flood) => {
                self.report("flood", format!("gave a flood: {flood}; narrow it down, or raise --max-alerts"))
            }
            None if self.problem.take().is_some() && self.stored.state != "flood" => {
                tracing::info!("the rule {} works again", self.stored.rule.name);
            }
            None => {}
        }
        Ok(!outcome.alerts.is_empty())
    }

    /// The log hears of a problem once, for as long as it lasts.
    fn report(&mut self, state: &str, problem: String) {
        self.stored.state = state.to_owned();
        if self.problem.as_ref() != Some(&problem) {
            tracing::warn!("the rule {} {problem}", self.stored.rule.name);
        }
        self.problem = Some(problem);
    }
}

/// `None` if there is nothing to compare, since a load has begun or the rule has been dropped.
async fn read(connection: &mut PgConnection, stored: &Stored, started: Instant) -> Result<Option<Outcome>, Failure> {
    let Stored { id, rule, .. } = stored;
    let look = Look::begin(connection, rule).await?;
    let known = registry::known_keys(connection, *id).await?;
    let Some((looks_before, known)) = known.filter(|_| !look.is_in_backlog) else { return Ok(None) };
    let changes = Changes::between(known, &look.keys, look.moment, rule.quiet);
    let (told, further) = changes.to_tell.split_at(changes.to_tell.len().min(rule.most_alerts as usize));
    let mut alerts = look.findings(connection, rule, told).await?;
    alerts.extend((!further.is_empty()).then(|| Finding::of_further_keys(further.len(), &rule.name)));
    Ok(Some(Outcome { look, looks_before, changes, alerts, took: started.elapsed() }))
}
