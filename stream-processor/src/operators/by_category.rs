//! Sums for very many keys, such as words or channels, each split by category.
//!
//! The sums are a difference type of their own, so differential's `count_total` keeps them as they are. A change costs
//! the same whether ten videos have the key or a million.

use differential_dataflow::difference::{IsZero, Multiply, Semigroup};
use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};
use tubeflow_events::Category;

use crate::Diff;

/// A `T` for each category, in order, where it is not zero. Most keys have a single category.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ByCategory<T>(SmallVec<[(Category, T); 1]>);

impl<T: Semigroup> ByCategory<T> {
    pub fn one(category: Category, sums: T) -> Self {
        Self(smallvec![(category, sums)])
    }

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

impl<T> IsZero for ByCategory<T> {
    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T: Semigroup> Semigroup for ByCategory<T> {
    fn plus_equals(&mut self, other: &Self) {
        for (category, sums) in &other.0 {
            match self.0.iter().position(|(own, _)| own == category) {
                Some(index) => self.0[index].1.plus_equals(sums),
                None => {
                    self.0.reserve_exact(1);
                    self.0.insert(self.0.partition_point(|(own, _)| own < category), (*category, sums.clone()));
                }
            }
        }
        self.0.retain(|(_, sums)| !sums.is_zero());
    }
}

impl<T: Multiply<Diff, Output = T>> Multiply<Diff> for ByCategory<T> {
    type Output = Self;

    fn multiply(self, copies: &Diff) -> Self {
        Self(self.0.into_iter().map(|(category, sums)| (category, sums.multiply(copies))).collect())
    }
}
