//! Carries batches over Kafka. The embedded pipeline uses a channel instead, and shares all the rest.

mod cluster;
mod compat;
mod consumer;
mod open_transactions;
mod publisher;

pub use cluster::Cluster;
pub use compat::Receiver;
pub use consumer::Subscription;
pub use publisher::Publisher;

/// What tubeflow's crates share with each other. It is no interface, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::consumer::Receiver;
    pub use crate::open_transactions::await_open_transactions;
}
