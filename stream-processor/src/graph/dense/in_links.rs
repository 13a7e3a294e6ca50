//! For each node, the lists that have it as a target. They are needed only when it gains or loses its out-links.

use std::num::NonZeroU32;

use differential_dataflow::consolidation::consolidate;
use foldhash::HashMap;

use super::indexes::{CellIndex, Index, ListIndex, NodeIndex};
use super::store::Slots;

/// A removed link stays in its chain until the removed ones are a sixteenth of the others. Cleaning the chain then
/// costs about 16 steps for each of them, however many links their target has.
const LINKS_PER_REMOVAL: usize = 16;

/// One node's in-links, as a linked list.
#[derive(Clone, Copy, Default)]
pub struct Chain {
    pub degree: u32,
    start: Option<PackedStep>,
}

/// Most nodes have a single in-link, so the last one of a chain takes no cell.
#[derive(Clone, Copy)]
enum Step {
    Cell(CellIndex),
    Last(ListIndex),
}

/// A `Step` in four bytes. The lowest bit tells which kind it is.
#[derive(Clone, Copy)]
struct PackedStep(NonZeroU32);

struct Cell {
    list: ListIndex,
    next: PackedStep,
}

impl Step {
    #[inline]
    fn pack(self) -> PackedStep {
        let number = match self {
            Self::Last(list) => 2 * list.position() + 1,
            Self::Cell(cell) => 2 * cell.position() + 2,
        };
        PackedStep(u32::try_from(number).ok().and_then(NonZeroU32::new).expect("a worker holds fewer than 2^31 links"))
    }
}

impl PackedStep {
    fn unpack(self) -> Step {
        let (position, is_last) = ((self.0.get() as usize - 1) / 2, self.0.get() % 2 == 1);
        if is_last { Step::Last(ListIndex::at(position)) } else { Step::Cell(CellIndex::at(position)) }
    }
}

#[derive(Default)]
pub struct InLinks {
    cells: Slots<CellIndex, Cell>,
    /// The links that are gone, but still in their node's chain.
    removed: HashMap<NodeIndex, Vec<ListIndex>>,
}

impl InLinks {
    #[inline]
    pub fn add(&mut self, chain: &mut Chain, list: ListIndex) {
        let start = chain.start.map_or(Step::Last(list), |next| Step::Cell(self.cells.add(Cell { list, next })));
        *chain = Chain { degree: chain.degree + 1, start: Some(start.pack()) };
    }

    pub fn remove(&mut self, node: NodeIndex, chain: &mut Chain, list: ListIndex) {
        chain.degree -= 1;
        let removed = self.removed.entry(node).or_default();
        removed.push(list);
        if removed.len() * LINKS_PER_REMOVAL >= chain.degree as usize {
            self.clean(node, chain);
        }
    }

    pub fn lists(&mut self, node: NodeIndex, chain: &mut Chain) -> Vec<ListIndex> {
        self.clean(node, chain);
        self.walk(*chain).map(|step| self.list_at(step)).collect()
    }

    /// Builds the chain again without the removed links.
    fn clean(&mut self, node: NodeIndex, chain: &mut Chain) {
        let Some(removed) = self.removed.remove(&node) else { return };
        let mut links: Vec<_> = removed.into_iter().map(|list| (list, -1)).collect();
        for step in Vec::from_iter(self.walk(std::mem::take(chain))) {
            links.push((self.list_at(step), 1));
            if let Step::Cell(cell) = step {
                self.cells.free(cell);
            }
        }
        consolidate(&mut links);
        for (list, copies) in links {
            assert_eq!(copies, 1, "a link was added twice, or removed without being there");
            self.add(chain, list);
        }
    }

    fn walk(&self, chain: Chain) -> impl Iterator<Item = Step> {
        std::iter::successors(chain.start.map(PackedStep::unpack), |&step| match step {
            Step::Cell(cell) => Some(self.cells[cell].next.unpack()),
            Step::Last(_) => None,
        })
    }

    fn list_at(&self, step: Step) -> ListIndex {
        match step {
            Step::Cell(cell) => self.cells[cell].list,
            Step::Last(list) => list,
        }
    }
}
