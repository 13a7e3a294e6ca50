//! A video's descriptive fields over time.

use std::sync::Arc;

use tubeflow_events::internal::Profile;

use super::timeline::{Timeline, latest};

/// One bit for each field that a statement has.
pub type Presence = u16;

pub fn presence(fields: &[bool]) -> Presence {
    assert!(fields.len() <= Presence::BITS as usize, "there are more fields than bits in `Presence`");
    fields.iter().fold(0, |bits, &is_present| bits << 1 | Presence::from(is_present))
}

macro_rules! descriptive_fields {
    ($($field:ident),*) => {
        pub fn fields_of(profile: &Profile) -> Presence {
            presence(&[$(profile.$field.is_some()),*])
        }

        /// Each field from the latest profile that has it.
        pub fn current(profiles: &Timeline<Presence, Arc<Profile>>) -> Profile {
            let newest = profiles.newest(..);
            Profile { $($field: latest(&newest, |_, profile| profile.$field.as_ref()).cloned(),)* }
        }
    };
}

descriptive_fields!(category, channel, channel_id, published_at, length_seconds, size_bytes, tags);
