use std::ops::{Index, IndexMut};

use foldhash::HashMap;

const PAGE: usize = 1 << u16::BITS;

/// Short lists of numbers, back to back, so that reading them in the order in which they came is fast.
#[derive(Default)]
pub struct Lists {
    pages: Vec<Vec<u32>>,
    /// By their length. The room of a list serves only another as long.
    free: HashMap<u16, Vec<List>>,
}

#[derive(Clone, Copy, Default)]
pub struct List {
    page: u16,
    start: u16,
    length: u16,
}

impl Lists {
    pub fn add(&mut self, numbers: &[u32]) -> List {
        let length = u16::try_from(numbers.len()).expect("a longer list of links is rejected");
        if let Some(list) = self.free.get_mut(&length).and_then(Vec::pop) {
            self[list].copy_from_slice(numbers);
            return list;
        }
        if self.pages.last().is_none_or(|page| page.len() + numbers.len() >= PAGE) {
            self.pages.push(Vec::with_capacity(PAGE));
        }
        let page = self.pages.len() - 1;
        let start = self.pages[page].len() as u16;
        self.pages[page].extend_from_slice(numbers);
        List { page: page.try_into().expect("a worker holds fewer than 2^32 links"), start, length }
    }

    pub fn free(&mut self, list: List) {
        if list.length > 0 {
            self.free.entry(list.length).or_default().push(list);
        }
    }
}

impl Index<List> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, list: List) -> &[u32] {
        self.pages.get(usize::from(list.page)).map_or(&[], |page| &page[list.start.into()..][..list.length.into()])
    }
}

impl IndexMut<List> for Lists {
    #[inline]
    fn index_mut(&mut self, list: List) -> &mut [u32] {
        let page = self.pages.get_mut(usize::from(list.page));
        page.map_or(&mut [], |page| &mut page[list.start.into()..][..list.length.into()])
    }
}
