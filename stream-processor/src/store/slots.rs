use std::ops::{Index, IndexMut};

const PAGE: usize = 1 << 14;

/// Values under small numbers. It grows by pages, since a `Vec` that doubles holds its values twice for a moment.
pub struct Slots<T> {
    pages: Vec<Vec<T>>,
    end: u32,
    free: Vec<u32>,
}

impl<T> Default for Slots<T> {
    fn default() -> Self {
        Self { pages: Vec::new(), end: 0, free: Vec::new() }
    }
}

impl<T> Slots<T> {
    pub fn add(&mut self, value: T) -> u32 {
        if let Some(slot) = self.free.pop() {
            self[slot] = value;
            return slot;
        }
        let slot = self.end;
        self.end = slot.checked_add(1).expect("a worker holds fewer than 2^32 of anything");
        if (slot as usize).is_multiple_of(PAGE) {
            self.pages.push(Vec::with_capacity(if slot == 0 { 0 } else { PAGE }));
        }
        self.pages[slot as usize / PAGE].push(value);
        slot
    }

    /// The value stays until the slot is used again, so the caller empties it first.
    pub fn free(&mut self, slot: u32) {
        self.free.push(slot);
    }

    /// Every slot, used or free, is below this.
    pub fn end(&self) -> u32 {
        self.end
    }

    pub fn used(&self) -> usize {
        self.end as usize - self.free.len()
    }

    /// The values of all slots, the free ones too.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.pages.iter().flatten()
    }
}

impl<T> Index<u32> for Slots<T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: u32) -> &T {
        &self.pages[slot as usize / PAGE][slot as usize % PAGE]
    }
}

impl<T> IndexMut<u32> for Slots<T> {
    #[inline]
    fn index_mut(&mut self, slot: u32) -> &mut T {
        &mut self.pages[slot as usize / PAGE][slot as usize % PAGE]
    }
}
