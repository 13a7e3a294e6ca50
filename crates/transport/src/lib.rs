//! Carries batches over Kafka. The embedded pipeline uses a channel instead, and shares all the rest.

mod cluster;
mod consumer;
mod publisher;

pub use cluster::Cluster;
pub use consumer::{Receiver, Subscription};
pub use publisher::Publisher;
