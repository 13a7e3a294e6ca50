//! Tells the alerts that are raised during a run: in the log, and to a webhook.

mod message;
mod outbox;
mod webhook;

use std::collections::BTreeSet;
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::JoinHandle;
use tokio::time::timeout;
use tubeflow_database::Database;
use tubeflow_events::{Error, Explain, Result, Stop};
use tubeflow_sql::internal as sql;

use crate::link::{Link, PATIENCE, within};
use message::Alert;
pub use message::Service;
use outbox::Outbox;
pub use webhook::Webhook;

const ASK_EVERY: Duration = Duration::from_millis(500);
/// Rules and the writer commit their alerts side by side, so one may show after some that have higher ids.
const REMEMBERED_IDS: usize = 5000;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The command holds the writer's lock, and has not committed yet.
    Writer,
    /// It hands its input to a running pipeline.
    Guest,
}

pub struct Delivery {
    /// Turns true at the end of the run.
    is_ending: watch::Sender<bool>,
    tasks: Vec<JoinHandle<()>>,
}

impl Delivery {
    pub async fn start(database: &Database, role: Role, mut webhook: Option<Webhook>, stop: &Stop) -> Result<Self> {
        let mut link = Link::to(database);
        let begin = sqlx::query_as(sql::DELIVERY_BEGIN).bind(role == Role::Writer).bind(webhook.is_some());
        let begun = async { begin.persistent(false).fetch_one(link.connection().await?).await };
        let (newest, writer_posts): (i64, bool) =
            begun.await.explain(|| Error::new(format!("cannot read the alerts of {database}")))?;
        if role == Role::Guest && writer_posts && webhook.take().is_some() {
            tracing::info!("that pipeline has a --notify of its own, and posts the alerts there");
        }
        let (is_ending, ending) = watch::channel(false);
        let post = |webhook| tokio::spawn(Outbox::new(database, webhook, newest).run(ending.clone(), stop.clone()));
        let tasks = webhook.map(post).into_iter().chain([tokio::spawn(log(link, newest, ending.clone()))]).collect();
        Ok(Self { is_ending, tasks })
    }

    /// Call it once all is committed, and the rules have been looked at.
    pub async fn finish(self) {
        self.is_ending.send_replace(true);
        for task in self.tasks {
            drop(task.await);
        }
    }
}

/// Sleeps until the end of the run at the latest.
async fn pause(ending: &mut watch::Receiver<bool>, longest: Duration) {
    drop(timeout(longest, ending.wait_for(|is_ending| *is_ending)).await);
}

/// Logs the alerts with ids above `after`.
async fn log(mut link: Link, mut after: i64, mut ending: watch::Receiver<bool>) {
    let mut logged = BTreeSet::new();
    // A run that fails drops its sender.
    while ending.has_changed().is_ok() {
        pause(&mut ending, ASK_EVERY).await;
        let is_last = *ending.borrow();
        let known = Vec::from_iter(logged.iter().copied());
        let read = async { Alert::after(link.connection().await?, after, &known).await };
        match within(PATIENCE, read).await {
            Ok(alerts) => logged.extend(alerts.iter().inspect(|alert| tracing::info!("{alert}")).map(|alert| alert.id)),
            Err(_) => link.reset(),
        }
        while logged.len() > REMEMBERED_IDS {
            after = logged.pop_first().unwrap_or(after);
        }
        if is_last {
            return;
        }
    }
}
