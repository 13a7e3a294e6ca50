use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use bytemuck::{Pod, Zeroable};
use compact_str::CompactString;
use serde::{Deserialize, Serialize};

/// Eleven characters of `A-Za-z0-9_-`, sorted by their bytes.
///
/// Ten are packed into a word, and the last follows. Eleven bytes would be moved as two overlapping words, and the
/// processor stalls on reading those back.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, Pod, Zeroable)]
#[repr(transparent)]
pub struct VideoId([u8; 9]);

const ALPHABET: &[u8; 64] = b"-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz";
const NO_DIGIT: u8 = u8::MAX;
/// Each byte's place in the alphabet.
const DIGITS: [u8; 256] = {
    let (mut digits, mut digit) = ([NO_DIGIT; 256], 0);
    while digit < ALPHABET.len() {
        digits[ALPHABET[digit] as usize] = digit as u8;
        digit += 1;
    }
    digits
};

impl VideoId {
    pub const LEN: usize = 11;
    /// The id that sorts first, which is eleven hyphens.
    pub const FIRST: Self = Self([0; 9]);

    pub fn parse(text: impl AsRef<[u8]>) -> Option<Self> {
        let [first @ .., last]: &[u8; Self::LEN] = text.as_ref().try_into().ok()?;
        let digit = |&byte: &u8| DIGITS[usize::from(byte)];
        let (mut word, mut any) = (0, digit(last));
        for digit in first.iter().map(digit) {
            (word, any) = (word << 6 | u64::from(digit), any | digit);
        }
        let mut packed = [digit(last); 9];
        packed[..8].copy_from_slice(&word.to_be_bytes());
        (any != NO_DIGIT).then_some(Self(packed))
    }

    /// An id for a video whose file gives none, made from texts that tell it from other videos.
    ///
    /// Stored facts have these ids, so the same texts must always give the same one. It ends in two hyphens, and no id of
    /// YouTube's ends in even one: their last character holds only four bits.
    pub fn stand_in(texts: &[&str]) -> Self {
        let letters: Vec<_> = ALPHABET.iter().copied().filter(u8::is_ascii_alphanumeric).collect();
        let (mut hash, mut text) = (xxhash_rust::xxh3::xxh3_64(texts.join("\0").as_bytes()), [b'-'; Self::LEN]);
        for byte in &mut text[..Self::LEN - 2] {
            *byte = letters[(hash % letters.len() as u64) as usize];
            hash /= letters.len() as u64;
        }
        Self::parse(text).expect("it has eleven characters of the alphabet")
    }

    /// Whether `stand_in` may have made it. YouTube knows no such video.
    pub fn is_stand_in(self) -> bool {
        self.to_ascii().strip_suffix(b"--").is_some_and(|start| start.iter().all(u8::is_ascii_alphanumeric))
    }

    pub fn allows(byte: u8) -> bool {
        DIGITS[usize::from(byte)] != NO_DIGIT
    }

    #[inline]
    pub fn to_ascii(self) -> [u8; Self::LEN] {
        let (word, last) = self.words();
        let mut text = [ALPHABET[usize::from(last) % ALPHABET.len()]; Self::LEN];
        for (place, byte) in text[..Self::LEN - 1].iter_mut().rev().enumerate() {
            *byte = ALPHABET[(word >> (6 * place)) as usize % ALPHABET.len()];
        }
        text
    }

    pub fn to_text(self) -> CompactString {
        CompactString::from_utf8(self.to_ascii()).expect("an id is ASCII")
    }

    #[inline]
    fn words(&self) -> (u64, u8) {
        let [word @ .., last] = self.0;
        (u64::from_be_bytes(word), last)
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
        f.write_str(&self.to_text())
    }
}

impl fmt::Debug for VideoId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text())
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
    fn any_byte_in_any_place_is_kept_or_refused() {
        for (place, byte) in (0..VideoId::LEN).flat_map(|place| (0..=u8::MAX).map(move |byte| (place, byte))) {
            let mut text = *b"zZ09_-aZ09z";
            text[place] = byte;
            let is_allowed = byte.is_ascii_alphanumeric() || b"_-".contains(&byte);
            assert_eq!(VideoId::parse(text).map(VideoId::to_ascii), is_allowed.then_some(text));
        }
    }

    #[test]
    fn ids_sort_by_bytes() {
        let texts = ["-aaaaaaaaaa", "9aaaaaaaaaa", "Zaaaaaaaaaa", "_aaaaaaaaaa", "aaaaaaaaaaZ", "aaaaaaaaaaa"];
        assert!(texts.map(|text| VideoId::parse(text).unwrap()).is_sorted_by(|a, b| a < b));
    }
}
