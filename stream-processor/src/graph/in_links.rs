//! For each node, a linked list of the sources that link to it. Most have one, which takes no cell.

use crate::store::Slots;

#[derive(Clone, Copy, Default)]
pub struct InLinks {
    pub degree: u32,
    /// The first cell. In the place of a last cell stands the last source itself.
    first: u32,
}

#[derive(Clone, Copy)]
struct Cell {
    source: u32,
    next: u32,
}

#[derive(Default)]
pub struct Cells(Slots<Cell>);

impl Cells {
    #[inline]
    pub fn add(&mut self, links: &mut InLinks, source: u32) {
        links.degree += 1;
        links.first = if links.degree == 1 { source } else { self.0.add(Cell { source, next: links.first }) };
    }

    /// Takes the first source off the list, and puts it in the place of `source`.
    pub fn remove(&mut self, links: &mut InLinks, source: u32) {
        links.degree -= 1;
        if links.degree == 0 {
            return;
        }
        let Cell { source: moved, next } = self.0[links.first];
        self.0.free(std::mem::replace(&mut links.first, next));
        if moved == source {
            return;
        }
        let (mut before, mut at) = (None, next);
        for _ in 1..links.degree {
            if self.0[at].source == source {
                self.0[at].source = moved;
                return;
            }
            (before, at) = (Some(at), self.0[at].next);
        }
        match before {
            Some(cell) => self.0[cell].next = moved,
            None => links.first = moved,
        }
    }

    pub fn sources(&self, InLinks { degree, first: mut at }: InLinks) -> impl Iterator<Item = u32> {
        (1..=degree).map(move |position| {
            let Cell { source, next } = if position < degree { self.0[at] } else { Cell { source: at, next: at } };
            at = next;
            source
        })
    }
}
