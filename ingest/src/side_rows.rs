//! The table of each kind of side fact, and its rows. A fact read back equals the one that was stored.

use tubeflow_database::copy::{CopyBuffer, fields};
use tubeflow_events::{ChartPosition, DeclaredLanguage, SideFact};

use crate::columns::{self, Column, read};
use crate::known::Digest;
use crate::row::damaged;

const COMMON_COLUMNS: usize = 5;

/// A table has the columns `fingerprint`, `source_id`, `video_id` and `observed_at`, then its own, and last `expires_at`.
pub struct Table {
    /// In schema `facts`.
    pub name: &'static str,
    pub own_columns: &'static [&'static str],
    read: fn(&mut dyn Iterator<Item = Option<&[u8]>>) -> Option<SideFact>,
}

macro_rules! tables {
    ($($variant:ident($type:ident) in $name:literal: $($column:ident),*;)*) => {
        pub const TABLES: &[Table] = &[$(Table {
            name: $name,
            own_columns: &[$(stringify!($column)),*],
            read: |mut fields| {
                let fields = &mut fields;
                let (source, video, at) = (read(fields)?, read(fields)?, read(fields)?);
                Some(SideFact::$variant($type { source, video, at, $($column: read(fields)?,)* expires_at: read(fields) }))
            },
        }),*];

        /// Writes all fields but the fingerprint, which is their hash, and gives the name and the width of the fact's table.
        pub fn encode(fact: &SideFact, row: &mut CopyBuffer) -> (&'static str, usize) {
            match fact {
                $(SideFact::$variant(fact) => {
                    fact.source.write(row);
                    fact.video.write(row);
                    fact.at.write(row);
                    $(fact.$column.write(row);)*
                    columns::write(row, &fact.expires_at);
                    ($name, COMMON_COLUMNS + [$(stringify!($column)),*].len())
                })*
                _ => unreachable!("each kind of side fact has a table"),
            }
        }
    };
}

tables! {
    Position(ChartPosition) in "chart_positions": region, category, rank;
    Language(DeclaredLanguage) in "declared_languages": language;
}

impl Table {
    pub fn decode(&self, row: &[u8]) -> sqlx::Result<(Digest, SideFact)> {
        let fields = &mut fields(row);
        let decoded = read(fields).zip((self.read)(fields));
        decoded.ok_or_else(|| damaged(&format!("facts.{} has a damaged row; restore a backup", self.name)))
    }
}
