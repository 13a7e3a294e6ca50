//! Takes batches through ingest, the dataflow and the sink, and decides where an epoch ends.

use std::time::{Duration, Instant};

use tokio::sync::mpsc;
use tokio::time::timeout;
use tubeflow_database::Session;
use tubeflow_events::{Batch, Changes, Parcel, Portion, Result, Time};
use tubeflow_ingest::Ingest;
use tubeflow_ingest::internal::{Loads, forget_paths, with_repeats};
use tubeflow_monitoring::METRICS;
use tubeflow_sink::internal::AlertReview;
use tubeflow_sink::{AlertSettings, Rebuild, Sink};
use tubeflow_stream_processor::{Engine, Setup};

use crate::announcing::{Announcing, QUIET};
use crate::forgetting::Forgetting;
use crate::gathering::Gathering;
use crate::handover::{Request, Requests};
use crate::intake::Stored;
use crate::renewer::{Computed, Renewer};
use crate::settled::Conditions;

/// Each epoch of a backlog may rewrite most results, so fewer are faster. This bounds the work that a crash can undo.
const LONGEST_BACKLOG_EPOCH: Duration = Duration::from_secs(120);
const LONGEST_LIVE_EPOCH: Duration = Duration::from_secs(1);
/// How long to wait for the rest of an announced backlog.
const BACKLOG_PATIENCE: Duration = Duration::from_secs(2);
/// While idle, the pipeline renews the alerts' signals so often, which also shows whether the database is there.
const HEARTBEAT: Duration = Duration::from_secs(5);

pub struct Pipeline {
    /// The transaction that `ingest` and `sink` both write in.
    session: Session,
    ingest: Ingest,
    loads: Loads,
    engine: Engine,
    sink: Sink,
    forecaster: Renewer,
    announcing: Announcing,
    alerts: AlertSettings,
    /// Noted at the end, so that the next run may skip its rebuild.
    conditions: Option<Conditions>,
}

impl Pipeline {
    /// The first step of every run. The dataflow keeps no checkpoints, so it is fed the stored facts, and the result
    /// tables are made equal to what comes out. The old results stay readable until that is committed.
    pub async fn restart(session: Session, engine: Engine, portion: Portion) -> Result<Self> {
        Self::rebuild(session, engine, portion, None).await
    }

    /// A restart without some sources, whose deletion commits together with the new results.
    #[doc(hidden)]
    pub async fn restart_forgetting(mut session: Session, engine: Engine, forgetting: &Forgetting) -> Result<Self> {
        forget_paths(&mut session, &forgetting.paths).await?;
        // A stream may have turned out to be a repeat since the sources were chosen.
        let sources = with_repeats(&mut session, &forgetting.sources).await?;
        let review = AlertReview::begin(&mut session, &sources).await?;
        if !sources.is_empty() {
            tubeflow_ingest::forget(&mut session, &sources).await?;
        }
        Self::rebuild(session, engine, Portion::WHOLE, Some(review)).await
    }

