//! Reads the topics from the offsets that the database holds. Kafka's own group offsets play no part.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, Instant};

use rdkafka::consumer::{BaseConsumer, Consumer, ConsumerContext};
use rdkafka::error::{KafkaError, RDKafkaErrorCode};
use rdkafka::message::BorrowedMessage;
use rdkafka::{ClientContext, Message, Statistics, TopicPartitionList};
use tubeflow_events::wire::{self, Decoded, Topic};
use tubeflow_events::{Batch, Error, Explain, Offset, Reject, Result, SourceId, Stop, Time};

use crate::cluster::{Cluster, TIMEOUT, bad_option};

const IDLE_POLL: Duration = Duration::from_millis(100);
const PARTITION_CHECK: Duration = Duration::from_secs(5);

/// One topic. Each has a consumer of its own, since an end-of-partition event does not name its topic.
pub struct Subscription {
    cluster: Cluster,
    topic: String,
    consumer: BaseConsumer<Lag>,
    stored: BTreeMap<i32, i64>,
    assigned: BTreeSet<i32>,
    /// The partitions whose end has never been seen.
    unfinished: BTreeSet<i32>,
}

impl Subscription {
    /// Subscribes to every topic, creating those that are missing.
    pub async fn to_all(cluster: &Cluster, offsets: &[Offset]) -> Result<Vec<Self>> {
        cluster.create_topics().await?;
        tokio::task::block_in_place(|| Topic::ALL.iter().map(|&topic| Self::new(cluster, topic, offsets)).collect())
    }

    fn new(cluster: &Cluster, topic: Topic, offsets: &[Offset]) -> Result<Self> {
        let config = cluster.config(&[
            ("group.id", "tubeflow"),
            ("enable.auto.commit", "false"),
            ("enable.partition.eof", "true"),
            ("auto.offset.reset", "error"),
            ("fetch.wait.max.ms", "100"),
            ("fetch.queue.backoff.ms", "10"),
            ("queued.max.messages.kbytes", "16384"),
            ("statistics.interval.ms", "1000"),
        ]);
        let topic = cluster.topic(topic);
        let stored = offsets.iter().filter(|offset| offset.topic == topic);
        let mut subscription = Self {
            cluster: cluster.clone(),
            consumer: config.create_with_context(Lag::default()).map_err(bad_option)?,
            stored: stored.map(|offset| (offset.partition, offset.next)).collect(),
            topic,
            assigned: BTreeSet::new(),
            unfinished: BTreeSet::new(),
        };
        // A broker takes a moment to learn of a topic that was just created.
        let deadline = Instant::now() + TIMEOUT;
        while let Err(error) = subscription.assign_new_partitions(TIMEOUT) {
            if Instant::now() > deadline {
                return Err(error);
            }
            std::thread::sleep(IDLE_POLL);
        }
        Ok(subscription)
    }

    /// Blocks, handing on batches until `stop`, or with `once` until each partition's end was seen.
    ///
    /// `add_lag` gets each change in the number of messages that the brokers hold beyond what was read.
    pub fn run(mut self, once: bool, stop: &Stop, deliver: impl Fn(Batch), add_lag: impl Fn(i64)) -> Result<()> {
        let (mut checked, mut lag) = (Instant::now(), 0);
        let mut last_heard = Instant::now();
        while !(stop.is_requested() || once && self.unfinished.is_empty()) {
            let (batch, heard) = self.read_batch()?;
            if heard {
                deliver(batch);
                last_heard = Instant::now();
            }
            let new_lag = self.consumer.context().0.load(Ordering::Relaxed);
            add_lag(new_lag - std::mem::replace(&mut lag, new_lag));
            if checked.elapsed() >= PARTITION_CHECK {
                // A live pipeline waits for a broker that is away. One that is meant to end gives up.
                match self.assign_new_partitions(Duration::from_secs(1)) {
                    Err(error) if once && last_heard.elapsed() > 4 * TIMEOUT => return Err(error),
                    _ => checked = Instant::now(),
                }
            }
        }
        Ok(())
    }

