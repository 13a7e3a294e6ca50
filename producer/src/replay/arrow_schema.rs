//! Finds the durations in the Arrow schema that pandas and Polars put in a Parquet file, which has no such type itself.
//!
//! The schema is a FlatBuffer. Arrow's own crates would add minutes to the build for these few fields.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// The mark and the length that stand before the message.
const PREFIX: usize = 8;
/// The numbers of the fields, from Arrow's `Message.fbs` and `Schema.fbs`.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_KIND: usize = 2;
const FIELD_TYPE: usize = 3;
const DURATION_UNIT: usize = 0;
const DURATION_KIND: u8 = 18;
/// Seconds are 0, and each further unit is a thousandth of the one before.
const DEFAULT_UNIT: u8 = 1;

/// The name of each column of durations, and how many of its units make a second.
pub fn durations(encoded: &str) -> Option<Vec<(String, i64)>> {
    let bytes = STANDARD.decode(encoded).ok()?;
    let message = Place { bytes: bytes.get(PREFIX..)?, at: 0 }.follow()?;
    let fields = message.field(MESSAGE_HEADER)?.follow()?.field(SCHEMA_FIELDS)?.follow()?;
    let duration = |field: Place| {
        field.field(FIELD_KIND)?.take().filter(|kind| *kind == [DURATION_KIND])?;
        let unit = field.field(FIELD_TYPE)?.follow()?.field(DURATION_UNIT).and_then(Place::take);
        let name = field.field(FIELD_NAME)?.follow()?;
        let name = str::from_utf8(name.bytes.get(name.at + 4..)?.get(..name.number()?)?).ok()?;
        Some((name.to_owned(), 1000i64.checked_pow(unit.unwrap_or([DEFAULT_UNIT])[0].into())?))
    };
    let fields = (0..fields.number()?).map_while(|index| fields.plus(4 + 4 * index).follow());
    Some(fields.filter_map(duration).collect())
}

#[derive(Clone, Copy)]
struct Place<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Place<'_> {
    fn plus(self, offset: usize) -> Self {
        Self { at: self.at + offset, ..self }
    }

    fn take<const N: usize>(self) -> Option<[u8; N]> {
        self.bytes.get(self.at..)?.first_chunk().copied()
    }

    fn number(self) -> Option<usize> {
        u32::from_le_bytes(self.take()?).try_into().ok()
    }

    /// Goes to the table, the list or the text that this place points to.
    fn follow(self) -> Option<Self> {
        Some(self.plus(self.number()?))
    }

    /// A table starts with the way back to the list of its fields' offsets. `None` for a field that has its default.
    fn field(self, number: usize) -> Option<Self> {
        let back = i32::from_le_bytes(self.take()?);
        let offsets = Self { at: self.at.checked_add_signed(-(back as isize))?, ..self };
        let short = |at| offsets.plus(at).take().map(u16::from_le_bytes).map(usize::from);
        let entry = 4 + 2 * number;
        short(entry).filter(|&offset| offset > 0 && Some(entry) < short(0)).map(|offset| self.plus(offset))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn durations_are_found_with_their_units() {
        // pyarrow's schema of `a` in seconds, the whole number `n`, `b` in milliseconds and `c` in nanoseconds.
        let schema = "/////wABAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAQAAACkAAAAXAAAADAAAAAEAAAA\
            fP///wAAARIQAAAAFAAAAAQAAAAAAAAAAQAAAGMAAABu////AAADAKT///8AAAESEAAAABgAAAAEAAAAAAAAAAEAAABiAAAA\
            BAAEAAQAAADM////AAABAhAAAAAcAAAABAAAAAAAAAABAAAAbgAAAAgADAAIAAcACAAAAAAAAAFAAAAAEAAUAAgABgAHAAwA\
            AAAQABAAAAAAAAESEAAAABgAAAAEAAAAAAAAAAEAAABhAAYACAAGAAYAAAAAAAAA";
        let expected = [("a", 1), ("b", 1_000), ("c", 1_000_000_000)].map(|(name, unit)| (name.to_owned(), unit));
        assert_eq!(super::durations(schema).unwrap(), expected);
    }
}
