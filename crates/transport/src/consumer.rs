//! Reads the topics from the offsets that the database holds. Kafka's own group offsets play no part.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, Instant};

use rdkafka::consumer::{BaseConsumer, Consumer, ConsumerContext};
use rdkafka::error::{KafkaError, RDKafkaErrorCode};
use rdkafka::message::BorrowedMessage;
use rdkafka::{ClientContext, Message, Statistics, TopicPartitionList};
use tubeflow_events::internal::{Batch, messages};
use tubeflow_events::{Error, Offset, Portion, Reject, Result, SourceId, Stop, Time};

use crate::cluster::{Cluster, TIMEOUT, bad_option};

const IDLE_POLL: Duration = Duration::from_millis(100);
const PARTITION_CHECK: Duration = Duration::from_secs(3);
/// A publisher that has said nothing for so long in the middle of a load is taken for dead.
const LOAD_PATIENCE: Duration = Duration::from_secs(30);

/// Takes what a subscription reads.
pub trait Receiver {
    fn deliver(&self, batch: Batch);

    /// A change in the number of messages that the brokers hold beyond what was read.
    fn add_lag(&self, change: i64);

    /// Why the brokers cannot be read, or `None` when they can.
    fn waiting(&self, reason: Option<&str>);
}

/// One topic. Each has a consumer of its own, since an end-of-partition event does not name its topic.
pub struct Subscription {
    cluster: Cluster,
    topic: String,
    portion: Portion,
    consumer: BaseConsumer<Lag>,
    /// Where each partition stood at the start.
    stored: BTreeMap<i32, Offset>,
    partitions: BTreeSet<i32>,
    /// Our partitions whose end has never been seen.
    unfinished: BTreeSet<i32>,
    loading: BTreeSet<SourceId>,
    last_loading: Instant,
}

impl Subscription {
    /// Subscribes to a portion of the partitions of every topic, creating the topics that are missing.
    pub async fn to_all(cluster: &Cluster, portion: Portion, offsets: &[Offset]) -> Result<Vec<Self>> {
        let topics = cluster.create_topics().await?;
        tokio::task::block_in_place(|| {
            topics.into_iter().map(|topic| Self::new(cluster, topic, portion, offsets)).collect()
        })
    }

    fn new(cluster: &Cluster, topic: &str, portion: Portion, offsets: &[Offset]) -> Result<Self> {
        let config = cluster.config(&[
            ("group.id", "tubeflow"),
            ("enable.auto.commit", "false"),
            ("enable.partition.eof", "true"),
            ("auto.offset.reset", "error"),
            ("fetch.wait.max.ms", "100"),
            ("fetch.queue.backoff.ms", "10"),
            ("fetch.max.bytes", "2000000"),
            ("queued.max.messages.kbytes", "8192"),
            ("statistics.interval.ms", "1000"),
        ]);
        let topic = cluster.topic(topic);
        let stored = offsets.iter().filter(|offset| offset.topic == topic);
        let mut subscription = Self {
            cluster: cluster.clone(),
            consumer: config.create_with_context(Lag::default()).map_err(bad_option)?,
            stored: stored.map(|offset| (offset.partition, offset.clone())).collect(),
            topic,
            portion,
            partitions: BTreeSet::new(),
            unfinished: BTreeSet::new(),
            loading: BTreeSet::new(),
            last_loading: Instant::now(),
        };
        // A broker takes a moment to learn of a topic that was just created.
        let deadline = Instant::now() + TIMEOUT;
        while let Err(cause) = subscription.assign_new_partitions(TIMEOUT) {
            if Instant::now() > deadline {
                return Err(cluster.unreachable().because(cause));
            }
            std::thread::sleep(IDLE_POLL);
        }
        match subscription.stored.keys().all(|partition| subscription.partitions.contains(partition)) {
            true => Ok(subscription),
            false => Err(subscription.possible_loss("it has fewer partitions than before, so it was recreated")),
        }
    }

    /// Blocks, handing on batches until `stop`, or with `once` until each partition's end was seen.
    #[doc(hidden)]
    pub fn run_into(mut self, once: bool, stop: &Stop, receiver: &dyn Receiver) -> Result<()> {
        let (mut checked, mut lag, mut had_backlog) = (Instant::now(), 0, true);
        while !stop.is_requested() {
            let (mut batch, is_full) = self.read_batch()?;
            let is_last = once && self.unfinished.is_empty();
            let is_loading = !self.loading.is_empty() && self.last_loading.elapsed() < LOAD_PATIENCE;
            batch.backlog = !is_last && (is_full || !self.unfinished.is_empty() || is_loading);
            if std::mem::replace(&mut had_backlog, batch.backlog) != batch.backlog || !batch.offsets.is_empty() {
                receiver.deliver(batch);
            }
            if is_last {
                break;
            }
            let new_lag = self.consumer.context().0.load(Ordering::Relaxed);
            receiver.add_lag(new_lag - std::mem::replace(&mut lag, new_lag));
            if checked.elapsed() >= PARTITION_CHECK {
                let trouble = self.assign_new_partitions(PARTITION_CHECK).err();
                receiver.waiting(trouble.map(|cause| format!("Kafka at {}: {cause}", self.cluster.brokers)).as_deref());
                checked = Instant::now();
            }
        }
        Ok(())
    }

