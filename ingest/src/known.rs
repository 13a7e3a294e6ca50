//! Tells a repeat by its digest.

use std::collections::BTreeSet;

/// A hash of a row's content. Postgres stores it as a `uuid`.
pub type Digest = [u8; 16];

pub fn hex(digest: Digest) -> String {
    format!("{:032x}", u128::from_be_bytes(digest))
}

/// The digests of the stored observations. There is one writer, so this tells a repeat without a unique index.
///
/// It keeps 96 bits of each. Among a billion observations, the chance that any two have the same is under 10⁻¹¹.
/// A hash table would be faster, but at times takes twice the room, and stalls a commit when it grows.
#[derive(Default)]
pub struct Known(BTreeSet<[u32; 3]>);

impl Known {
    /// Tells whether it is new.
    pub fn insert(&mut self, digest: Digest) -> bool {
        self.0.insert(kept(digest))
    }

    pub fn contains(&self, digest: Digest) -> bool {
        self.0.contains(&kept(digest))
    }

    pub fn remove(&mut self, digest: Digest) {
        self.0.remove(&kept(digest));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn kept(digest: Digest) -> [u32; 3] {
    let (words, _) = digest.as_chunks();
    [words[0], words[1], words[2]].map(u32::from_be_bytes)
}
