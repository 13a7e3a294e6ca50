//! Several processes as one pipeline, on timely's cluster mode.
//!
//! Each reads its portion of the partitions and of the stored facts, and holds its portion of the
//! dataflow. The first owns the epochs and the transaction, so the others send it their batches.

mod line;
mod meet;

use std::net::TcpStream;

use tokio::sync::mpsc::UnboundedSender;
use tubeflow_events::{Error, Explain, Offset, Portion, Result, Stop};
use tubeflow_lease::Lease;
use tubeflow_monitoring::METRICS;
use tubeflow_reader::Snapshot;
use tubeflow_stream_processor::{Engine, Setup};
use tubeflow_transport::internal::Receiver;
use tubeflow_transport::{Cluster, Subscription};

use crate::feed;
use crate::intake::Intake;
use crate::merging::{self, BatchStream};
use line::{Line, Message};

/// This process's engine, and its lines to the others: from the first to all, and from the rest to the first.
pub struct Member {
    pub portion: Portion,
    pub engine: Engine,
    pub lines: Lines,
}

#[derive(Clone, Default)]
pub struct Lines(Vec<(usize, Line)>);

fn lost(index: usize) -> Error {
    Error::new(format!("lost process {index} of the cluster"))
        .hint("what was committed is safe; start all processes again")
}

impl Member {
    /// Blocks until the cluster is complete. With fewer than two hosts there is none.
    pub fn join(hosts: &[String], index: usize, setup: Setup, kafka: &Cluster, stop: &Stop) -> Result<Self> {
        if hosts.len() < 2 {
            return Ok(Self { portion: Portion::WHOLE, engine: Engine::new(setup)?, lines: Lines::default() });
        }
        let (version, prefix) = (crate::handover::release(), &kafka.topic_prefix);
        let terms = format!("version {version}, {} hosts, topic prefix {prefix:?} and {setup:?}", hosts.len());
        let connections = meet::all(hosts, index, &terms, stop)?;
        let line = |(other, stream): (usize, Option<TcpStream>)| {
            Some(Line::new(stream?).map(|line| (other, line)).explain(|| lost(other)))
        };
        let lines = Lines(connections.batches.into_iter().enumerate().filter_map(line).collect::<Result<_>>()?);
        Ok(Self {
            portion: Portion { index, of: hosts.len() },
            engine: Engine::in_cluster(setup, connections.dataflow)?,
            lines,
        })
    }

    /// The life of any process but the first.
    pub async fn follow(mut self, lease: &Lease, kafka: &Cluster, once: bool, stop: &Stop) -> Result<()> {
        let (_, line) = self.lines.0.remove(0);
        let (started, offsets) = tokio::sync::oneshot::channel();
        let (listening, on_end) = (line.clone(), stop.clone());
        let done = tokio::task::spawn_blocking(move || {
            let mut started = Some(started);
            loop {
                match listening.receive().inspect_err(|_| on_end.request())? {
                    Message::Start(offsets) => drop(started.take().map(|started| started.send(offsets))),
                    Message::End => on_end.request(),
                    Message::Done => return std::io::Result::Ok(()),
                    _ => {}
                }
            }
        });
        let work = async {
            let offsets: Vec<Offset> = offsets.await.map_err(|_| lost(0))?;
            let engine = &self.engine;
            Snapshot::take(&lease.database)
                .await?
                .read_facts(self.portion, async |facts| engine.feed(facts, 1).await)
                .await?;
            self.engine.end_input();
            let streams =
                merging::from_kafka(Subscription::to_all(kafka, self.portion, &offsets).await?, once).collect();
            let sending = line.clone();
            // A line that has failed is reported by its listener.
            let intake = Intake::sending_to(move |batch| {
                METRICS.lag.sub(batch.records() as i64);
                drop(sending.send(&Message::Batch(Box::new(batch))));
            });
            let tally =
                feed::spawn(intake, stop, |intake: &Intake, stop: &Stop| merging::all(streams, intake, stop)).await?;
            tally.conclude("handed to process 0, which commits")?;
            line.send(&Message::End).explain(|| lost(0))?;
            std::future::pending().await
        };
        tokio::select! {
            done = done => done.explain(|| lost(0))?.explain(|| lost(0)),
            failed = work => failed,
        }
    }
}

impl Lines {
    /// Tells the others where to start, and gives their batches as streams. `losses` hears of each that fails.
    #[doc(hidden)]
    pub fn open_streams(
        &self,
        offsets: &[Offset],
        once: bool,
        losses: &UnboundedSender<Error>,
    ) -> Result<Vec<BatchStream>> {
        let stream = |(index, line): (usize, Line)| {
            line.send(&Message::Start(offsets.to_vec())).explain(|| lost(index))?;
            let losses = losses.clone();
            Ok(Box::new(move |stop: &Stop, receiver: &dyn Receiver| {
                pass_on_batches(&line, once, stop, receiver)
                    .explain(|| lost(index))
                    .inspect_err(|error| drop(losses.send(error.clone())))
            }) as BatchStream)
        };
        self.0.iter().cloned().map(stream).collect()
    }

    pub fn finish(&self) {
        // All is committed, whether they hear of it or not.
        self.0.iter().for_each(|(_, line)| drop(line.send(&Message::Done)));
    }
}

/// Stopping any process stops them all.
fn pass_on_batches(line: &Line, once: bool, stop: &Stop, receiver: &dyn Receiver) -> std::io::Result<()> {
    let (ending, stopped) = (line.clone(), stop.clone());
    std::thread::spawn(move || {
        stopped.sleep(std::time::Duration::MAX);
        ending.send(&Message::End)
    });
    loop {
        match line.receive()? {
            Message::Batch(batch) => receiver.deliver(*batch),
            Message::End if once => return Ok(()),
            Message::End => {
                stop.request();
                return Ok(());
            }
            _ => {}
        }
    }
}
