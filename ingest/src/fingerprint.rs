//! The digest by which a stored fact is known when it comes again.
//!
//! Fingerprints are stored, so this encoding is frozen: if it changed, a second replay would store every fact again.
//! The layout of a row is not. A column that came later counts only in the rows where it has a value, so it leaves the
//! fingerprints of older facts as they are.

use tubeflow_database::copy::CopyBuffer;
use tubeflow_events::SourceId;
use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

use crate::columns::Field;
use crate::known::Digest;
use crate::tables::OBSERVATIONS;

/// The columns that version 0.1.1 hashed, in its order and with their NULLs. Never add to this list.
const RELEASED: [(&str, &str); 6] = [
    (
        OBSERVATIONS,
        "video_id observed_at expires_at region on_chart views likes comments dislikes rating ratings \
        category channel channel_id published_at length_seconds size_bytes related text_digest",
    ),
    ("chart_positions", "video_id observed_at region category rank expires_at"),
    ("declared_languages", "video_id observed_at language expires_at"),
    ("stated_formats", "video_id observed_at format expires_at"),
    ("absences", "video_id observed_at expires_at"),
    ("channel_readings", "channel_id channel observed_at subscribers views videos expires_at"),
];

/// Which columns of one table's content are hashed, and in which order.
pub struct Recipe {
    /// The source is the seed of the hash, and not its first field.
    is_seeded: bool,
    /// The place of each released column.
    released: Vec<usize>,
    /// The full name and the place of each other column, by name.
    later: Vec<(String, usize)>,
}

impl Recipe {
    pub fn new(table: &str, columns: &[&str]) -> Self {
        let names = RELEASED.iter().filter(|(name, _)| *name == table).flat_map(|(_, names)| names.split(' '));
        let place = |name| columns.iter().position(|column| *column == name).expect("a released column stays");
        let released: Vec<_> = names.map(place).collect();
        let others = (0..columns.len()).filter(|place| !released.contains(place));
        let mut later: Vec<_> = others.map(|place| (format!("{table}.{}", columns[place]), place)).collect();
        later.sort();
        Self { is_seeded: table == OBSERVATIONS, released, later }
    }

    /// Of this content as a row of `source`.
    pub fn fingerprint(&self, source: SourceId, content: &CopyBuffer) -> Digest {
        let mut columns = Vec::with_capacity(self.released.len() + self.later.len());
        columns.extend(content.fields());
        let mut hashed = CopyBuffer(Vec::with_capacity(content.0.len() + 16));
        if !self.is_seeded {
            source.put(&mut hashed);
        }
        self.released.iter().for_each(|&place| hashed.field(columns[place]));
        for (name, place) in self.later.iter().filter(|(_, place)| columns[*place].is_some()) {
            hashed.field(Some(name));
            hashed.field(columns[*place]);
        }
        let hash = if self.is_seeded { xxh3_128_with_seed(&hashed.0, source.0 as u64) } else { xxh3_128(&hashed.0) };
        hash.to_be_bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fingerprint(table: &str, row: &[(&str, Option<&str>)]) -> Digest {
        let mut content = CopyBuffer::default();
        row.iter().for_each(|(_, value)| content.field(*value));
        Recipe::new(table, &Vec::from_iter(row.iter().map(|(name, _)| *name))).fingerprint(SourceId(2), &content)
    }

    #[test]
    fn a_later_column_counts_only_where_it_has_a_value_and_the_layout_not_at_all() {
        let [video, at, expiry] = [("video_id", Some("a")), ("observed_at", Some("1")), ("expires_at", None)];
        let released = fingerprint("absences", &[video, at, expiry]);
        assert_eq!(fingerprint("absences", &[at, ("cause", None), expiry, video]), released);
        assert_ne!(fingerprint("absences", &[video, at, expiry, ("cause", Some("private"))]), released);
        assert_ne!(fingerprint("returns", &[video, at, expiry]), released);
    }
}
