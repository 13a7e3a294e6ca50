//! What happens to alerts beside the writer, on connections of their own, so that no commit waits for it.
//!
//! `rules` raises alerts on users' own conditions, and `delivery` prints and posts the alerts of every kind. The crate is
//! shared among tubeflow's own. It is no interface, and may change in any release.
#![doc(hidden)]

pub mod delivery;
mod link;
pub mod rules;
