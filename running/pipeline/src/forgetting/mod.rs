//! Finds the stored sources that a user means by a path, a name or an id, and deletes them.

mod argument;
mod catalog;
mod compat;
pub(crate) mod deletion;
pub(crate) mod plan;

pub use argument::Argument;
pub use compat::Selection;
pub use plan::Selected;
pub(crate) use plan::{Forgetting, Plan};
