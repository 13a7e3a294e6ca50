use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use rdkafka::error::{KafkaError, RDKafkaErrorCode};
use rdkafka::producer::{BaseRecord, DeliveryResult, Producer, ProducerContext, ThreadedProducer};
use rdkafka::{ClientContext, Message, Statistics};
use tubeflow_events::internal::{Batch, Load, messages};
use tubeflow_events::{Error, Result, SourceId, SourceProgress, Stop};

use crate::cluster::{Cluster, bad_option};

const PAUSE: Duration = Duration::from_millis(5);
/// After this many seconds with messages unanswered, the publisher says that it waits.
const PATIENCE: u64 = 5;
/// After a stop was requested, the brokers have so long to come back.
const LAST_CHANCE: Duration = Duration::from_secs(10);

/// Publishes batches. Its methods block, and while the brokers are away they wait.
pub struct Publisher {
    cluster: Cluster,
    /// Each topic's full name, by its name without the prefix.
    topics: BTreeMap<&'static str, String>,
    producer: ThreadedProducer<Deliveries>,
    stop: Stop,
    /// The sources whose last message said that a load was going on.
    loading: Mutex<BTreeMap<SourceId, (SourceProgress, Option<Load>)>>,
}

impl Publisher {
    /// `waiting` hears why nothing gets through, or `None` when it does.
    pub async fn connect(cluster: Cluster, stop: &Stop, waiting: fn(Option<&str>)) -> Result<Self> {
        let topics = cluster.create_topics().await?.into_iter().map(|name| (name, cluster.topic(name))).collect();
        let config = cluster.config(&[
            ("enable.idempotence", "true"),
            ("compression.type", "zstd"),
            ("compression.level", "1"),
            ("linger.ms", "2"),
            ("message.timeout.ms", "0"),
            ("queue.buffering.max.kbytes", "65536"),
            ("statistics.interval.ms", "1000"),
        ]);
        let reason = format!("Kafka at {} does not answer", cluster.brokers);
        let deliveries =
            Deliveries { first_failure: OnceLock::new(), silent_seconds: AtomicU64::new(0), waiting, reason };
        let producer = config.create_with_context(deliveries).map_err(bad_option)?;
        Ok(Self { cluster, topics, producer, stop: stop.clone(), loading: Mutex::default() })
    }

    /// The end of a load is published after all its data has arrived, so a processor knows when it has the whole.
    #[doc(hidden)]
    pub fn publish_batch(&self, mut batch: Batch) -> Result<()> {
        let backlog = batch.backlog;
        let mut loading = self.loading.lock().unwrap_or_else(PoisonError::into_inner);
        for source in &mut batch.sources {
            source.is_loading = backlog || !loading.is_empty();
            if source.is_loading {
                let load = batch.loads.iter().find(|load| load.source == source.id).copied();
                loading.insert(source.id, (SourceProgress { is_loading: false, ..source.clone() }, load));
            }
        }
        self.send(&batch)?;
        if !backlog && !loading.is_empty() {
            self.flush()?;
            for (source, load) in std::mem::take(&mut *loading).into_values() {
                self.send(&Batch { sources: vec![source], loads: Vec::from_iter(load), ..Batch::default() })?;
            }
        }
        Ok(())
    }

    /// Returns when the brokers have acknowledged every message.
    pub fn flush(&self) -> Result<()> {
        self.wait_until(|| Ok(self.producer.flush(20 * PAUSE).is_ok()))
    }

    /// Records carry no timestamp of ours: retention would delete one dated 2007 at once.
    fn send(&self, batch: &Batch) -> Result<()> {
        for message in messages::encode(batch) {
            let Some(topic) = self.topics.get(message.topic) else { continue };
            self.wait_until(|| {
                match self.producer.send(BaseRecord::to(topic).key(message.key.as_str()).payload(&message.payload)) {
                    Ok(()) => Ok(true),
                    Err((error, _)) if error.rdkafka_error_code() == Some(RDKafkaErrorCode::QueueFull) => Ok(false),
                    Err((error, _)) => Err(self.failed(topic, &error)),
                }
            })?;
        }
        Ok(())
    }

    fn wait_until(&self, attempt: impl Fn() -> Result<bool>) -> Result<()> {
        let mut stopping_since = None;
        loop {
            let is_done = attempt()?;
            if let Some((topic, error)) = self.producer.context().first_failure.get() {
                return Err(self.failed(topic, error));
            }
            if is_done {
                return Ok(());
            }
            stopping_since = stopping_since.or(self.stop.is_requested().then(Instant::now));
            if stopping_since.is_some_and(|since| since.elapsed() > LAST_CHANCE) {
                return Err(self
                    .cluster
                    .unreachable()
                    .because(format!("{} messages were not published", self.producer.in_flight_count())));
            }
            std::thread::sleep(PAUSE);
        }
    }

    fn failed(&self, topic: &str, error: &KafkaError) -> Error {
        Error::new(format!("cannot publish to {topic} at {}", self.cluster.brokers))
            .because(error)
            .hint("mend the cause and run the same command again; what is published twice counts once")
    }
}

struct Deliveries {
    first_failure: OnceLock<(String, KafkaError)>,
    silent_seconds: AtomicU64,
    waiting: fn(Option<&str>),
    reason: String,
}

impl ClientContext for Deliveries {
    fn stats(&self, statistics: Statistics) {
        let silent = if statistics.msg_cnt == 0 { 0 } else { self.silent_seconds.load(Ordering::Relaxed) + 1 };
        self.silent_seconds.store(silent, Ordering::Relaxed);
        (self.waiting)((silent >= PATIENCE).then_some(&self.reason));
    }
}

impl ProducerContext for Deliveries {
    type DeliveryOpaque = ();

    fn delivery(&self, result: &DeliveryResult<'_>, (): ()) {
        self.silent_seconds.store(0, Ordering::Relaxed);
        if let Err((error, message)) = result {
            self.first_failure.get_or_init(|| (message.topic().to_owned(), error.clone()));
        }
    }
}
