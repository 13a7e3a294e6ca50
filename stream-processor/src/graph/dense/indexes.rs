//! A type for each kind of index, so that none can be used in another's array.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

pub trait Index: Copy {
    fn at(position: usize) -> Self;

    fn position(self) -> usize;
}

macro_rules! indexes {
    ($($(#[$comment:meta])* $name:ident;)*) => {$(
        $(#[$comment])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(NonZeroU32);

        // It holds one more than its position, so that an `Option` of it takes no extra room.
        impl Index for $name {
            #[inline]
            fn at(position: usize) -> Self {
                let number = u32::try_from(position + 1).ok().and_then(NonZeroU32::new);
                Self(number.expect("a worker holds fewer than 2^32 nodes and links"))
            }

            #[inline]
            fn position(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    )*};
}

indexes! {
    /// A worker of the dataflow.
    WorkerIndex;
    /// A node that this worker owns.
    NodeIndex;
    /// The details of a node that has a reading or out-links.
    DetailsIndex;
    /// A relay, which is a node with out-links, among those of one owner.
    RelayIndex;
    /// The list of links of any worker's relay. It holds a `WorkerIndex` and a `RelayIndex`.
    ListIndex;
    /// A cell in a node's chain of in-links.
    CellIndex;
}
