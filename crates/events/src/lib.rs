//! The vocabulary that all stages have in common. No I/O.
//!
//! The facts and batches that tubeflow runs on are in `internal`, where they are free to grow. The types of the same
//! names at this level are the released ones, which `compat` converts.

mod absence;
mod batch;
mod category;
mod cells;
mod changes;
mod channel;
mod chart;
mod compat;
mod counts;
mod dates;
mod error;
mod fact;
#[doc(hidden)]
pub mod internal;
mod language;
mod links;
mod load;
mod messages;
mod observation;
pub mod packed;
mod portion;
mod region;
mod row;
mod settings;
mod shape;
mod signals;
mod source;
mod stop;
mod study;
mod terms;
mod text;
mod time;
mod video_format;
mod video_id;
mod view_count;
mod wording;

pub use batch::Offset;
pub use category::Category;
pub use cells::{Cells, Value};
pub use changes::{Change, Changes, PackedRow};
pub use chart::Rank;
pub use compat::*;
pub use counts::{Count, Counts, Rating};
pub use error::{Error, Explain, Result};
pub use language::Language;
pub use links::Links;
pub use portion::Portion;
pub use region::Region;
pub use row::{Cell, Row};
pub use settings::Settings;
pub use shape::{CellKind, CellShape, Shaped, TableShape};
pub use source::{FileStamp, Reject, SourceContent, SourceId, SourceProgress};
pub use stop::Stop;
pub use terms::{Terms, bare_spelling};
pub use text::{Tags, clean_text, printable};
pub use time::{Day, Epoch, Time};
pub use video_format::VideoFormat;
pub use video_id::VideoId;
pub use wording::SearchWords;
