//! The table of each kind of side fact, and its rows. A fact read back equals the one that was stored.

use tubeflow_database::copy::{CopyBuffer, fields};
use tubeflow_events::{Absence, ChannelReading, ChartPosition, DeclaredLanguage, SideFact, StatedFormat};

use crate::columns::{self, Column, read};
use crate::known::Digest;
use crate::row::damaged;

type Fields<'a, 'b> = &'a mut dyn Iterator<Item = Option<&'b [u8]>>;

/// A table has the column `fingerprint`, and then one for each field of its fact. The view `facts.side_facts` must
/// list it.
pub struct Table {
    /// In schema `facts`.
    pub name: &'static str,
    read: fn(Fields) -> Option<SideFact>,
}

macro_rules! tables {
    ($($variant:ident($type:ident) in $name:literal: $($field:ident),*;)*) => {
        pub const TABLES: &[Table] = &[$(Table {
            name: $name,
            read: |fields| Some(SideFact::$variant($type { $($field: Field::take(fields)?),* }.into())),
        }),*];

        /// Writes all fields but the fingerprint, which is their hash, and gives the name and the width of the fact's table.
        pub fn encode(fact: &SideFact, row: &mut CopyBuffer) -> (&'static str, usize) {
            match fact {
                $(SideFact::$variant(fact) => {
                    $(fact.$field.put(row);)*
                    ($name, 1 + [$(stringify!($field)),*].len())
                })*
                _ => unreachable!("each kind of side fact has a table"),
            }
        }
    };
}

tables! {
    Position(ChartPosition) in "chart_positions": source, video, at, region, category, rank, expires_at;
    Language(DeclaredLanguage) in "declared_languages": source, video, at, language, expires_at;
    Format(StatedFormat) in "stated_formats": source, video, at, format, expires_at;
    Absence(Absence) in "absences": source, video, at, expires_at;
    Channel(ChannelReading) in "channel_readings": source, channel_id, channel, at, subscribers, views, videos, expires_at;
}

impl Table {
    pub fn decode(&self, row: &[u8]) -> sqlx::Result<(Digest, SideFact)> {
        let fields = &mut fields(row);
        let decoded = read(fields).zip((self.read)(fields));
        decoded.ok_or_else(|| damaged(&format!("facts.{} has a damaged row; restore a backup", self.name)))
    }
}

/// A field of a fact, whose column may be NULL if it is an `Option`.
trait Field: Sized {
    fn put(&self, row: &mut CopyBuffer);

    fn take(fields: Fields) -> Option<Self>;
}

impl<T: Column> Field for T {
    fn put(&self, row: &mut CopyBuffer) {
        self.write(row);
    }

    fn take(mut fields: Fields) -> Option<Self> {
        read(&mut fields)
    }
}

impl<T: Column> Field for Option<T> {
    fn put(&self, row: &mut CopyBuffer) {
        columns::write(row, self);
    }

    fn take(mut fields: Fields) -> Option<Self> {
        Some(read(&mut fields))
    }
}
