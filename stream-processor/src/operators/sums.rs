//! A fixed number of sums for each key. They travel as differences, so a change adds to them and rereads nothing.

use std::hash::Hash;

use differential_dataflow::ExchangeData;
use differential_dataflow::difference::{IsZero, Multiply, Semigroup};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use super::totals;
use crate::{Collection, Diff};

/// Each key with its `N` sums. A key whose sums are all zero is left out.
pub type Sums<'scope, K, const N: usize> = Collection<'scope, (K, [i128; N])>;

/// Adds up the terms that each record gives to keys.
pub fn by_key<'scope, D, K, I, const N: usize>(
    records: Collection<'scope, D>,
    terms: impl Fn(D) -> I + 'static,
) -> Sums<'scope, K, N>
where
    D: Clone + 'static,
    K: ExchangeData + Hash,
    I: IntoIterator<Item = (K, [i128; N])>,
{
    totals::by_key(records, move |record| terms(record).into_iter().map(|(key, terms)| (key, Numbers(terms))))
        .map(|(key, Numbers(sums))| (key, sums))
}

/// A number that may be unknown, as two terms: whether it is known, and its value.
pub fn known(number: Option<impl Into<i128>>) -> [i128; 2] {
    number.map_or([0, 0], |number| [1, number.into()])
}

/// Several exact sums as one difference. A sum of counts may need 128 bits.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Numbers<const N: usize>(pub [i128; N]);

impl<const N: usize> IsZero for Numbers<N> {
    fn is_zero(&self) -> bool {
        self.0 == [0; N]
    }
}

impl<const N: usize> Semigroup for Numbers<N> {
    fn plus_equals(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, term)| *sum += term);
    }
}

impl<const N: usize> Multiply<Diff> for Numbers<N> {
    type Output = Self;

    fn multiply(self, &copies: &Diff) -> Self {
        Self(self.0.map(|sum| sum * copies as i128))
    }
}

/// Serde has no code for arrays of any length.
impl<const N: usize> Serialize for Numbers<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0[..].serialize(serializer)
    }
}

impl<'de, const N: usize> Deserialize<'de> for Numbers<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let sums = SmallVec::<[i128; N]>::deserialize(deserializer)?.into_inner();
        sums.map(Self).map_err(|_| serde::de::Error::custom("too few sums"))
    }
}
