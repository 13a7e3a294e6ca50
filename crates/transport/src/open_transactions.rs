//! Finds the messages that wait behind another producer's open transaction.
//!
//! A reader of committed messages is told that a partition ends where such a transaction begins. Only a reader of
//! uncommitted ones learns the true end.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use rdkafka::consumer::{BaseConsumer, Consumer};
use rdkafka::error::KafkaResult;
use rdkafka::{Offset, TopicPartitionList};
use tubeflow_events::wire::{SIDE_TOPICS, Topic};
use tubeflow_events::{Error, Explain, Result, Stop};

use crate::cluster::{Cluster, TIMEOUT, bad_option};

const PATIENCE: Duration = Duration::from_secs(20);
const LOOK_EVERY: Duration = Duration::from_millis(250);

/// The offset after the last message of each partition, by topic and number.
type Ends = BTreeMap<(String, i32), i64>;

/// Blocks for a while, until all that has been published so far can be read. If it cannot, returns the error that a
/// run to the end of the topics should end with.
pub fn await_open_transactions(cluster: &Cluster, stop: &Stop) -> Result<Option<Error>> {
    let committed: BaseConsumer = cluster.config(&[]).create().map_err(bad_option)?;
    let uncommitted: BaseConsumer =
        cluster.config(&[]).set("isolation.level", "read_uncommitted").create().map_err(bad_option)?;
    let (mut published, mut has_said, deadline) = (None, false, Instant::now() + PATIENCE);
    loop {
        let held = (|| {
            let published = match &published {
                Some(published) => published,
                None => published.insert(ends(&uncommitted, cluster)?),
            };
            let readable = ends(&committed, cluster)?;
            let held = published.iter().filter(|&(partition, end)| readable.get(partition).is_some_and(|at| at < end));
            KafkaResult::Ok(Vec::from_iter(held.map(|((topic, number), _)| format!("{topic}/{number}"))).join(", "))
        })();
        match held {
            Ok(held) if held.is_empty() => return Ok(None),
            held if Instant::now() > deadline || stop.is_requested() => {
                return Ok(Some(end_not_reached(&held.explain(|| cluster.unreachable())?)));
            }
            Ok(held) if !std::mem::replace(&mut has_said, true) => {
                tracing::info!("waiting up to {PATIENCE:?} for another producer's open transaction in {held}");
            }
            // A topic that has just been created has no leader yet.
            _ => {}
        }
        stop.sleep(LOOK_EVERY);
    }
}

fn end_not_reached(partitions: &str) -> Error {
    Error::new("did not reach the end of the topics")
        .because(format!("messages wait behind another producer's open transaction in {partitions}"))
        .hint("all before it is stored; run this again once that producer has committed or timed out")
}

fn ends(client: &BaseConsumer, cluster: &Cluster) -> KafkaResult<Ends> {
    let ours: Vec<_> = Topic::ALL.map(Topic::name).iter().chain(&SIDE_TOPICS).map(|name| cluster.topic(name)).collect();
    let (metadata, mut partitions) = (client.fetch_metadata(None, TIMEOUT)?, TopicPartitionList::new());
    for topic in metadata.topics().iter().filter(|topic| ours.iter().any(|name| name == topic.name())) {
        for partition in topic.partitions() {
            partitions.add_partition_offset(topic.name(), partition.id(), Offset::End)?;
        }
    }
    if partitions.count() == 0 {
        return Ok(Ends::new());
    }
    let ends = client.offsets_for_times(partitions, TIMEOUT)?.to_topic_map();
    Ok(ends.into_iter().filter_map(|(partition, end)| Some((partition, end.to_raw()?))).collect())
}
