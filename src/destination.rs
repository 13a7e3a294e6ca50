//! Where `replay`, `poll` and `demo` send their input: to Kafka, to a pipeline that runs already, or to one of their own.

use clap::Args;
use tubeflow_alerting::delivery::Role;
use tubeflow_database::Session;
use tubeflow_events::internal::StudyName;
use tubeflow_events::{Portion, Result, Stop};
use tubeflow_lease::Lease;
use tubeflow_monitoring::METRICS;
use tubeflow_pipeline::feed::{self, Feed, Produce};
use tubeflow_pipeline::handover::{Guest, Host};
use tubeflow_pipeline::internal::Turn;
use tubeflow_pipeline::{Conditions, Intake, Pipeline, Stored, Tally};
use tubeflow_reader::{Snapshot, stored_settings};
use tubeflow_stream_processor::Engine;
use tubeflow_studies::registry;

use crate::alert_flags::Alerts;
use crate::dataflow_flags::Dataflow;
use crate::flags::{Kafka, Listen, Monitoring, ReaderPort, Storage};
use crate::{partial_sources, signals};

#[derive(Args)]
pub struct Destination {
    /// Serve the page, and stay up until stopped
    #[arg(long, conflicts_with = "brokers")]
    pub serve: bool,
    /// Add the input to this study's sources, and make the study if need be
    #[arg(long, value_name = "NAME")]
    study: Option<StudyName>,
    #[command(flatten)]
    dataflow: Dataflow,
    #[command(flatten)]
    alerts: Alerts,
    #[command(flatten)]
    kafka: Kafka,
    #[command(flatten)]
    monitoring: Monitoring,
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    reader_port: ReaderPort,
}

/// What a command's input is like.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    /// Files that are read once through. If all are stored already, no pipeline is needed.
    Files,
    /// Any other that may be handed to a pipeline that runs already.
    Stream,
    /// It needs a pipeline of its own.
    Exclusive,
}

impl Destination {
    /// Prints the closing summary, and returns what it counts.
    pub async fn feed(&self, storage: &Storage, input: Input, produce: impl Produce) -> Result<Tally> {
        let (stop, study) = (signals::stop_on_signal()?, self.study.clone());
        let produce = move |intake: &Intake, stop: &Stop| {
            study.into_iter().for_each(|study| intake.add_to_study(study));
            produce(intake, stop)
        };
        if let Some(cluster) = self.kafka.cluster()? {
            self.monitoring.serve().await?;
            self.alerts.warn_if_given();
            let whereabouts =
                format!("published to {}; `tubeflow process` turns the topics into results", cluster.brokers);
            return feed::publish(cluster, &stop, produce).await?.conclude(&whereabouts);
        }
        let lease = Lease::create(storage.location()?)?;
        let turn = match input != Input::Exclusive && !self.serve {
            true => Turn::take(&lease, &stop).await?,
            false => Turn::Writer(Turn::take_as_writer(&lease, &stop).await?),
        };
        if let Some(study) = &self.study {
            check_study(&lease, study).await?;
        }
        let tally = match turn {
            Turn::Guest(guest) => self.hand_over(guest, &lease, &stop, produce).await?,
            Turn::Writer(session) => {
                self.monitoring.serve().await?;
                let Self { dataflow, alerts, reader_port, .. } = self;
                let own = OwnPipeline { dataflow, alerts, reader_port, page: self.serve.then_some(&self.listen) };
                own.run(&lease, session, &stop, input, produce).await?
            }
        };
        // All is committed, so a database that has gone since is no failure of this command.
        let _ = partial_sources::warn_if_any(&lease.database).await;
        let of_study = self.study.as_ref().map(|study| format!(" --study {study}")).unwrap_or_default();
        tally.conclude(&(lease.whereabouts() + &of_study))
    }

    async fn hand_over(&self, guest: Guest, lease: &Lease, stop: &Stop, produce: impl Produce) -> Result<Tally> {
        tracing::info!("a pipeline runs on this data folder, so the input is handed to it");
        self.alerts.warn_if_judging();
        self.dataflow.warn_if_other_than(Snapshot::take(&lease.database).await?.settings().await?);
        if self.monitoring.is_given() || self.reader_port.is_given() {
            tracing::info!("--metrics-listen and --postgres-listen are that pipeline's to open, and are ignored here");
        }
        self.alerts.attend(&lease.database, Role::Guest, stop, guest.feed(stop, produce)).await
    }
}

/// Fails before anything is read if the study cannot be made.
async fn check_study(lease: &Lease, name: &StudyName) -> Result<()> {
    let mut snapshot = Snapshot::take(&lease.database).await?;
    snapshot.query(async |connection| registry::obstacle(connection, name).await).await?.map_or(Ok(()), Err)?;
    let study = snapshot.query(async |connection| registry::find(connection, name).await).await?;
    if study.is_some_and(|study| study.conditions.sources.is_empty() && !study.has_added_sources) {
        tracing::info!("from now on, the study {name} has only the sources that are read with --study {name}");
    }
    Ok(())
}

pub struct OwnPipeline<'a> {
    pub dataflow: &'a Dataflow,
    pub alerts: &'a Alerts,
    pub reader_port: &'a ReaderPort,
    /// With a page, the pipeline stays up after the input has ended, so that expiry and the forecast go on.
    pub page: Option<&'a Listen>,
}

impl OwnPipeline<'_> {
    pub async fn run(
        self,
        lease: &Lease,
        session: Session,
        stop: &Stop,
        input: Input,
        produce: impl Produce,
    ) -> Result<Tally> {
        self.alerts
            .attend(&lease.database, Role::Writer, stop, self.process(lease, session, stop, input, produce))
            .await
    }

    async fn process(
        self,
        lease: &Lease,
        mut session: Session,
        stop: &Stop,
        input: Input,
        produce: impl Produce,
    ) -> Result<Tally> {
        let Self { dataflow, alerts, reader_port, page } = self;
        let stored = Stored::read(&mut session).await?;
        let setup = dataflow.setup(session.query(async |connection| stored_settings(connection).await).await?);
        let host = lease.pipeline_socket().map(|socket| Host::listen(&socket, setup)).transpose()?;
        reader_port.open(lease).await?;
        let alerts = alerts.settings();
        let conditions = Conditions::of(&setup, &alerts);
        if let Some(listen) = page {
            listen.serve(&lease.database).await?;
        }
        let stays_up = page.is_some();
        let produce = move |intake: &Intake, stop: &Stop| {
            produce(intake, stop)?;
            if stays_up && !stop.is_requested() {
                tubeflow_monitoring::progress::end();
                tracing::info!("all input is read, {} records; the page stays up until Ctrl-C", METRICS.records.get());
                stop.sleep(std::time::Duration::MAX);
            }
            Ok(())
        };
        let mut feed = Feed::start(stop, stored, produce);
        if let Some(conditions) = conditions.as_ref().filter(|_| input == Input::Files && !stays_up)
            && conditions.are_settled(&mut session).await.inspect_err(|_| stop.request())?
            && !feed.has_news().await
        {
            let (notes, tally) = feed.into_notes().await?;
            // A guest that has knocked meanwhile then starts a pipeline of its own.
            drop(host);
            conditions.end_with_notes(session, &notes).await?;
            tracing::info!("nothing is new, so the results stay as they are");
            return Ok(tally);
        }
        let pipeline = async {
            let pipeline = Pipeline::restart(session, Engine::new(setup)?, Portion::WHOLE).await?;
            Ok(pipeline.with_alerts(alerts).with_conditions(conditions))
        };
        feed.process(pipeline, host).await
    }
}
