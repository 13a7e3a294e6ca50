//! Sums for very many keys, such as words or channels, each split by category or by region.
//!
//! The sums are a difference type of their own, so differential's `count_total` keeps them as they are. A change costs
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
        let mut total = self.0.first().expect("`count_total` leaves out a key without sums").1.clone();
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
            match self.0.iter().position(|(own, _)| own == part) {
                Some(index) => self.0[index].1.plus_equals(sums),
                None => {
                    self.0.reserve_exact(1);
                    self.0.insert(self.0.partition_point(|(own, _)| own < part), (*part, sums.clone()));
                }
            }
        }
        self.0.retain(|(_, sums)| !sums.is_zero());
    }
}

impl<P, T: Multiply<Diff, Output = T>, const USUAL: usize> Multiply<Diff> for Split<P, T, USUAL> {
    type Output = Self;

    fn multiply(self, copies: &Diff) -> Self {
        Self(self.0.into_iter().map(|(part, sums)| (part, sums.multiply(copies))).collect())
    }
}

/// A count of half the usual size, for where there are millions of small ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SmallCount(pub i32);

impl SmallCount {
    pub fn get(self) -> Diff {
        self.0 as Diff
    }
}

impl IsZero for SmallCount {
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl Semigroup for SmallCount {
    fn plus_equals(&mut self, other: &Self) {
        self.0 += other.0;
    }
}

impl Multiply<Diff> for SmallCount {
    type Output = Self;

    fn multiply(self, &copies: &Diff) -> Self {
        Self(self.0 * i32::try_from(copies).expect("a record has few copies"))
    }
}