    /// Also tells whether the broker said anything at all.
    fn read_batch(&mut self) -> Result<(Batch, bool)> {
        let mut batch = Batch::default();
        let mut next = BTreeMap::new();
        let (mut heard, now) = (false, Time::now());
        while batch.records() < Batch::FULL {
            match self.consumer.poll(if heard { Duration::ZERO } else { IDLE_POLL }) {
                None => break,
                Some(Ok(message)) => {
                    next.insert(message.partition(), message.offset() + 1);
                    add(&mut batch, &message, now);
                }
                Some(Err(KafkaError::PartitionEOF(partition))) => drop(self.unfinished.remove(&partition)),
                Some(Err(error)) => {
                    self.check(error)?;
                    break;
                }
            }
            heard = true;
        }
        let offset = |(partition, next)| Offset { topic: self.topic.clone(), partition, next };
        batch.offsets = next.into_iter().map(offset).collect();
        batch.backlog = batch.records() >= Batch::FULL || !self.unfinished.is_empty();
        Ok((batch, heard))
    }

    /// librdkafka recovers by itself from most errors, such as a broker that is away.
    fn check(&self, error: KafkaError) -> Result<()> {
        use RDKafkaErrorCode::{AutoOffsetReset, OffsetOutOfRange, TopicAuthorizationFailed};
        let failed = Error::new(format!("cannot go on reading {} at {}", self.topic, self.cluster.brokers));
        match (&error, error.rdkafka_error_code()) {
            (_, Some(AutoOffsetReset | OffsetOutOfRange)) => Err(failed
                .because(
                    "the stored offset is gone: messages expired before they were read, or the topic was recreated",
                )
                .hint(format!(
                    "to accept the loss, run in the database: delete from facts.offsets where topic = '{}'",
                    self.topic
                ))),
            (KafkaError::MessageConsumptionFatal(_), _) | (_, Some(TopicAuthorizationFailed)) => {
                Err(failed.because(error).hint("check this client's rights and --kafka-option"))
            }
            _ => Ok(()),
        }
    }

    fn assign_new_partitions(&mut self, timeout: Duration) -> Result<()> {
        let unreachable = || self.cluster.unreachable();
        let metadata = self.consumer.fetch_metadata(Some(&self.topic), timeout).explain(unreachable)?;
        let partitions = metadata.topics().iter().flat_map(|topic| topic.partitions()).map(|partition| partition.id());
        let new: Vec<_> = partitions.filter(|partition| !self.assigned.contains(partition)).collect();
        if new.is_empty() && self.assigned.is_empty() {
            return Err(unreachable().because(format!("it shows no partitions of {}", self.topic)));
        }
        let mut list = TopicPartitionList::new();
        for &partition in &new {
            let start =
                self.stored.get(&partition).map_or(rdkafka::Offset::Beginning, |&next| rdkafka::Offset::Offset(next));
            list.add_partition_offset(&self.topic, partition, start).explain(unreachable)?;
        }
        if !new.is_empty() {
            self.consumer.incremental_assign(&list).explain(unreachable)?;
        }
        self.assigned.extend(&new);
        self.unfinished.extend(&new);
        Ok(())
    }
}

/// A message that is not ours is a reject, with its partition as the source and its offset as the line.
fn add(batch: &mut Batch, message: &BorrowedMessage, now: Time) {
    let payload = message.payload().unwrap_or_default();
    match wire::decode(payload, now) {
        Ok(Decoded::Observation(observation)) => batch.observations.push(observation),
        Ok(Decoded::Source(source)) => batch.sources.push(source),
        Ok(Decoded::Reject(reject)) => batch.rejects.push(reject),
        Err(reason) => {
            let name = format!("kafka:{}/{}", message.topic(), message.partition());
            let record = String::from_utf8_lossy(payload);
            batch.rejects.push(Reject::new(SourceId::of(&name), &name, message.offset(), &reason, &record));
        }
    }
}

#[derive(Default)]
struct Lag(AtomicI64);

impl ClientContext for Lag {
    fn stats(&self, statistics: Statistics) {
        let partitions = statistics.topics.values().flat_map(|topic| topic.partitions.values());
        let lags =
            partitions.filter(|partition| partition.app_offset >= 0).map(|p| (p.ls_offset - p.app_offset).max(0));
        self.0.store(lags.sum(), Ordering::Relaxed);
    }
}

impl ConsumerContext for Lag {}
