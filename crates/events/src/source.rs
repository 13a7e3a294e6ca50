use std::fmt;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

/// Identifies where observations came from.
///
/// A file's id is a digest of its content, date and region. A stream's content is unknown until
/// it ends, so it is read under a provisional id, which the lowest bit marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SourceId(pub i64);

impl SourceId {
    pub fn of(identity: impl AsRef<[u8]>) -> Self {
        Self(xxh3_64(identity.as_ref()) as i64 & !1)
    }

    pub fn provisional(identity: impl AsRef<[u8]>) -> Self {
        Self(Self::of(identity).0 | 1)
    }

    pub fn is_provisional(self) -> bool {
        self.0 & 1 == 1
    }

    /// Reads an id as `Display` writes it. Any other text is a name that a publisher chose.
    pub fn from_label(label: &str) -> Self {
        sixteen_hex_digits(label).map_or_else(|| Self::of(label), |id| Self(id as i64))
    }
}

/// Reads a number in the form that ids and digests have in messages.
pub(crate) fn sixteen_hex_digits(text: &str) -> Option<u64> {
    u64::from_str_radix(text, 16).ok().filter(|_| text.len() == 16)
}

impl fmt::Display for SourceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

/// How far a source has been read. The report with the most accepted records counts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourceProgress {
    pub id: SourceId,
    pub name: String,
    pub accepted: i64,
    /// Once a stream has ended: the id that its content would have had as a file.
    pub same_as: Option<SourceId>,
    /// It was read to its end.
    pub is_complete: bool,
    /// Over Kafka: its publisher is in the middle of a load, so the topics' ends are not a complete picture.
    pub is_loading: bool,
}

/// The digest of a source's bytes alone. By it a file is found again, whatever name and flags it was loaded with.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourceContent {
    pub source: SourceId,
    pub digest: i64,
}

/// What a file was like when it was loaded, so that it need not be read again while it stays so.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileStamp {
    /// A digest of where it lies.
    pub path: i64,
    /// A digest of its size, inode and times, and of all else that decides what is read from it.
    pub stamp: i64,
    /// Those of its documents.
    pub sources: Vec<SourceId>,
}

/// A record that was not accepted. Its identity is its source and line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reject {
    pub source: SourceId,
    pub source_name: String,
    pub line: i64,
    /// The kind of fault, then any detail after a colon.
    pub reason: String,
    pub record: String,
}

impl Reject {
    const KEPT_BYTES: usize = 16 * 1024;

    pub fn new(source: SourceId, source_name: &str, line: i64, reason: &str, record: &str) -> Self {
        let storable = |text: &str| text[..text.floor_char_boundary(Self::KEPT_BYTES)].replace('\0', "\u{fffd}");
        Self { source, source_name: storable(source_name), line, reason: storable(reason), record: storable(record) }
    }

    /// The reason without its detail, for counting rejects of one kind.
    pub fn kind(&self) -> &str {
        self.reason.split_once(": ").map_or(&self.reason, |(kind, _)| kind)
    }
}
