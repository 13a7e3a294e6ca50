use clap::Args;
use tokio::sync::mpsc;
use tubeflow_alerting::delivery::Role;
use tubeflow_events::{Error, Result, Stop};
use tubeflow_lease::Lease;
use tubeflow_pipeline::cluster::Member;
use tubeflow_pipeline::feed::Feed;
use tubeflow_pipeline::handover::Host;
use tubeflow_pipeline::internal::{Turn, from_kafka, merge};
use tubeflow_pipeline::{Intake, Pipeline, Stored};
use tubeflow_reader::{Snapshot, stored_settings};
use tubeflow_transport::Subscription;
use tubeflow_transport::internal::await_open_transactions;

use crate::alert_flags::Alerts;
use crate::dataflow_flags::Dataflow;
use crate::flags::{Kafka, Listen, Monitoring, ReaderPort, Storage};
use crate::signals;

/// Turn the Kafka topics into results in Postgres
#[derive(Args)]
pub struct Process {
    /// Exit at the end of the topics
    #[arg(long)]
    once: bool,
    /// Serve the page too
    #[arg(long)]
    serve: bool,
    /// The address of each process of a cluster, on a trusted network
    #[arg(long, env = "TUBEFLOW_HOSTS", value_name = "HOST:PORT,...", value_delimiter = ',')]
    hosts: Vec<String>,
    /// Which of --hosts this process is, from 0
    #[arg(long, env = "TUBEFLOW_INDEX", value_name = "N", default_value_t = 0)]
    index: usize,
    #[command(flatten)]
    kafka: Kafka,
    #[command(flatten)]
    dataflow: Dataflow,
    #[command(flatten)]
    alerts: Alerts,
    #[command(flatten)]
    monitoring: Monitoring,
    #[command(flatten)]
    listen: Listen,
    #[command(flatten)]
    reader_port: ReaderPort,
}

impl Process {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let no_brokers =
            || Error::new("process needs to know where Kafka is").hint("pass --brokers HOST:PORT").in_usage();
        let kafka = self.kafka.cluster()?.ok_or_else(no_brokers)?;
        if self.index >= self.hosts.len().max(1) {
            return Err(Error::new(format!("--hosts has no process {}", self.index))
                .hint("count --index from 0")
                .in_usage());
        }
        let stop = signals::stop_on_signal()?;
        self.monitoring.serve().await?;
        let lease = Lease::create(storage.location()?)?;
        let mut session = if self.index == 0 { Some(Turn::take_as_writer(&lease, &stop).await?) } else { None };
        let setup = self.dataflow.setup(match &mut session {
            Some(session) => session.query(async |connection| stored_settings(connection).await).await?,
            None => Snapshot::take(&lease.database).await?.settings().await?,
        });
        let member = Member::join(&self.hosts, self.index, setup, &kafka, &stop)?;
        self.reader_port.open(&lease).await?;
        if self.serve {
            self.listen.serve(&lease.database).await?;
        }
        let Some(mut session) = session else { return member.follow(&lease, &kafka, self.once, &stop).await };

        let (Member { portion, engine, lines }, offsets) =
            (member, tubeflow_ingest::stored_offsets(&mut session).await?);
        let end_not_reached = match self.once {
            true => tokio::task::block_in_place(|| await_open_transactions(&kafka, &stop))?,
            false => None,
        };
        let (losses, mut lost) = mpsc::unbounded_channel();
        let mut streams: Vec<_> =
            from_kafka(Subscription::to_all(&kafka, portion, &offsets).await?, self.once).collect();
        streams.extend(lines.open_streams(&offsets, self.once, &losses)?);
        tracing::info!("reading from {} into {}", kafka.brokers, lease.database);
        // Forgetting restarts the dataflow, which one process of a cluster cannot do alone.
        let socket = lease.pipeline_socket().filter(|_| self.hosts.len() <= 1);
        let host = socket.map(|socket| Host::listen(&socket, setup)).transpose()?;
        let consume = |intake: &Intake, stop: &Stop| merge(streams, intake, stop);
        let pipeline =
            async { Ok(Pipeline::restart(session, engine, portion).await?.with_alerts(self.alerts.settings())) };
        let processing = Feed::start(&stop, Stored::default(), consume).process(pipeline, host);
        // An epoch cannot end without a process that hangs, so it is not waited for.
        let processing = async {
            tokio::select! {
                tally = processing => tally,
                Some(loss) = lost.recv() => Err(loss),
            }
        };
        let tally =
            self.alerts.attend(&lease.database, Role::Writer, &stop, processing).await.inspect_err(|_| stop.request());
        // Losing a process also stops the dataflow. The error that names that process is the more useful one.
        lost.try_recv().map_or(tally, Err)?.conclude(&lease.whereabouts())?;
        lines.finish();
        end_not_reached.map_or(Ok(()), Err)
    }
}
