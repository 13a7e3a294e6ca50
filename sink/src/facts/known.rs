use foldhash::HashSet;

use super::Digest;

/// The digests of the stored observations. There is one writer, so this tells a repeat without a unique index.
///
/// It keeps 96 bits of each. Among a billion observations, the chance that any two share them is under 10⁻¹¹.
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
