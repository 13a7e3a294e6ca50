//! A row of `facts.observations`, the one table whose columns are not just the fields of its fact.

use tubeflow_database::copy::CopyBuffer;
use tubeflow_events::internal::{Observation, Profile, Reading};
use tubeflow_events::{Count, Counts, Region, SourceId};

use crate::columns::{Columns, Damaged, Field, join_links, split_links};
use crate::known::Digest;

macro_rules! profile_columns {
    ($($name:ident),*) => {
        const PROFILE_COLUMNS: &[&str] = &[$(stringify!($name)),*];

        fn write_profile(profile: &Profile, row: &mut CopyBuffer) {
            $(profile.$name.put(row);)*
        }

        /// Tags are stored with the title and the description.
        fn read_profile(columns: &mut Columns) -> Result<Profile, Damaged> {
            Ok(Profile { $($name: columns.take()?,)* tags: None })
        }
    };
}

// Each descriptive field is stored in the column of its name.
profile_columns!(
    category,
    channel,
    channel_id,
    published_at,
    rough_published_at,
    starts_at,
    length_seconds,
    size_bytes
);

/// In the order in which they are written and read.
pub fn columns() -> Vec<&'static str> {
    let reading =
        ["region", "on_chart", "views", "views_rounded_to", "likes", "comments", "dislikes", "rating", "ratings"];
    [&["video_id", "observed_at", "expires_at"][..], &reading, PROFILE_COLUMNS, &["related", "text_digest"]].concat()
}

pub fn write(observation: &Observation, text: Option<Digest>, row: &mut CopyBuffer) {
    let Observation { video, at, expires_at, reading, profile, related, .. } = observation;
    let counts = reading.map(|reading| reading.counts);
    video.put(row);
    at.put(row);
    expires_at.put(row);
    reading.map(|reading| reading.region).put(row);
    reading.map(|reading| reading.on_chart).put(row);
    counts.map(|counts| counts.views).put(row);
    reading.and_then(|reading| reading.rounded_to).put(row);
    counts.and_then(|counts| counts.likes).put(row);
    counts.and_then(|counts| counts.comments).put(row);
    counts.and_then(|counts| counts.dislikes).put(row);
    counts.and_then(|counts| counts.rating).put(row);
    counts.and_then(|counts| counts.ratings).put(row);
    write_profile(profile, row);
    row.field(related.as_ref().map(join_links));
    text.put(row);
}

/// What comes from its text is left out of the observation.
pub fn read(source: SourceId, columns: &mut Columns) -> Result<(Observation, Option<Digest>), Damaged> {
    let (video, at, expires_at) = (columns.take()?, columns.take()?, columns.take()?);
    let (reading, profile) = (read_reading(columns)?, read_profile(columns)?);
    let related = columns.take_bytes().map(|joined| split_links(video, joined));
    Ok((Observation { expires_at, reading, profile, related, ..Observation::new(video, at, source) }, columns.take()?))
}

fn read_reading(columns: &mut Columns) -> Result<Option<Reading>, Damaged> {
    let (region, on_chart, views): (Option<Region>, Option<bool>, Option<Count>) =
        (columns.take()?, columns.take()?, columns.take()?);
    let (rounded_to, likes, comments, dislikes) = (columns.take()?, columns.take()?, columns.take()?, columns.take()?);
    let (rating, ratings) = (columns.take()?, columns.take()?);
    let Some(views) = views else { return Ok(None) };
    let counts = Counts { views, likes, comments, dislikes, rating, ratings };
    Ok(Some(Reading { region: region.ok_or("region")?, on_chart: on_chart == Some(true), counts, rounded_to }))
}
