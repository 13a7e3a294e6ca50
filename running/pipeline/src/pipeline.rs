//! Takes batches through ingest, the dataflow and the sink, and decides where an epoch ends.

use std::pin::Pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::mpsc;
use tokio::time::timeout;
use tubeflow_alerting::rules::{Lookout, Occasion};
use tubeflow_computed::{Computed, Renewer};
use tubeflow_database::Session;
use tubeflow_events::internal::{Batch, Fact, Observation, of_kind};
use tubeflow_events::{Portion, Result, Time};
use tubeflow_ingest::internal::{Loads, Store};
use tubeflow_monitoring::METRICS;
use tubeflow_sink::internal::AlertReview;
use tubeflow_sink::{AlertSettings, Rebuild, Sink};
use tubeflow_stream_processor::{Engine, Setup};

use crate::announcing::{Announcing, QUIET};
use crate::budget::{self, Budget};
use crate::forgetting::Forgetting;
use crate::forgetting::deletion::forget;
use crate::gathering::Gathering;
use crate::handover::{Request, Requests};
use crate::intake::Stored;
use crate::result_queue;
use crate::settled::Conditions;
use crate::studies::{LOOK_EVERY, Studies};

/// Each epoch of a backlog may rewrite most results, so fewer are faster. This bounds the work that a crash can undo.
const LONGEST_BACKLOG_EPOCH: Duration = Duration::from_secs(120);
const LONGEST_LIVE_EPOCH: Duration = Duration::from_secs(1);
/// How long to wait for the rest of an announced backlog.
const BACKLOG_PATIENCE: Duration = Duration::from_secs(2);
/// New input does not wait for the retraction of facts that expired less than so many seconds ago. A poller's rounds come
/// just when those of a month ago expire, and would take twice as long.
const EXPIRY_GRACE: i64 = 2;
/// While idle, the pipeline renews the alerts' signals so often, which also shows whether the database is there.
const HEARTBEAT: Duration = Duration::from_secs(5);

/// An `async fn` is compiled again in each crate that awaits it, with that crate's optimisation. A boxed one is not.
type Work<T> = Pin<Box<dyn Future<Output = Result<T>>>>;

pub struct Pipeline {
    /// The transaction that `store` and `sink` both write in.
    session: Session,
    store: Store,
    loads: Loads,
    engine: Engine,
    sink: Sink,
    studies: Studies,
    forecaster: Renewer,
    rules: Lookout,
    announcing: Announcing,
    alerts: AlertSettings,
    last_heartbeat: Instant,
    /// Noted at the end, so that the next run may skip its rebuild.
    conditions: Option<Conditions>,
}

impl Pipeline {
    /// The first step of every run. The dataflow keeps no checkpoints, so it is fed the stored facts, and the result
    /// tables are made equal to what comes out. The old results stay readable until that is committed.
    pub async fn restart(session: Session, engine: Engine, portion: Portion) -> Result<Self> {
        Self::start(session, engine, portion, None).await
    }

    /// A restart without some sources, whose deletion commits together with the new results.
    #[doc(hidden)]
    pub async fn restart_forgetting(session: Session, engine: Engine, forgetting: Forgetting) -> Result<Self> {
        Self::start(session, engine, Portion::WHOLE, Some(forgetting)).await
    }

    fn start(mut session: Session, engine: Engine, portion: Portion, forgetting: Option<Forgetting>) -> Work<Self> {
        Box::pin(async move {
            let review = match forgetting {
                Some(forgetting) => Some(forget(&mut session, &forgetting).await?),
                None => None,
            };
            Self::rebuild(session, engine, portion, review).await
        })
    }

    async fn rebuild(
        mut session: Session,
        mut engine: Engine,
        portion: Portion,
        review: Option<AlertReview>,
    ) -> Result<Self> {
        let mut rebuild = Rebuild::start(&mut session, &engine.shapes().await?).await?;
        let feed = async |facts| engine.feed(facts, 1).await;
        let mut store = Store::restore(&mut session, Arc::new(tubeflow_text::internal::Rules), portion, feed).await?;

        let (started, mut studies) = (Instant::now(), Studies::default());
        close_epoch(&mut session, &mut store, &engine, &mut studies, Time::now(), |_| {}).await?;
        result_queue::drain(&mut engine, async |results| {
            store.end_epoch(&mut session).await?;
            while let Some(changes) = results.next().await? {
                rebuild.add(&changes)?;
            }
            Ok(())
        })
        .await?;
        let mut sink = rebuild.finish(&mut session).await?;
        studies.end_epoch(&mut session, &store, &mut engine).await?;
        if let Some(review) = review {
            review.conclude(&mut session).await?;
        }
        sink.commit(&mut session, false).await?;
        METRICS.note_commit(started);

        let forecaster = Renewer::new(session.database(), &Computed::FORECASTS);
        // The last run may have been killed between a commit and its look, which new input must not overtake.
        let rules = Lookout::start(session.database());
        rules.look(Occasion::Step).await;
        Ok(Self {
            session,
            store,
            loads: Loads::default(),
            engine,
            sink,
            studies,
            forecaster,
            rules,
            announcing: Announcing::default(),
            alerts: AlertSettings::default(),
            last_heartbeat: Instant::now(),
            conditions: None,
        })
    }

