use std::ops;

use crate::graph::dense::indexes::Index;

const PAGE: usize = 1 << 14;

/// Values under indexes of type `I`. It grows by pages, since a `Vec` that doubles holds its values twice for a moment.
pub struct Slots<I, T> {
    pages: Vec<Vec<T>>,
    end: usize,
    free: Vec<I>,
}

impl<I, T> Default for Slots<I, T> {
    fn default() -> Self {
        Self { pages: Vec::new(), end: 0, free: Vec::new() }
    }
}

impl<I: Index, T> Slots<I, T> {
    #[inline]
    pub fn add(&mut self, value: T) -> I {
        if let Some(index) = self.free.pop() {
            self[index] = value;
            return index;
        }
        if self.end.is_multiple_of(PAGE) {
            self.pages.push(Vec::with_capacity(if self.end == 0 { 0 } else { PAGE }));
        }
        self.pages[self.end / PAGE].push(value);
        self.end += 1;
        I::at(self.end - 1)
    }

    /// The value stays readable until its slot is used again.
    pub fn free(&mut self, index: I) {
        self.free.push(index);
    }

    /// `None` if the index is beyond the end.
    #[inline]
    pub fn get(&self, index: I) -> Option<&T> {
        self.pages.get(index.position() / PAGE)?.get(index.position() % PAGE)
    }

    /// The position of every slot, used or free, is below this.
    pub fn end(&self) -> usize {
        self.end
    }

    pub fn used(&self) -> usize {
        self.end - self.free.len()
    }
}

impl<I: Index, T> ops::Index<I> for Slots<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, index: I) -> &T {
        &self.pages[index.position() / PAGE][index.position() % PAGE]
    }
}

impl<I: Index, T> ops::IndexMut<I> for Slots<I, T> {
    #[inline]
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.pages[index.position() / PAGE][index.position() % PAGE]
    }
}
