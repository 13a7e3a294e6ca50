use std::ops::{Index, IndexMut};

use foldhash::HashMap;

const PAGE: usize = 1 << u16::BITS;

/// Short lists of numbers, back to back, so that reading them in the order in which they came is fast.
#[derive(Default)]
pub struct Arena {
    pages: Vec<Vec<u32>>,
    /// The spans that have been freed, by their length. One is used again only for a list of the same length.
    free: HashMap<u16, Vec<Span>>,
}

/// Where one list is.
#[derive(Clone, Copy, Default)]
pub struct Span {
    page: u16,
    start: u16,
    length: u16,
}

impl Arena {
    pub fn add(&mut self, numbers: impl ExactSizeIterator<Item = u32>) -> Span {
        let length = u16::try_from(numbers.len()).expect("a longer list of links is rejected");
        if let Some(list) = self.free.get_mut(&length).and_then(Vec::pop) {
            self[list].iter_mut().zip(numbers).for_each(|(place, number)| *place = number);
            return list;
        }
        if self.pages.last().is_none_or(|page| page.len() + numbers.len() >= PAGE) {
            self.pages.push(Vec::with_capacity(PAGE));
        }
        let page = self.pages.len() - 1;
        let start = self.pages[page].len() as u16;
        self.pages[page].extend(numbers);
        Span { page: page.try_into().expect("a worker has room for 2^32 targets"), start, length }
    }

    pub fn free(&mut self, list: Span) {
        if list.length > 0 {
            self.free.entry(list.length).or_default().push(list);
        }
    }
}

impl Index<Span> for Arena {
    type Output = [u32];

    #[inline]
    fn index(&self, list: Span) -> &[u32] {
        self.pages.get(usize::from(list.page)).map_or(&[], |page| &page[list.start.into()..][..list.length.into()])
    }
}

impl IndexMut<Span> for Arena {
    #[inline]
    fn index_mut(&mut self, list: Span) -> &mut [u32] {
        let page = self.pages.get_mut(usize::from(list.page));
        page.map_or(&mut [], |page| &mut page[list.start.into()..][..list.length.into()])
    }
}
