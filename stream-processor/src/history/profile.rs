//! A video's descriptive fields over time.

use std::sync::Arc;

use tubeflow_events::Time;
use tubeflow_events::internal::Profile;

use super::timeline::{Timeline, latest};

/// One bit for each field that a statement has. For a profile, one more says that its publication time is a bare day.
pub type Presence = u16;

pub fn presence(fields: &[bool]) -> Presence {
    assert!(fields.len() <= Presence::BITS as usize, "there are more fields than bits in `Presence`");
    fields.iter().fold(0, |bits, &is_present| bits << 1 | Presence::from(is_present))
}

macro_rules! descriptive_fields {
    ($($field:ident),*) => {
        pub fn fields_of(profile: &Profile) -> Presence {
            presence(&[$(profile.$field.is_some(),)* profile.published_at.is_some_and(Time::is_midnight)])
        }

        /// Each field from the latest profile that has it.
        fn latest_fields(newest: &[&(Presence, Time, Arc<Profile>)]) -> Profile {
            Profile { $($field: latest(newest, |_, profile| profile.$field.as_ref()).cloned(),)* }
        }
    };
}

descriptive_fields!(
    category,
    channel,
    channel_id,
    published_at,
    rough_published_at,
    starts_at,
    length_seconds,
    size_bytes,
    tags
);

/// The latest value of each field, except that a rougher publication time never replaces a more exact one.
///
/// A rough time is put in the place of `published_at` where that is unknown, and is otherwise left out.
pub fn current(profiles: &Timeline<Presence, Arc<Profile>>) -> Profile {
    let newest = profiles.newest(..);
    let profile = latest_fields(&newest);
    let Some(published_at) = profile.published_at else {
        return Profile { published_at: profile.rough_published_at, ..profile };
    };
    // A bare day may be that of another time zone.
    let with_clock = latest(&newest, |_, profile| profile.published_at.filter(|time| !time.is_midnight()));
    let with_clock = with_clock.filter(|time| time.day().0.abs_diff(published_at.day().0) <= 1);
    Profile { published_at: with_clock.or(Some(published_at)), rough_published_at: None, ..profile }
}
