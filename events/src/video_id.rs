use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

/// Eleven characters of `A-Za-z0-9_-`, sorted by their bytes.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct VideoId([u8; Self::LEN]);

const ID_BYTES: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte as usize] = u8::is_ascii_alphanumeric(&byte) || byte == b'_' || byte == b'-';
        byte += 1;
    }
    table
};

impl VideoId {
    pub const LEN: usize = 11;

    pub fn parse(text: impl AsRef<[u8]>) -> Option<Self> {
        let bytes: [u8; Self::LEN] = text.as_ref().try_into().ok()?;
        bytes.iter().fold(true, |all, &byte| all & Self::allows(byte)).then_some(Self(bytes))
    }

    #[inline]
    pub fn allows(byte: u8) -> bool {
        ID_BYTES[usize::from(byte)]
    }

    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).expect("an id is ASCII")
    }

    /// Two overlapping words that order as the bytes do, without a call to `memcmp`.
    #[inline]
    fn words(&self) -> (u64, u32) {
        let [a, b, c, d, e, f, g, h, i, j, k] = self.0;
        (u64::from_be_bytes([a, b, c, d, e, f, g, h]), u32::from_be_bytes([h, i, j, k]))
    }
}

impl Ord for VideoId {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.words().cmp(&other.words())
    }
}

impl PartialOrd for VideoId {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for VideoId {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.words().hash(state);
    }
}

impl fmt::Display for VideoId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for VideoId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_eleven_characters_of_the_url_alphabet() {
        assert!(VideoId::parse("aZ09_-aZ09_").is_some());
        for bad in ["", "aZ09_-aZ09", "aZ09_-aZ09_-", "aZ09_-aZ09 ", "aZ09_-aZ0é"] {
            assert_eq!(VideoId::parse(bad), None, "{bad}");
        }
    }

    #[test]
    fn ids_sort_by_bytes() {
        let texts = ["-aaaaaaaaaa", "9aaaaaaaaaa", "Zaaaaaaaaaa", "_aaaaaaaaaa", "aaaaaaaaaaZ", "aaaaaaaaaaa"];
        assert!(texts.map(|text| VideoId::parse(text).unwrap()).is_sorted_by(|a, b| a < b));
    }
}
