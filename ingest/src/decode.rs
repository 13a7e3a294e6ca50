//! Rows as facts. A fact read back equals the one that was stored, or expiry could not retract it.

use sqlx::Row;
use sqlx::postgres::PgRow;
use tubeflow_database::copy::{fields, time_from_micros};
use tubeflow_events::{Category, Count, Counts, Fact, Links, Profile, Rating, Reading, SourceId, VideoId};

use crate::Digest;

/// A row of `facts.observations`. What comes from its text is left out of the fact.
pub struct Stored {
    pub digest: Digest,
    pub text: Option<Digest>,
    pub fact: Fact,
}

/// Every statement has a digest in its first column.
pub fn digest(row: &PgRow) -> sqlx::Result<Digest> {
    row.try_get_unchecked(0)
}

pub fn video(id: &[u8]) -> sqlx::Result<VideoId> {
    VideoId::parse(id).ok_or_else(|| damaged(&format!("bad video id: {}", String::from_utf8_lossy(id))))
}

/// Reads a row of `read_observations.sql`.
pub fn observation(row: &[u8]) -> sqlx::Result<Stored> {
    let all = fields::<20>(row);
    let [digest, id, at, region, on_chart, views, likes, comments, dislikes, rating, ratings, rest @ ..] = all;
    let [category, channel, channel_id, published_at, length_seconds, size_bytes, related, text, source] = rest;
    let number = |field| fixed(field).map(i64::from_be_bytes);
    let count = |field| number(field).and_then(Count::new);
    let reading = match count(views) {
        None => None,
        Some(views) => Some(Reading {
            region: name(region).unwrap_or_default().parse().map_err(|cause: String| damaged(&cause))?,
            on_chart: fixed(on_chart) == Some([1]),
            counts: Counts {
                views,
                likes: count(likes),
                comments: count(comments),
                dislikes: count(dislikes),
                rating: fixed(rating).map(f64::from_be_bytes).and_then(Rating::new),
                ratings: count(ratings),
            },
        }),
    };
    let profile = Profile {
        category: name(category).and_then(Category::new),
        channel: name(channel).map(Into::into),
        channel_id: name(channel_id).map(Into::into),
        published_at: number(published_at).map(time_from_micros),
        length_seconds: count(length_seconds),
        size_bytes: count(size_bytes),
        tags: None,
    };
    let (Some(digest), Some(id), Some(at), Some(source)) = (fixed(digest), id, number(at), number(source)) else {
        return Err(damaged("an observation has no fingerprint, video, time or source"));
    };
    let bare = Fact::new(video(id)?, time_from_micros(at), SourceId(source));
    let related = related.map(|joined| links(bare.video, joined));
    Ok(Stored { digest, text: fixed(text), fact: Fact { profile, reading, related, ..bare } })
}

pub fn links(video: VideoId, joined: &[u8]) -> Links {
    let mut ids = Vec::with_capacity(joined.len().div_ceil(VideoId::LEN + 1));
    ids.extend(joined.chunks(VideoId::LEN + 1).filter_map(|id| VideoId::parse(id.trim_ascii_end())));
    Links::new(video, ids)
}

fn fixed<const N: usize>(field: Option<&[u8]>) -> Option<[u8; N]> {
    field?.try_into().ok()
}

/// The connection's encoding is UTF-8, and the server checks that.
fn name(field: Option<&[u8]>) -> Option<&str> {
    str::from_utf8(field?).ok()
}

fn damaged(cause: &str) -> sqlx::Error {
    sqlx::Error::Decode(cause.into())
}
