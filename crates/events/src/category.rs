//! Category names are interned. Most results are keyed by one, and it is copied, compared and hashed as a pointer.
//!
//! Each distinct name is kept until the process ends. The `ustr` crate does the same, but under a lock, and with
//! hashes that differ between the processes of a cluster.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use compact_str::CompactString;
use foldhash::HashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use xxhash_rust::xxh3::xxh3_64;

use crate::clean_text;
use crate::observation::LONGEST_NAME;

/// The name of a category. They sort by their names.
#[derive(Clone, Copy, Debug)]
pub struct Category(&'static Name);

#[derive(Debug)]
struct Name {
    text: &'static str,
    hash: u64,
}

type Known = HashMap<&'static str, Category>;

static RESERVED: [Name; 2] = [Name { text: "All", hash: 0 }, Name { text: "Unknown", hash: 1 }];
static KNOWN: LazyLock<Mutex<Known>> =
    LazyLock::new(|| Mutex::new(RESERVED.iter().map(|name| (name.text, Category(name))).collect()));

thread_local! {
    static KNOWN_HERE: RefCell<Known> = RefCell::default();
}

impl Category {
    /// Stands for every category in a ranking.
    pub const ALL: Self = Self(&RESERVED[0]);
    /// Stands in for a category that no observation gives.
    pub const UNKNOWN: Self = Self(&RESERVED[1]);

    /// The two reserved names, and the crawls' `UNA`, name no category.
    pub fn new(name: &str) -> Option<Self> {
        let name = clean_text(name)?;
        // Of a name that is too long, just enough is kept for its observation to be rejected.
        let name = &name[..name.ceil_char_boundary(LONGEST_NAME + 1)];
        (!matches!(name, "All" | "Unknown" | "UNA")).then(|| Self::named(name))
    }

    #[inline]
    pub fn as_str(&self) -> &'static str {
        self.0.text
    }

    fn named(text: &str) -> Self {
        KNOWN_HERE.with_borrow_mut(|here| {
            find_or_add(here, text, || {
                find_or_add(&mut KNOWN.lock().unwrap_or_else(PoisonError::into_inner), text, || {
                    Self(Box::leak(Box::new(Name { text: text.to_owned().leak(), hash: xxh3_64(text.as_bytes()) })))
                })
            })
        })
    }
}

fn find_or_add(known: &mut Known, text: &str, make: impl FnOnce() -> Category) -> Category {
    known.get(text).copied().unwrap_or_else(|| {
        let category = make();
        known.insert(category.as_str(), category);
        category
    })
}

impl PartialEq for Category {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Category {}

impl Ord for Category {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Category {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Category {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Serialize for Category {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Category {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        CompactString::deserialize(deserializer).map(|text| Self::named(&text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::packed;

    #[test]
    fn a_name_is_the_same_category_on_any_thread_and_after_packing() {
        let music = Category::new("Music").unwrap();
        assert_eq!(std::thread::spawn(|| Category::new(" Music ")).join().unwrap(), Some(music));
        assert_ne!(Category::new("music"), Some(music));
        let (categories, mut bytes) = ([Category::ALL, music, Category::UNKNOWN], Vec::new());
        packed::write(&mut bytes, &categories);
        assert_eq!(packed::take::<[Category; 3]>(&mut &bytes[..]), categories);
        assert!(categories.is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn a_name_that_is_too_long_stays_so_but_is_not_kept_whole() {
        let kept = |letters| Category::new(&"é".repeat(letters)).unwrap().as_str().len();
        assert_eq!([500, 501, 100_000].map(kept), [LONGEST_NAME, LONGEST_NAME + 2, LONGEST_NAME + 2]);
    }
}
