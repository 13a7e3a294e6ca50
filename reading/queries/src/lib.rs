//! What the commands and the page both ask of the database: searches, patterns, and what the models learn from.

mod patterns;
pub mod predictions;
pub mod ranges;
mod search;

pub use patterns::Finder;
pub use search::Criteria;
