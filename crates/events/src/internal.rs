//! What tubeflow's crates share with each other. It is no interface, and may change in any release.

pub use crate::absence::Absence;
pub use crate::batch::Batch;
pub use crate::channel::ChannelReading;
pub use crate::chart::ChartPosition;
pub use crate::compat::convert as compat;
pub use crate::dates::{DateOrder, Spelled, is_clock_time, may_lack_zero, parse_date};
pub use crate::fact::{Fact, Kind, of_kind};
pub use crate::language::DeclaredLanguage;
pub use crate::load::{Load, LoadId, SourcePath};
pub use crate::observation::{Observation, Profile, Reading};
pub use crate::signals::{ALERT_LABELS, TrendSignal};
pub use crate::study::{StudyName, StudySource};
pub use crate::video_format::StatedFormat;
pub use crate::view_count::ViewCount;
pub use crate::wording::{TextRules, TitleTraits, Wording, Words};

/// The JSON messages on the Kafka topics.
pub mod messages {
    pub use crate::messages::{FIRST_TOPICS, LATER_TOPICS, Message, decode, encode};
}
