//! Several exact sums as one small difference.

use differential_dataflow::difference::{IsZero, Multiply, Semigroup};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use tubeflow_events::packed;

use crate::Diff;

/// A sum of counts may need 128 bits, and nearly always needs only a few. Packed, each takes a byte for every seven.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PackedSums<const N: usize>(SmallVec<[u8; 24]>);

impl<const N: usize> PackedSums<N> {
    pub fn new(sums: [i128; N]) -> Self {
        let mut bytes = Vec::with_capacity(64);
        sums.iter().for_each(|sum| packed::write(&mut bytes, sum));
        Self(SmallVec::from_slice(&bytes))
    }

    pub fn get(&self) -> [i128; N] {
        let mut bytes = &self.0[..];
        std::array::from_fn(|_| packed::take(&mut bytes))
    }
}

impl<const N: usize> IsZero for PackedSums<N> {
    /// Zero, and no other number, is packed as a zero byte.
    fn is_zero(&self) -> bool {
        self.0.iter().all(|&byte| byte == 0)
    }
}

impl<const N: usize> Semigroup for PackedSums<N> {
    fn plus_equals(&mut self, other: &Self) {
        let (own, other) = (self.get(), other.get());
        *self = Self::new(std::array::from_fn(|index| own[index] + other[index]));
    }
}

impl<const N: usize> Multiply<Diff> for PackedSums<N> {
    type Output = Self;

    fn multiply(self, &copies: &Diff) -> Self {
        if copies == 1 { self } else { Self::new(self.get().map(|sum| sum * copies as i128)) }
    }
}
