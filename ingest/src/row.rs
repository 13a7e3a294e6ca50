//! A row of `facts.observations`. A fact read back equals the one that was stored, or it could not be retracted.

use std::sync::LazyLock;

use tubeflow_database::copy::{CopyBuffer, fields};
use tubeflow_events::{Counts, Fact, Profile, Reading, SourceId, Time};
use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::columns::{self, Column, join_links, read, split_links};
use crate::known::Digest;

macro_rules! profile_columns {
    ($($name:ident),*) => {
        const PROFILE_COLUMNS: &[&str] = &[$(stringify!($name)),*];

        fn write_profile(row: &mut CopyBuffer, profile: &Profile) {
            $(columns::write(row, &profile.$name);)*
        }

        /// Tags are stored with the title and the description.
        fn read_profile<'a>(fields: &mut impl Iterator<Item = Option<&'a [u8]>>) -> Profile {
            Profile { $($name: read(fields),)* tags: None }
        }
    };
}

// Each descriptive field is stored in the column of its name.
profile_columns!(category, channel, channel_id, published_at, length_seconds, size_bytes);

/// The columns that are written and read, in order.
pub static COLUMNS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let origin = ["fingerprint", "source_id", "video_id", "observed_at", "expires_at"];
    let reading = ["region", "on_chart", "views", "likes", "comments", "dislikes", "rating", "ratings"];
    [&origin[..], &reading, PROFILE_COLUMNS, &["related", "text_digest"]].concat()
});

pub struct Row {
    pub fact: Fact,
    pub expires_at: Option<Time>,
    /// Names its row of `facts.texts`, which has the fact's tags, wording and mentioned links.
    pub text: Option<Digest>,
}

/// The encoded fields of a row, apart from its fingerprint and its source.
#[derive(Default)]
pub struct Content(CopyBuffer);

impl Content {
    /// Replaces the content, and keeps its room.
    ///
    /// Fingerprints are stored, so these bytes must never change for a fact that an earlier release could store. A
    /// later column may count towards the fingerprint only where it has a value. The upgrade test checks that.
    pub fn encode(&mut self, Row { fact, expires_at, text }: &Row) {
        let (row, counts) = (&mut self.0, fact.reading.map(|reading| reading.counts));
        row.0.clear();
        fact.video.write(row);
        fact.at.write(row);
        columns::write(row, expires_at);
        columns::write(row, &fact.reading.map(|reading| reading.region));
        columns::write(row, &fact.reading.map(|reading| reading.on_chart));
        columns::write(row, &counts.map(|counts| counts.views));
        columns::write(row, &counts.and_then(|counts| counts.likes));
        columns::write(row, &counts.and_then(|counts| counts.comments));
        columns::write(row, &counts.and_then(|counts| counts.dislikes));
        columns::write(row, &counts.and_then(|counts| counts.rating));
        columns::write(row, &counts.and_then(|counts| counts.ratings));
        write_profile(row, &fact.profile);
        row.field(fact.related.as_ref().map(join_links));
        columns::write(row, text);
    }

    pub fn fingerprint(&self, source: SourceId) -> Digest {
        xxh3_128_with_seed(&self.0.0, source.0 as u64).to_be_bytes()
    }

    pub fn write(&self, rows: &mut CopyBuffer, fingerprint: Digest, source: SourceId) {
        rows.start_row(COLUMNS.len());
        fingerprint.write(rows);
        source.write(rows);
        rows.0.extend_from_slice(&self.0.0);
    }
}

/// Reads a row and its fingerprint. What comes from its text is left out of the fact.
pub fn decode(row: &[u8]) -> sqlx::Result<(Digest, Row)> {
    let fields = &mut fields(row);
    let (Some(fingerprint), Some(source), Some(video), Some(at)) =
        (read(fields), read(fields), read(fields), read(fields))
    else {
        return Err(damaged("an observation has no fingerprint, source, video id or time"));
    };
    let (expires_at, region, on_chart, views) = (read(fields), read(fields), read(fields), read(fields));
    let (likes, comments, dislikes) = (read(fields), read(fields), read(fields));
    let (rating, ratings) = (read(fields), read(fields));
    let reading = match (views, region) {
        (Some(views), Some(region)) => {
            let counts = Counts { views, likes, comments, dislikes, rating, ratings };
            Some(Reading { region, on_chart: on_chart == Some(true), counts })
        }
        (Some(_), None) => return Err(damaged("a reading has no two-letter region")),
        (None, _) => None,
    };
    let profile = read_profile(fields);
    let related = fields.next().flatten().map(|joined| split_links(video, joined));
    let fact = Fact { profile, reading, related, ..Fact::new(video, at, source) };
    Ok((fingerprint, Row { fact, expires_at, text: read(fields) }))
}

pub fn damaged(cause: &str) -> sqlx::Error {
    sqlx::Error::Decode(cause.into())
}
