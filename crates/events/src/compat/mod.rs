//! The types that versions 0.1.0 and 0.1.1 have released. They cannot grow, so tubeflow itself uses none of them.

/// Converts a released struct to the internal one of its name, and back. `$rest` gives the fields that came later.
macro_rules! same_fields {
    ($name:ident { $($field:ident),* } $(..$rest:expr)?) => {
        impl From<$name> for crate::internal::$name {
            #[allow(clippy::needless_update, reason = "there may be no later field yet")]
            fn from($name { $($field),* }: $name) -> Self {
                Self { $($field,)* $(..$rest)? }
            }
        }

        impl From<crate::internal::$name> for $name {
            fn from(crate::internal::$name { $($field,)* .. }: crate::internal::$name) -> Self {
                Self { $($field),* }
            }
        }
    };
}

mod batches;
#[doc(hidden)]
pub mod convert;
mod observations;
mod side_facts;
pub mod wire;
mod wording;

pub use batches::{Batch, Parcel};
pub use observations::{Fact, Observation, Profile, Reading};
pub use side_facts::{Absence, ChannelReading, ChartPosition, DeclaredLanguage, SideFact, StatedFormat};
pub use wording::{TextRules, TitleTraits, Wording, Words};

#[doc(hidden)]
pub use crate::{Portion as Share, SourceProgress as Source};
