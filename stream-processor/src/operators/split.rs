//! Sums for very many keys, such as words or channels, each split by category, day or region.
//!
//! The sums are a difference type of their own, so `totals` keeps them as they are. A change costs
//! the same whether ten videos have the key or a million.

use differential_dataflow::difference::{IsZero, Multiply, Semigroup};
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};
use tubeflow_events::Category;

use crate::Diff;

/// A `T` for each part `P`, in order, where it is not zero. Most keys have no more than `USUAL` parts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Split<P, T, const USUAL: usize = 1>(SmallVec<[(P, T); USUAL]>);

pub type ByCategory<T> = Split<Category, T>;

impl<P, T, const USUAL: usize> Split<P, T, USUAL> {
    pub fn one(part: P, sums: T) -> Self {
        Self(smallvec![(part, sums)])
    }

    /// The parts must be distinct and in order.
    pub fn of_sorted(parts: impl IntoIterator<Item = (P, T)>) -> Self {
        Self(parts.into_iter().collect())
    }

    pub fn parts(&self) -> &[(P, T)] {
        &self.0
    }

    pub fn get(&self, part: P) -> Option<&T>
    where
        P: Ord,
    {
        self.0.binary_search_by(|(own, _)| own.cmp(&part)).ok().map(|index| &self.0[index].1)
    }
}

impl<T: Semigroup> ByCategory<T> {
    /// The sums of all categories together.
    pub fn total(&self) -> T {
        let mut total = self.0.first().expect("`totals` leaves out a key without sums").1.clone();
        self.0[1..].iter().for_each(|(_, sums)| total.plus_equals(sums));
        total
    }

    /// Each category, and then `All` with the total.
    pub fn with_all(self) -> impl Iterator<Item = (Category, T)> {
        let total = self.total();
        self.0.into_iter().chain([(Category::ALL, total)])
    }
}

impl<P, T, const USUAL: usize> IsZero for Split<P, T, USUAL> {
    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }
}

impl<P: Copy + Ord, T: Semigroup, const USUAL: usize> Semigroup for Split<P, T, USUAL> {
    fn plus_equals(&mut self, other: &Self) {
        for (part, sums) in &other.0 {
            match self.0.binary_search_by_key(part, |(own, _)| *own) {
                Ok(index) => {
                    self.0[index].1.plus_equals(sums);
                    if self.0[index].1.is_zero() {
                        self.0.remove(index);
                    }
                }
                Err(index) => self.0.insert(index, (*part, sums.clone())),
            }
        }
    }
}

impl<P, T: Multiply<Diff, Output = T>, const USUAL: usize> Multiply<Diff> for Split<P, T, USUAL> {
    type Output = Self;

    fn multiply(self, copies: &Diff) -> Self {
        Self(self.0.into_iter().map(|(part, sums)| (part, sums.multiply(copies))).collect())
    }
}