    async fn rebuild(
        mut session: Session,
        mut engine: Engine,
        portion: Portion,
        review: Option<AlertReview>,
    ) -> Result<Self> {
        let mut rebuild = Rebuild::start(&mut session, &engine.shapes().await?).await?;
        let feed = async |facts| engine.update(facts, 1).await;
        let mut ingest = Ingest::restore(&mut session, tubeflow_text::RULES, portion, feed).await?;

        let started = Instant::now();
        close_epoch(&mut session, &mut ingest, &engine).await?;
        while let Some(changes) = next_changes(&mut engine).await? {
            rebuild.add(&changes)?;
        }
        let mut sink = rebuild.finish(&mut session).await?;
        if let Some(review) = review {
            review.conclude(&mut session).await?;
        }
        sink.commit(&mut session, false).await?;
        METRICS.note_commit(started);

        let forecaster = Renewer::new(session.database(), &Computed::FORECASTS);
        Ok(Self {
            session,
            ingest,
            loads: Loads::default(),
            engine,
            sink,
            forecaster,
            announcing: Announcing::new(),
            alerts: AlertSettings::default(),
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
    pub async fn run(self, parcels: mpsc::Receiver<Parcel>) -> Result<()> {
        self.run_with(parcels, None).await
    }

    pub(crate) async fn run_with(
        mut self,
        mut parcels: mpsc::Receiver<Parcel>,
        mut requests: Option<Requests>,
    ) -> Result<()> {
        loop {
            let until_expiry = self
                .ingest
                .next_expiry()
                .map(|time| Duration::from_secs(time.seconds_since(Time::now()).max(0) as u64));
            let patience = if self.announcing.is_ready() { QUIET } else { HEARTBEAT };
            let request = async {
                let requests = requests.as_mut()?;
                Some((requests.receiver.recv().await?, requests.setup))
            };
            let next = tokio::select! {
                biased;
                Some((request, setup)) = request => {
                    self = self.answer(request, setup, &mut parcels).await?;
                    continue;
                }
                next = timeout(patience.min(until_expiry.unwrap_or(HEARTBEAT)), parcels.recv()) => next,
                error = self.engine.failure() => return Err(error),
            };
            match next {
                Ok(Some(first)) => {
                    let (records, ends_step) = self.fill_epoch(first, &mut parcels).await?;
                    let is_end = parcels.is_closed() && parcels.is_empty();
                    self.commit(ends_step || is_end || self.announcing.is_overdue()).await?;
                    METRICS.lag.sub(records as i64);
                }
                _ if self.announcing.is_ready() => self.commit(true).await?,
                Ok(None) => break,
                Err(_) if self.ingest.next_expiry().is_some_and(|time| time <= Time::now()) => {
                    self.commit(false).await?
                }
                Err(_) => self.renew_signals().await?,
            }
        }
        if let Some(conditions) = self.conditions.filter(|_| !self.announcing.has_news()) {
            conditions.note_settled(&mut self.session).await?;
        }
        self.session.close().await;
        Ok(())
    }

    /// A guest that has gone hears no answer, and its work is done all the same.
    async fn answer(mut self, request: Request, setup: Setup, parcels: &mut mpsc::Receiver<Parcel>) -> Result<Self> {
        match request {
            Request::Stored(reply) => drop(reply.send(Stored::read(&mut self.session).await?)),
            Request::Commit(loads, done) => {
                let waiting: Vec<_> = (0..parcels.len()).map_while(|_| parcels.try_recv().ok()).collect();
                let records: u64 = waiting.iter().map(Parcel::records).sum();
                for mut parcel in waiting {
                    self.admit(&mut parcel);
                    self.add(parcel).await?;
                }
                self.commit(true).await?;
                METRICS.lag.sub(records as i64);
                let _ = done.send(self.loads.warnings(&loads));
            }
            Request::Forget(forgetting, done) => {
                let Self { session, alerts, mut loads, engine, ingest, .. } = self;
                // The old dataflow goes first, to make room.
                drop((engine, ingest));
                loads.forget(&forgetting.sources);
                self = Self {
                    alerts,
                    loads,
                    ..Self::restart_forgetting(session, Engine::new(setup)?, &forgetting).await?
                };
                self.forecaster.nudge();
                self.renew_signals().await?;
                let _ = done.send(());
            }
        }
        Ok(self)
    }

    fn admit(&mut self, parcel: &mut Parcel) {
        self.loads.admit(parcel).iter().for_each(|warning| tracing::warn!("{warning}"));
    }

    async fn add(&mut self, parcel: Parcel) -> Result<()> {
        self.announcing.note_input(parcel.batch.backlog);
        self.engine.update(self.ingest.add(&mut self.session, parcel).await?, 1).await?;
        self.engine.update_side_facts(self.ingest.take_side_changes()).await
    }

    /// Adds parcels while they come without a pause. Returns the number of their records, and whether they end a step.
    async fn fill_epoch(&mut self, mut parcel: Parcel, parcels: &mut mpsc::Receiver<Parcel>) -> Result<(u64, bool)> {
        let opened = Instant::now();
        let (mut records, mut longest) = (0, LONGEST_LIVE_EPOCH);
        let mut gathering = Gathering::default();
        loop {
            let Batch { backlog, ends_step, .. } = parcel.batch;
            records += parcel.records();
            self.admit(&mut parcel);
            gathering.add(parcel);
            if backlog {
                longest = LONGEST_BACKLOG_EPOCH;
                self.announcing.note_input(true);
            }
            if !backlog || gathering.is_full() {
                self.add_gathered(&mut gathering).await?;
            }
            let next = match (ends_step || opened.elapsed() >= longest, backlog) {
                (true, _) => None,
                (false, true) => timeout(BACKLOG_PATIENCE, parcels.recv()).await.ok().flatten(),
                (false, false) => parcels.try_recv().ok(),
            };
            let Some(next) = next else {
                self.add_gathered(&mut gathering).await?;
                return Ok((records, ends_step));
            };
            parcel = next;
        }
    }

    async fn add_gathered(&mut self, gathering: &mut Gathering) -> Result<()> {
        let Some(parcel) = gathering.take() else { return Ok(()) };
        self.add(parcel).await
    }

    /// `at_pause` says that the input has paused, so that the trending lists are complete and may be announced.
    async fn commit(&mut self, at_pause: bool) -> Result<()> {
        let started = Instant::now();
        close_epoch(&mut self.session, &mut self.ingest, &self.engine).await?;
        while let Some(changes) = next_changes(&mut self.engine).await? {
            self.announcing.note_change(&changes.table);
            self.sink.write(&mut self.session, changes).await?;
        }
        let announce = at_pause && self.announcing.is_ready();
        if announce {
            tubeflow_sink::raise_alerts(&mut self.session, &self.alerts).await?;
        }
        self.sink.commit(&mut self.session, announce).await?;
        METRICS.note_commit(started);
        if announce {
            self.announcing.note_announced();
            self.renew_signals().await?;
            self.forecaster.nudge();
        }
        Ok(())
    }

    async fn renew_signals(&mut self) -> Result<()> {
        let signals = tubeflow_sink::trend_signals(&mut self.session).await?;
        METRICS.set_signals(signals, tubeflow_sink::recent_alerts(&mut self.session).await?);
        Ok(())
    }
}

/// Retracts what has expired or is a repeat, sets the dataflow to work, and stores the epoch's facts while it computes.
async fn close_epoch(session: &mut Session, ingest: &mut Ingest, engine: &Engine) -> Result<()> {
    let cutoff = Time::now();
    while let Some(expired) = ingest.expire(session, cutoff).await? {
        METRICS.expired.inc_by(expired.len() as u64);
        engine.update(expired, -1).await?;
    }
    while let Some(repeated) = ingest.drop_repeat(session).await? {
        engine.update(repeated, -1).await?;
    }
    engine.update_side_facts(ingest.take_side_changes()).await?;
    engine.close_epoch().await?;
    ingest.end_epoch(session).await
}

async fn next_changes(engine: &mut Engine) -> Result<Option<Changes>> {
    Ok(engine.next_changes().await?.inspect(|changes| METRICS.rows_written.inc_by(changes.rows as u64)))
}
