//! Decides which facts belong to a study, which is a named part of the data.
//!
//! `conditions` says what a study asks for, and `registry` stores that. `members` keeps the sources, videos and channels
//! that meet it now, and `plain` finds the same facts from scratch. The pipeline feeds them to the study's dataflow.
//!
//! This crate is no interface, and may change in any release.

mod conditions;
mod members;
pub mod plain;
pub mod registry;
mod sources;
mod videos;

pub use conditions::Conditions;
pub use members::{Member, Members, Moves};
pub use registry::{State, Study};
pub use sources::SourceList;
pub use videos::{Fitting, fitting_videos};
