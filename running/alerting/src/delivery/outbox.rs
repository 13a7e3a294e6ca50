//! Posts the alerts that are due, the oldest first.
//!
//! An alert is due in the database until the webhook has taken it. So none is lost, and a kill repeats at most the one
//! that was on its way.

use std::time::{Duration, Instant};

use sqlx::Executor;
use tokio::sync::watch;
use tubeflow_database::Database;
use tubeflow_events::Stop;
use tubeflow_monitoring::METRICS;

use super::message::Alert;
use super::webhook::{Refusal, RefusalKind};
use super::{ASK_EVERY, Webhook, pause};
use crate::link::{Link, PATIENCE, within};

/// The pause after a failure doubles from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// A run that has ended gives up after so many failures in a row.
const LAST_ATTEMPTS: u32 = 4;
/// After Ctrl-C, posting goes on for so long.
const AFTER_A_STOP: Duration = Duration::from_secs(3);
/// Held while posting, since two commands may hand over at once. The number is "delivery" in ASCII.
const LOCK: &str = "select pg_try_advisory_lock(7234307602665206393)";

pub struct Outbox {
    link: Link,
    webhook: Webhook,
    /// The alerts with higher ids are this run's.
    after: i64,
    /// Those that the webhook objects to. They are given up once it takes a later one, which shows that the format is right.
    refused: Vec<i64>,
    /// In a row.
    failures: u32,
}

impl Outbox {
    pub fn new(database: &Database, webhook: Webhook, after: i64) -> Self {
        Self { link: Link::to(database), webhook, after, refused: Vec::new(), failures: 0 }
    }

    pub async fn run(mut self, mut ending: watch::Receiver<bool>, stop: Stop) {
        let mut has_ended = false;
        while ending.has_changed().is_ok() {
            if !has_ended && *ending.borrow() {
                (has_ended, self.failures) = (true, 0);
            }
            let refusal = self.post_all(&stop).await.unwrap_or_else(|error| {
                self.link.reset();
                Some(Refusal::new(RefusalKind::Failure, format!("the database fails: {error}")))
            });
            let Some(Refusal { cause, retry_after, kind }) = refusal else {
                if has_ended {
                    break;
                }
                pause(&mut ending, ASK_EVERY).await;
                continue;
            };
            if self.failures == 0 && kind != RefusalKind::Busy {
                tracing::warn!("cannot post an alert to --notify, and will try again: {cause}");
            }
            let wait =
                (FIRST_PAUSE * (1 << self.failures.min(8))).min(LONGEST_PAUSE).max(retry_after.unwrap_or_default());
            self.failures += 1;
            if has_ended && (self.failures >= LAST_ATTEMPTS || wait > LONGEST_PAUSE || stop.is_requested()) {
                break;
            }
            // The end of the run cuts short only a long pause.
            let is_short = wait <= LONGEST_PAUSE && retry_after.is_some() && !stop.is_requested();
            if has_ended || is_short { tokio::time::sleep(wait).await } else { pause(&mut ending, wait).await }
        }
        if METRICS.undelivered.get() > 0 {
            tracing::warn!(
                "alerts that are undelivered, and go out with the next run that has --notify: {}",
                METRICS.undelivered.get()
            );
        }
    }

    /// Ends at the first refusal.
    async fn post_all(&mut self, stop: &Stop) -> sqlx::Result<Option<Refusal>> {
        let connection = self.link.connection().await?;
        let claim = sqlx::query_scalar(tubeflow_sql::internal::DELIVERY_CLAIM).bind(self.after).persistent(false);
        METRICS.undelivered.set(within(PATIENCE, claim.fetch_one(&mut *connection)).await?);
        if METRICS.undelivered.get() == 0 {
            return Ok(None);
        }
        if !within(PATIENCE, sqlx::query_scalar::<_, bool>(LOCK).fetch_one(&mut *connection)).await? {
            return Ok(Some(Refusal::new(RefusalKind::Busy, "another command is posting".into())));
        }
        let (mut refusal, started) = (None, Instant::now());
        while refusal.is_none()
            && !(stop.is_requested() && started.elapsed() > AFTER_A_STOP)
            && let Some(alert) = within(PATIENCE, Alert::next_due(connection, &self.refused)).await?
        {
            let outcome = self.webhook.post(&alert).await;
            METRICS.posts.with_label_values(&[if outcome.is_ok() { "ok" } else { "failed" }]).inc();
            match outcome {
                Ok(()) => {
                    // It waits while the writer's open transaction has the row, so it has no time limit.
                    let ids = [std::mem::take(&mut self.refused), vec![alert.id]].concat();
                    let done = sqlx::query("update facts.alerts set delivery = 'done' where id = any ($1)").bind(&ids);
                    done.execute(&mut *connection).await?;
                    METRICS.undelivered.sub(ids.len() as i64);
                    self.failures = 0;
                }
                Err(Refusal { cause, kind: RefusalKind::Message, .. }) => {
                    tracing::warn!("--notify refuses the alert {}: {cause}; check --notify-format", alert.id);
                    self.refused.push(alert.id);
                }
                Err(other) => refusal = Some(other),
            }
        }
        within(PATIENCE, connection.execute("select pg_advisory_unlock_all()")).await.map(|_| refusal)
    }
}
