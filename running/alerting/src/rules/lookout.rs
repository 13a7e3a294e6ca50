//! Looks at the rules beside a pipeline.
//!
//! The writer tells which tables each commit has changed, and goes on. A half-loaded day would raise false alerts, so
//! there is no look during a backlog, and live input is looked at when it pauses. A look compares with the stored keys, so
//! one that a kill has cut off is simply made at the next start.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, oneshot};
use tokio::time::timeout;
use tubeflow_database::{Database, Form, Session};
use tubeflow_events::Result;
use tubeflow_monitoring::METRICS;
use tubeflow_sql::internal as sql;

use super::registry;
use super::watch::Watch;
use crate::link::{Link, PATIENCE, within};

/// Live input is looked at when it pauses for so long, or has gone on for so long.
const PAUSE: Duration = Duration::from_millis(300);
const LONGEST_UNSEEN: Duration = Duration::from_secs(5);
/// How often an idle lookout asks whether a command has added a rule.
const IDLE: Duration = Duration::from_secs(1);
/// For a look that is waited for, when its connection breaks.
const ATTEMPTS: u32 = 5;

#[derive(Clone, Copy)]
pub enum Occasion {
    /// A rule that is resting is left for later.
    Live,
    /// A start, or a step of `--speed`. Only a slow rule may rest.
    Step,
    /// The end of a run. No rule rests.
    End,
}

enum Note {
    /// With the tables that it has changed. `None` stands for any.
    Commit(Option<HashSet<i64>>),
    Look(Occasion, oneshot::Sender<()>),
}

#[derive(Default)]
struct Flags {
    has_rules: AtomicBool,
    has_raised: AtomicBool,
}

/// The writer's end.
pub struct Lookout {
    notes: mpsc::UnboundedSender<Note>,
    flags: Arc<Flags>,
    /// What the open transaction has changed.
    changed: Option<HashSet<i64>>,
    /// As this run has last stored it.
    is_in_backlog: Option<bool>,
}

impl Lookout {
    pub fn start(database: &Database) -> Self {
        let ((notes, receiver), flags) = (mpsc::unbounded_channel(), Arc::<Flags>::default());
        let rounds = Rounds {
            reading: Link::to(database),
            writing: Link::to(database),
            watches: Vec::new(),
            flags: flags.clone(),
        };
        tokio::spawn(rounds.run(receiver));
        Self { notes, flags, changed: None, is_in_backlog: None }
    }

    /// Call it with each batch. The mark commits with the batch, so that it outlasts a kill.
    pub async fn note_input(&mut self, session: &mut Session, has_backlog: bool) -> Result<()> {
        if self.is_in_backlog.replace(has_backlog) == Some(has_backlog) {
            return Ok(());
        }
        session.write(Form::Script, &format!("update facts.progress set is_in_backlog = {has_backlog}"), &[]).await
    }

    /// Call it once all of an epoch is written.
    pub async fn before_commit(&mut self, session: &mut Session) -> Result<()> {
        if self.flags.has_rules.load(Relaxed) {
            let changed = session.query(async |connection| {
                sqlx::query_scalar::<_, Option<Vec<i64>>>(sql::RULE_WRITES).fetch_one(connection).await
            });
            self.changed = changed.await?.map(HashSet::from_iter);
        }
        Ok(())
    }

    pub fn after_commit(&mut self) {
        drop(self.notes.send(Note::Commit(self.changed.take())));
    }

    /// Has the rules looked at now. The future tells whether that has succeeded, and need not be awaited.
    pub fn look(&self, occasion: Occasion) -> impl Future<Output = bool> + use<> {
        let (done, answer) = oneshot::channel();
        drop(self.notes.send(Note::Look(occasion, done)));
        async { answer.await.is_ok() }
    }

    /// Whether there is a new alert since the last call.
    pub fn has_raised(&self) -> bool {
        self.flags.has_raised.swap(false, Relaxed)
    }
}

/// The end that works in the background.
struct Rounds {
    /// Rules run only here, and only in read-only transactions.
    reading: Link,
    writing: Link,
    watches: Vec<Watch>,
    flags: Arc<Flags>,
}

impl Rounds {
    async fn run(mut self, mut notes: mpsc::UnboundedReceiver<Note>) {
        let mut unseen_since = None;
        loop {
            match timeout(if unseen_since.is_some() { PAUSE } else { IDLE }, notes.recv()).await {
                Ok(None) => return,
                Ok(Some(Note::Look(occasion, done))) => self.insist(occasion, done).await,
                Ok(Some(Note::Commit(changed))) => {
                    self.watches.iter_mut().for_each(|watch| watch.note_commit(changed.as_ref()));
                    if unseen_since.get_or_insert_with(Instant::now).elapsed() < LONGEST_UNSEEN {
                        continue;
                    }
                    drop(self.round(Occasion::Live).await);
                }
                // The writer reports a database that has gone, and the next round tries again.
                Err(_) => drop(self.round(Occasion::Live).await),
            }
            unseen_since = None;
        }
    }

    async fn insist(&mut self, occasion: Occasion, done: oneshot::Sender<()>) {
        for attempt in 1..=ATTEMPTS {
            match self.round(occasion).await {
                Ok(()) => return done.send(()).unwrap_or_default(),
                Err(cause) if attempt == ATTEMPTS => tracing::warn!("the rules are looked at later: {cause}"),
                Err(_) => tokio::time::sleep(PAUSE * attempt).await,
            }
        }
    }

    async fn round(&mut self, occasion: Occasion) -> sqlx::Result<()> {
        self.look_at_due_rules(occasion).await.inspect_err(|_| {
            self.reading.reset();
            self.writing.reset();
        })
    }

    async fn look_at_due_rules(&mut self, occasion: Occasion) -> sqlx::Result<()> {
        within(PATIENCE, self.read_rules()).await?;
        if self.watches.is_empty() {
            return Ok(());
        }
        let is_in_backlog = sqlx::query_scalar("select is_in_backlog from facts.progress");
        if within(PATIENCE, is_in_backlog.fetch_one(self.writing.connection().await?)).await? {
            return Ok(());
        }
        for watch in &mut self.watches {
            let is_due = async { Ok(watch.is_due(occasion, self.writing.connection().await?).await) };
            if within(PATIENCE, is_due).await? && watch.look(&mut self.reading, &mut self.writing).await? {
                self.flags.has_raised.store(true, Relaxed);
            }
        }
        within(PATIENCE, self.read_rules()).await
    }

    async fn read_rules(&mut self) -> sqlx::Result<()> {
        let rules = registry::read_all(self.writing.connection().await?).await?;
        METRICS.set_rules(rules.iter().map(|stored| [stored.rule.name.as_str(), stored.state.as_str()]));
        self.flags.has_rules.store(!rules.is_empty(), Relaxed);
        let mut before = std::mem::take(&mut self.watches);
        for stored in rules {
            self.watches.push(match before.iter().position(|watch| watch.stored.id == stored.id) {
                Some(place) => before.swap_remove(place).with(stored),
                None => Watch::of(stored),
            });
        }
        Ok(())
    }
}
