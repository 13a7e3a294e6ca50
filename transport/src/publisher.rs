use std::sync::OnceLock;
use std::time::Duration;

use rdkafka::error::{KafkaError, RDKafkaErrorCode};
use rdkafka::producer::{BaseRecord, DeliveryResult, Producer, ProducerContext, ThreadedProducer};
use rdkafka::util::Timeout;
use rdkafka::{ClientContext, Message};
use tubeflow_events::wire;
use tubeflow_events::{Batch, Error, Result};

use crate::cluster::{Cluster, bad_option};

const QUEUE_FULL_WAIT: Duration = Duration::from_millis(10);

/// Publishes batches. Its methods block.
pub struct Publisher {
    cluster: Cluster,
    producer: ThreadedProducer<Deliveries>,
}

impl Publisher {
    pub async fn connect(cluster: Cluster) -> Result<Self> {
        cluster.create_topics().await?;
        let config = cluster.config(&[
            ("enable.idempotence", "true"),
            ("compression.type", "zstd"),
            ("linger.ms", "2"),
            ("message.timeout.ms", "120000"),
            ("queue.buffering.max.kbytes", "65536"),
        ]);
        let producer = config.create_with_context(Deliveries::default()).map_err(bad_option)?;
        Ok(Self { cluster, producer })
    }

    /// Records carry no timestamp of ours: retention would delete one dated 2007 at once.
    pub fn publish(&self, batch: &Batch) -> Result<()> {
        for message in wire::encode(batch) {
            let topic = self.cluster.topic(message.topic);
            let mut record = BaseRecord::to(&topic).key(message.key.as_str()).payload(&message.payload);
            while let Err((error, unsent)) = self.producer.send(record) {
                if error.rdkafka_error_code() != Some(RDKafkaErrorCode::QueueFull) {
                    return Err(self.failed(&topic, &error));
                }
                self.check_deliveries()?;
                std::thread::sleep(QUEUE_FULL_WAIT);
                record = unsent;
            }
        }
        self.check_deliveries()
    }

    /// Returns when the brokers have acknowledged every message.
    pub fn flush(&self) -> Result<()> {
        self.producer.flush(Timeout::Never).map_err(|error| self.cluster.unreachable().because(error))?;
        self.check_deliveries()
    }

    fn check_deliveries(&self) -> Result<()> {
        self.producer.context().first_failure.get().map_or(Ok(()), |(topic, error)| Err(self.failed(topic, error)))
    }

    fn failed(&self, topic: &str, error: &KafkaError) -> Error {
        Error::new(format!("cannot publish to {topic} at {}", self.cluster.brokers))
            .because(error)
            .hint("mend the cause and run the same command again; what is published twice counts once")
    }
}

#[derive(Default)]
struct Deliveries {
    first_failure: OnceLock<(String, KafkaError)>,
}

impl ClientContext for Deliveries {}

impl ProducerContext for Deliveries {
    type DeliveryOpaque = ();

    fn delivery(&self, result: &DeliveryResult<'_>, (): ()) {
        if let Err((error, message)) = result {
            self.first_failure.get_or_init(|| (message.topic().to_owned(), error.clone()));
        }
    }
}
