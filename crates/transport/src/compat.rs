//! What versions 0.1.0 and 0.1.1 have released, and tubeflow itself does not use.

use tubeflow_events::internal::{self, messages::LATER_TOPICS};
use tubeflow_events::{Batch, Parcel, Result, Stop};

use crate::{Publisher, Subscription, consumer};

/// Takes what a subscription reads.
pub trait Receiver {
    fn deliver(&self, batch: Batch);

    /// A receiver that does not define this gets the batch alone. That has no offsets of the topics of side facts, so
    /// a reader that knows those facts finds them still unread.
    fn deliver_parcel(&self, parcel: Parcel) {
        let mut batch = parcel.batch;
        batch.offsets.retain(|offset| !LATER_TOPICS.iter().any(|name| offset.topic.ends_with(name)));
        self.deliver(batch);
    }

    /// A change in the number of messages that the brokers hold beyond what was read.
    fn add_lag(&self, change: i64);

    /// Why the brokers cannot be read, or `None` when they can.
    fn waiting(&self, reason: Option<&str>);
}

impl consumer::Receiver for &dyn Receiver {
    fn deliver(&self, batch: internal::Batch) {
        self.deliver_parcel(batch.into());
    }

    fn add_lag(&self, change: i64) {
        Receiver::add_lag(*self, change);
    }

    fn waiting(&self, reason: Option<&str>) {
        Receiver::waiting(*self, reason);
    }
}

impl Subscription {
    /// Blocks, handing on batches until `stop`, or with `once` until each partition's end was seen.
    pub fn run(self, once: bool, stop: &Stop, receiver: &dyn Receiver) -> Result<()> {
        self.run_into(once, stop, &receiver)
    }
}

impl Publisher {
    pub fn publish(&self, batch: Batch) -> Result<()> {
        self.publish_parcel(batch.into())
    }

    pub fn publish_parcel(&self, parcel: Parcel) -> Result<()> {
        self.publish_batch(parcel.into())
    }
}
