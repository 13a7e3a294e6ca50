//! Graph patterns such as `(a)->(b)<-(c)`: their syntax, their conditions, and finding their matches. No I/O.

mod condition;
mod condition_parser;
mod graph;
mod matcher;
mod shape;
mod tokens;

pub use condition::{Filter, Type};
pub use matcher::Matcher;
pub use shape::Pattern;