    pub fn with_alerts(self, alerts: AlertSettings) -> Self {
        Self { alerts, ..self }
    }

    pub fn with_conditions(self, conditions: Option<Conditions>) -> Self {
        Self { conditions, ..self }
    }

    /// Runs until every sender is gone and all is committed.
    #[doc(hidden)]
    pub async fn run_on(self, batches: mpsc::Receiver<Batch>) -> Result<()> {
        self.run_with(batches, None).await
    }

    pub(crate) fn run_with(self, batches: mpsc::Receiver<Batch>, requests: Option<Requests>) -> Work<()> {
        Box::pin(self.serve(batches, requests))
    }

    async fn serve(mut self, mut batches: mpsc::Receiver<Batch>, mut requests: Option<Requests>) -> Result<()> {
        loop {
            let until_expiry =
                self.store.next_expiry().map(|time| Duration::from_secs(time.seconds_since(Time::now()).max(0) as u64));
            let patience = if self.is_ready_to_announce() { QUIET } else { LOOK_EVERY };
            let request = async {
                let requests = requests.as_mut()?;
                Some((requests.receiver.recv().await?, requests.setup))
            };
            let next = tokio::select! {
                biased;
                Some((request, setup)) = request => {
                    self = self.answer(request, setup, &mut batches).await?;
                    continue;
                }
                next = timeout(patience.min(until_expiry.unwrap_or(patience)), batches.recv()) => next,
                error = self.engine.failure() => return Err(error),
            };
            match next {
                Ok(Some(first)) => {
                    let (records, ends_step) = self.fill_epoch(first, &mut batches).await?;
                    let is_end = batches.is_closed() && batches.is_empty();
                    let cutoff = Time::now().plus(if is_end { 0 } else { -EXPIRY_GRACE });
                    self.commit_as_of(cutoff, ends_step || is_end || self.announcing.is_overdue()).await?;
                    METRICS.lag.sub(records as i64);
                    if ends_step {
                        self.rules.look(Occasion::Step).await;
                    }
                    if let Some(memory) = budget::shortage().filter(|_| !is_end) {
                        let cause = memory.to_string();
                        let report =
                            async |connection: &mut _| Ok(budget::out_of_memory(&cause, Some(connection)).await);
                        return Err(self.session.query(report).await?);
                    }
                }
                _ if self.is_ready_to_announce() => self.commit(true).await?,
                Ok(None) => break,
                Err(_) if self.store.next_expiry().is_some_and(|time| time <= Time::now()) => {
                    self.commit(false).await?
                }
                Err(_) => self.idle().await?,
            }
        }
        let has_looked = self.rules.look(Occasion::End).await;
        if let Some(conditions) = self.conditions.take().filter(|_| has_looked && !self.has_news()) {
            conditions.note_settled(&mut self.session).await?;
        }
        self.session.close().await;
        Ok(())
    }

    async fn idle(&mut self) -> Result<()> {
        if self.studies.are_awaited(&mut self.session).await? {
            self.commit(false).await?;
            self.forecaster.nudge();
        }
        if self.rules.has_raised() || self.last_heartbeat.elapsed() >= HEARTBEAT {
            self.renew_signals().await
        } else {
            Ok(())
        }
    }

    /// A guest that has gone hears no answer, and its work is done all the same.
    async fn answer(mut self, request: Request, setup: Setup, batches: &mut mpsc::Receiver<Batch>) -> Result<Self> {
        match request {
            Request::Stored(reply) => drop(reply.send(Stored::read(&mut self.session).await?)),
            Request::Commit(loads, done) => {
                let waiting: Vec<_> = (0..batches.len()).map_while(|_| batches.try_recv().ok()).collect();
                let records: u64 = waiting.iter().map(Batch::records).sum();
                for mut batch in waiting {
                    self.admit(&mut batch);
                    self.add(batch).await?;
                }
                self.commit(true).await?;
                METRICS.lag.sub(records as i64);
                // Only the guest waits for the rules.
                let (look, warnings) = (self.rules.look(Occasion::End), self.loads.warnings(&loads));
                tokio::spawn(async move {
                    look.await;
                    drop(done.send(warnings));
                });
            }
            Request::Forget(forgetting, done) => {
                let Self { session, alerts, mut loads, engine, store, studies, .. } = self;
                // The old dataflow goes first, to make room.
                drop((engine, store, studies));
                loads.forget(&forgetting.sources);
                self =
                    Self { alerts, loads, ..Self::restart_forgetting(session, Engine::new(setup)?, forgetting).await? };
                self.forecaster.nudge();
                self.renew_signals().await?;
                let _ = done.send(());
            }
        }
        Ok(self)
    }

    fn admit(&mut self, batch: &mut Batch) {
        self.loads.admit(batch).iter().for_each(|warning| tracing::warn!("{warning}"));
    }

