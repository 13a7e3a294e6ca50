//! The vocabulary that all stages have in common. No I/O.

mod batch;
mod category;
mod cells;
mod changes;
mod channel;
mod chart;
mod counts;
mod error;
#[doc(hidden)]
pub mod internal;
mod language;
mod links;
mod observation;
pub mod packed;
mod parcel;
mod portion;
mod region;
mod row;
mod settings;
mod shape;
mod side_fact;
mod source;
mod stop;
mod terms;
mod text;
mod time;
mod video_format;
mod video_id;
pub mod wire;
mod wording;

pub use batch::{Batch, Offset};
pub use category::Category;
pub use cells::{Cells, Value};
pub use changes::{Change, Changes, PackedRow};
pub use channel::ChannelReading;
pub use chart::{ChartPosition, Rank};
pub use counts::{Count, Counts, Rating};
pub use error::{Error, Explain, Result};
pub use language::{DeclaredLanguage, Language};
pub use links::Links;
pub use observation::{Fact, Observation, Profile, Reading};
pub use parcel::Parcel;
pub use portion::Portion;
/// The name under which [`Portion`] was first released.
#[doc(hidden)]
pub use portion::Portion as Share;
pub use region::Region;
pub use row::{Cell, Row};
pub use settings::Settings;
pub use shape::{CellKind, CellShape, Shaped, TableShape};
pub use side_fact::{Absence, SideFact};
/// The name under which [`SourceProgress`] was first released.
#[doc(hidden)]
pub use source::SourceProgress as Source;
pub use source::{FileStamp, Reject, SourceContent, SourceId, SourceProgress};
pub use stop::Stop;
pub use terms::{Terms, bare_spelling};
pub use text::{Tags, clean_text, printable};
pub use time::{Day, Epoch, Time};
pub use video_format::{StatedFormat, VideoFormat};
pub use video_id::VideoId;
pub use wording::{SearchWords, TextRules, TitleTraits, Wording, Words};
