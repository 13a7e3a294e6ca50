//! Tells a repeat by its digest.

use foldhash::HashMap;

/// A hash of a row's content. Postgres stores it as a `uuid`.
pub type Digest = [u8; 16];

pub fn hex(digest: Digest) -> String {
    format!("{:032x}", u128::from_be_bytes(digest))
}

/// The digests of the stored facts. There is one writer, so this tells a repeat without a unique index.
///
/// It keeps 96 bits of each. Among a billion facts, the chance that any two have the same is under 10⁻¹¹.
/// The first two bytes choose a sorted list, which has the next ten. One hash set would take up to three times the room,
/// and stall a commit when it grows.
#[derive(Default)]
pub struct Known(HashMap<[u8; 2], Vec<Rest>>);

type Rest = [u8; 10];

impl Known {
    /// Tells whether it is new.
    pub fn insert(&mut self, digest: Digest) -> bool {
        let (start, rest) = kept(digest);
        let list = self.0.entry(start).or_default();
        let Err(place) = find(list, rest) else { return false };
        if list.len() == list.capacity() {
            list.reserve_exact(list.len() / 8 + 4);
        }
        list.insert(place, rest);
        true
    }

    pub fn contains(&self, digest: Digest) -> bool {
        let (start, rest) = kept(digest);
        self.0.get(&start).is_some_and(|list| find(list, rest).is_ok())
    }

    pub fn remove(&mut self, digest: Digest) {
        let (start, rest) = kept(digest);
        if let Some(list) = self.0.get_mut(&start)
            && let Ok(place) = find(list, rest)
        {
            list.remove(place);
        }
    }
}

fn kept([first, second, rest @ .., _, _, _, _]: Digest) -> ([u8; 2], Rest) {
    ([first, second], rest)
}

/// Comparing two numbers is much faster than comparing ten bytes.
fn find(list: &[Rest], rest: Rest) -> Result<usize, usize> {
    let numbers = |&[a, b, others @ ..]: &Rest| (u64::from_ne_bytes(others), u16::from_ne_bytes([a, b]));
    list.binary_search_by_key(&numbers(&rest), numbers)
}