    async fn add(&mut self, batch: Batch) -> Result<()> {
        self.announcing.note_input(batch.backlog, self.has_news());
        self.rules.note_input(&mut self.session, batch.backlog).await?;
        let changes_sources = self.studies.note_sources(&mut self.session, &batch).await?;
        let new = self.store.add(&mut self.session, batch).await?;
        if changes_sources {
            self.studies.follow_sources(&mut self.session, &self.engine).await?;
        }
        self.studies.feed(&self.engine, &new, 1).await?;
        self.sink.unannounced.note_facts(&new);
        self.engine.feed(new, 1).await
    }

    fn has_news(&self) -> bool {
        !self.sink.unannounced.is_empty()
    }

    fn is_ready_to_announce(&self) -> bool {
        self.has_news() && self.announcing.is_allowed()
    }

    /// Adds batches while they come without a pause. Returns the number of their records, and whether they end a step.
    async fn fill_epoch(&mut self, mut batch: Batch, batches: &mut mpsc::Receiver<Batch>) -> Result<(u64, bool)> {
        let (opened, budget) = (Instant::now(), Budget::open(batch.backlog));
        let (mut records, mut longest) = (0, LONGEST_LIVE_EPOCH);
        let mut gathering = Gathering::default();
        loop {
            let Batch { backlog, ends_step, .. } = batch;
            records += batch.records();
            self.admit(&mut batch);
            gathering.add(batch);
            if backlog {
                longest = LONGEST_BACKLOG_EPOCH;
                self.announcing.note_input(true, self.has_news());
            }
            if !backlog || gathering.is_full() {
                self.add_gathered(&mut gathering).await?;
            }
            let next = match (ends_step || opened.elapsed() >= longest || budget.calls_for_a_commit(), backlog) {
                (true, _) => None,
                (false, true) => timeout(BACKLOG_PATIENCE, batches.recv()).await.ok().flatten(),
                (false, false) => batches.try_recv().ok(),
            };
            let Some(next) = next else {
                self.add_gathered(&mut gathering).await?;
                return Ok((records, ends_step));
            };
            batch = next;
        }
    }

    async fn add_gathered(&mut self, gathering: &mut Gathering) -> Result<()> {
        let Some(batch) = gathering.take() else { return Ok(()) };
        self.add(batch).await
    }

    /// `at_pause` says that the input has paused, so that the trending lists are complete and may be announced.
    async fn commit(&mut self, at_pause: bool) -> Result<()> {
        self.commit_as_of(Time::now(), at_pause).await
    }

    /// The facts that expire after `cutoff` stay.
    async fn commit_as_of(&mut self, cutoff: Time, at_pause: bool) -> Result<()> {
        let started = Instant::now();
        let note_gone = |facts: &[Fact]| self.sink.unannounced.note_facts(facts);
        close_epoch(&mut self.session, &mut self.store, &self.engine, &mut self.studies, cutoff, note_gone).await?;
        result_queue::drain(&mut self.engine, async |results| {
            // Postgres stores the epoch's facts while the dataflow computes.
            self.store.end_epoch(&mut self.session).await?;
            results.write_to(&mut self.sink, &mut self.session).await
        })
        .await?;
        self.studies.end_epoch(&mut self.session, &self.store, &mut self.engine).await?;
        let announce = at_pause && self.is_ready_to_announce();
        if announce {
            self.sink.raise_alerts(&mut self.session, &self.alerts).await?;
        }
        self.sink.prepare_commit(&mut self.session, announce).await?;
        self.rules.before_commit(&mut self.session).await?;
        self.session.commit().await?;
        METRICS.note_commit(started);
        self.rules.after_commit();
        if announce {
            self.announcing.note_announced();
            self.renew_signals().await?;
            self.forecaster.nudge();
        }
        Ok(())
    }

    async fn renew_signals(&mut self) -> Result<()> {
        self.last_heartbeat = Instant::now();
        let signals = tubeflow_sink::trend_signals(&mut self.session).await?;
        METRICS.set_signals(signals, tubeflow_sink::recent_alerts(&mut self.session).await?);
        Ok(())
    }
}

/// Retracts what has expired or is a repeat, and sets the dataflow to work.
async fn close_epoch(
    session: &mut Session,
    store: &mut Store,
    engine: &Engine,
    studies: &mut Studies,
    cutoff: Time,
    mut note_gone: impl FnMut(&[Fact]),
) -> Result<()> {
    while let Some(expired) = store.expire(session, cutoff).await? {
        METRICS.expired.inc_by(of_kind::<Observation>(&expired).count() as u64);
        note_gone(&expired);
        studies.feed(engine, &expired, -1).await?;
        engine.feed(expired, -1).await?;
    }
    while let Some(repeated) = store.drop_repeat(session).await? {
        note_gone(&repeated);
        studies.feed(engine, &repeated, -1).await?;
        engine.feed(repeated, -1).await?;
    }
    engine.close_epoch().await
}
