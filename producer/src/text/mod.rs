//! Takes text as people save it. Every format reads through this layer.

mod encoding;
pub mod ids;
mod json_objects;
mod lists;
mod numbers;
pub mod pieces;
mod python;
mod rows;
mod worded;

pub use encoding::{EncodingDetector, decoded};
pub use json_objects::{BULKY_KEYS, JsonObject, JsonObjects, LISTS, Piece};
pub use lists::ListStyle;
pub use numbers::{clock_text, count, duration, is_no_count, is_null, number_text, rating, zero_decimals};
pub use python::printed_object;
pub use rows::{Dialect, Row, Rows};
pub use tubeflow_events::internal::{DateOrder, Spelled, is_clock_time, may_lack_zero, parse_date};
pub use worded::{is_count, local_noun, shown_count, step_of_abbreviation, unit_named};

/// A longer row or JSON object is rejected without being held.
pub const LONGEST_RECORD: usize = 1 << 20;
pub const TOO_LONG: &str = "record is longer than 1 MB";
pub const CUT_OFF: &str = "record is cut off";
