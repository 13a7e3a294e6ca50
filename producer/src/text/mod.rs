//! Takes text as people save it. Every format reads through this layer.

mod dates;
mod encoding;
mod json_objects;
mod numbers;
mod rows;

pub use dates::{DateOrder, Spelled, parse_date};
pub use encoding::{EncodingDetector, decoded};
pub use json_objects::JsonObjects;
pub use numbers::{count, duration, is_null, rating, zero_decimals};
pub use rows::{Dialect, Row, Rows};

/// A longer row or JSON object is rejected without being held.
const LONGEST_RECORD: usize = 1 << 20;
const TOO_LONG: &str = "record is longer than 1 MB";
const CUT_OFF: &str = "record is cut off";
