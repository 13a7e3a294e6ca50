//! Rows as facts. A fact read back equals the one that was stored, or expiry could not retract it.

use sqlx::Row;
use sqlx::postgres::PgRow;
use tubeflow_events::{Category, Count, Counts, Fact, Links, Profile, Rating, Reading, SourceId, VideoId};

use super::Digest;
use crate::copy::time_from_micros;

pub fn digest(row: &PgRow, column: usize) -> sqlx::Result<Digest> {
    row.try_get_unchecked(column)
}

pub fn text_digest(row: &PgRow) -> sqlx::Result<Option<Digest>> {
    row.try_get_unchecked(18)
}

/// Every statement has the video's id in its second column.
pub fn video(row: &PgRow) -> sqlx::Result<VideoId> {
    let id: &str = row.try_get(1)?;
    VideoId::parse(id).ok_or_else(|| sqlx::Error::Decode(format!("bad video id: {id}").into()))
}

/// Reads the columns of `read_observations.sql`. What comes from the text is left out.
pub fn fact(row: &PgRow) -> sqlx::Result<Fact> {
    let text = |column| row.try_get_unchecked::<Option<&str>, _>(column);
    let count = |column| row.try_get_unchecked::<Option<i64>, _>(column).map(|count| count.and_then(Count::new));
    let reading = match count(5)? {
        None => None,
        Some(views) => Some(Reading {
            region: text(3)?.unwrap_or_default().parse().map_err(|cause: String| sqlx::Error::Decode(cause.into()))?,
            on_chart: row.try_get(4)?,
            counts: Counts {
                views,
                likes: count(6)?,
                comments: count(7)?,
                dislikes: count(8)?,
                rating: row.try_get::<Option<f64>, _>(9)?.and_then(Rating::new),
                ratings: count(10)?,
            },
        }),
    };
    let profile = Profile {
        category: text(11)?.and_then(Category::new),
        channel: text(12)?.map(Into::into),
        channel_id: text(13)?.map(Into::into),
        published_at: row.try_get_unchecked::<Option<i64>, _>(14)?.map(time_from_micros),
        length_seconds: count(15)?,
        size_bytes: count(16)?,
        tags: None,
    };
    let at = time_from_micros(row.try_get_unchecked(2)?);
    Ok(Fact { profile, reading, related: links(row, 17)?, ..Fact::new(video(row)?, at, SourceId(row.try_get(19)?)) })
}

pub fn links(row: &PgRow, column: usize) -> sqlx::Result<Option<Links>> {
    let (video, joined): (_, Option<&[u8]>) = (video(row)?, row.try_get_unchecked(column)?);
    let ids = |joined: &[u8]| {
        let mut ids = Vec::with_capacity(joined.len().div_ceil(VideoId::LEN + 1));
        ids.extend(joined.chunks(VideoId::LEN + 1).filter_map(|id| VideoId::parse(id.trim_ascii_end())));
        ids
    };
    Ok(joined.map(|joined| Links::new(video, ids(joined))))
}