    /// Also tells whether it is full.
    fn read_batch(&mut self) -> Result<(Batch, bool)> {
        let (mut batch, mut last) = (Batch::default(), BTreeMap::new());
        let (mut patience, now, mut bytes, mut is_full) = (IDLE_POLL, Time::now(), 0, false);
        while !is_full {
            match self.consumer.poll(std::mem::take(&mut patience)) {
                None => break,
                Some(Ok(message)) => {
                    match self.stored.get(&message.partition()).filter(|stored| message.offset() < stored.next) {
                        Some(stored) if stored.last_digest == digest(&message) => {}
                        Some(_) => {
                            return Err(
                                self.possible_loss("the last message read has changed, so the topic was recreated")
                            );
                        }
                        None => {
                            add(&mut batch, &message, now);
                            bytes += message.payload_len();
                            is_full = batch.items() >= Batch::FULL || bytes >= Batch::FULL_BYTES;
                            last.insert(message.partition(), message);
                        }
                    }
                }
                Some(Err(KafkaError::PartitionEOF(partition))) => drop(self.unfinished.remove(&partition)),
                Some(Err(error)) => {
                    self.check(error)?;
                    break;
                }
            }
        }
        for (partition, message) in last {
            batch.offsets.push(Offset {
                topic: self.topic.clone(),
                partition,
                next: message.offset() + 1,
                last_digest: digest(&message),
            });
        }
        for source in &batch.sources {
            if source.is_loading {
                self.loading.insert(source.id)
            } else {
                self.loading.remove(&source.id)
            };
            self.last_loading = Instant::now();
        }
        Ok((batch, is_full))
    }

    /// librdkafka recovers by itself from most errors, such as a broker that is away.
    fn check(&self, error: KafkaError) -> Result<()> {
        use RDKafkaErrorCode::{AutoOffsetReset, OffsetOutOfRange, TopicAuthorizationFailed, UnknownPartition};
        match (&error, error.rdkafka_error_code()) {
            (_, Some(AutoOffsetReset | OffsetOutOfRange)) => Err(self.possible_loss(
                "the stored offset is gone: messages expired before they were read, or the topic was recreated",
            )),
            (_, Some(UnknownPartition)) => Err(self.possible_loss("the topic was deleted")),
            (KafkaError::MessageConsumptionFatal(_), _) | (_, Some(TopicAuthorizationFailed)) => {
                Err(Error::new(format!("cannot go on reading {} at {}", self.topic, self.cluster.brokers))
                    .because(error)
                    .hint("check this client's rights and --kafka-option"))
            }
            _ => Ok(()),
        }
    }

    fn possible_loss(&self, cause: &str) -> Error {
        Error::new(format!("possible data loss in {} at {}", self.topic, self.cluster.brokers)).because(cause).hint(format!(
            "publish again what is missing, and go on after: tubeflow psql -- -c \"delete from facts.offsets where topic = '{}'\"",
            self.topic
        ))
    }

    fn assign_new_partitions(&mut self, timeout: Duration) -> Result<(), KafkaError> {
        let metadata = self.consumer.fetch_metadata(Some(&self.topic), timeout)?;
        let all: Vec<_> =
            metadata.topics().iter().flat_map(|topic| topic.partitions()).map(|partition| partition.id()).collect();
        if all.is_empty() {
            return Err(KafkaError::MetadataFetch(RDKafkaErrorCode::UnknownTopicOrPartition));
        }
        let is_ours = |partition: &&i32| **partition as usize % self.portion.of == self.portion.index;
        let new: Vec<_> = all.iter().filter(|partition| !self.partitions.contains(partition)).filter(is_ours).collect();
        let mut list = TopicPartitionList::new();
        for &&partition in &new {
            let start = match self.stored.get(&partition) {
                None => {
                    let (first, _) = self.consumer.fetch_watermarks(&self.topic, partition, timeout)?;
                    if first > 0 {
                        tracing::warn!(
                            "up to {first} messages of {}/{partition} expired before this database could read them; \
                             publish again what is missing",
                            self.topic
                        );
                    }
                    rdkafka::Offset::Beginning
                }
                // Reads the last message again, if it is still kept, to see that it is the same.
                Some(stored) => {
                    let (first, end) = self.consumer.fetch_watermarks(&self.topic, partition, timeout)?;
                    rdkafka::Offset::Offset(stored.next - i64::from((first + 1..=end).contains(&stored.next)))
                }
            };
            list.add_partition_offset(&self.topic, partition, start)?;
        }
        if !new.is_empty() {
            self.consumer.incremental_assign(&list)?;
        }
        self.unfinished.extend(new);
        self.partitions.extend(all);
        Ok(())
    }
}

fn digest(message: &BorrowedMessage) -> i64 {
    SourceId::of(message.payload().unwrap_or_default()).0 ^ message.timestamp().to_millis().unwrap_or(0)
}

/// A message that is not ours is a reject, with its partition as the source and its offset as the line.
fn add(batch: &mut Batch, message: &BorrowedMessage, now: Time) {
    let payload = message.payload().unwrap_or_default();
    if let Err(reason) = messages::decode(batch, payload, now) {
        let name = format!("kafka:{}/{}", message.topic(), message.partition());
        let record = String::from_utf8_lossy(payload);
        batch.rejects.push(Reject::new(SourceId::of(&name), &name, message.offset(), &reason, &record));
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
