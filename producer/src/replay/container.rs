//! Recognises what is not plain text by its first bytes.

use std::io::{self, Read};

use super::content::{Codec, Content};

pub enum Container {
    Compressed(Codec),
    /// An xlsx workbook is one too.
    Zip,
    Tar,
    Parquet,
    Sqlite,
}

/// Where a tar header has the name of its format. It comes after a name that is padded with zeros.
const TAR_MARK: std::ops::Range<usize> = 257..262;

impl Container {
    pub fn of(content: &mut dyn Content) -> io::Result<Option<Self>> {
        let (mut bytes, mut start) = (content.open()?, Vec::new());
        // A live stream of text may pause after one short line, so nothing is waited for beyond a line's end.
        let mut chunk = [0; TAR_MARK.end];
        while start.len() < TAR_MARK.end && !start.contains(&b'\n') {
            match bytes.read(&mut chunk)? {
                0 => break,
                length => start.extend(&chunk[..length]),
            }
        }
        Ok(Self::marked_by(&start))
    }

    pub fn marked_by(start: &[u8]) -> Option<Self> {
        Some(match start {
            [0x1f, 0x8b, ..] => Self::Compressed(Codec::Gzip),
            // The second is a frame that is to be skipped, which parallel compressors start with.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Compressed(Codec::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Self::Compressed(Codec::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, 0x26, ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
                Self::Compressed(Codec::Bzip2)
            }
            [b'P', b'K', 3 | 5, 4 | 6, ..] => Self::Zip,
            [b'P', b'A', b'R', b'1', 0x15, ..] => Self::Parquet,
            _ if start.starts_with(b"SQLite format 3\0") => Self::Sqlite,
            _ if start.get(TAR_MARK) == Some(b"ustar") && start.contains(&0) => Self::Tar,
            _ => return None,
        })
    }
}
