//! Tells a repeat by its digest.

use foldhash::HashSet;

/// A hash of a row's content. Postgres stores it as a `uuid`.
pub type Digest = [u8; 16];

pub fn hex(digest: Digest) -> String {
    format!("{:032x}", u128::from_be_bytes(digest))
}

/// The digests of the stored observations. There is one writer, so this tells a repeat without a unique index.
///
/// It keeps 96 bits of each. Among a billion observations, the chance that any two have the same is under 10⁻¹¹.
#[derive(Default)]
pub struct Known(HashSet<[u8; 12]>);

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

fn kept([kept @ .., _, _, _, _]: Digest) -> [u8; 12] {
    kept
}
