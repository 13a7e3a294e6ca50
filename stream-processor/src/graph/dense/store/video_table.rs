//! `Slots` whose values are also found by their video.
//!
//! Building a graph is mostly waiting for memory, and the standard hash table cannot prefetch. So this is a table of its
//! own, with linear probing. Each word of it holds a slot's position plus one in its low bits, and in its high bits a
//! *tag*, some bits of the video's hash. A probe reads a slot only if the tag matches.

use std::hash::BuildHasher;
use std::hint::black_box;
use std::ops;

use foldhash::quality::RandomState;
use tubeflow_events::VideoId;

use super::Slots;
use crate::graph::dense::indexes::Index;

const EMPTY: u32 = 0;
const MOVED_AT_ONCE: usize = 256;

pub trait Keyed {
    fn video(&self) -> VideoId;

    /// The value of a video that has just been added.
    fn empty(video: VideoId) -> Self;
}

pub struct VideoTable<I, T> {
    slots: Slots<I, T>,
    /// Its length is a power of two.
    words: Vec<u32>,
    hasher: RandomState,
}

/// Where the probe for a video starts, and the tag that it looks for.
#[derive(Clone, Copy)]
struct Home {
    place: usize,
    tag: u32,
}

impl<I, T> Default for VideoTable<I, T> {
    fn default() -> Self {
        Self { slots: Slots::default(), words: vec![EMPTY; 16], hasher: RandomState::default() }
    }
}

impl<I: Index + PartialEq, T: Keyed> VideoTable<I, T> {
    pub fn find(&self, video: VideoId) -> Option<I> {
        self.slot_at(self.probe(self.home(video), |slot| self.slots[slot].video() == video))
    }

    #[inline]
    pub fn find_or_add(&mut self, video: VideoId) -> I {
        if self.slots.used() >= self.words.len() / 4 * 3 {
            self.grow();
        }
        let home = self.home(video);
        let place = self.probe(home, |slot| self.slots[slot].video() == video);
        self.slot_at(place).unwrap_or_else(|| {
            let slot = self.slots.add(T::empty(video));
            self.words[place] = home.tag | (slot.position() as u32 + 1);
            slot
        })
    }

    /// Frees the slot. Later words move up into the gap, where a probe for them would otherwise stop.
    pub fn remove(&mut self, slot: I) {
        let mut gap = self.probe(self.home(self.slots[slot].video()), |other| other == slot);
        let (mask, mut place) = (self.mask(), gap);
        loop {
            place = (place + 1) & mask;
            let Some(later) = self.slot_at(place) else { break };
            let home = self.home(self.slots[later].video());
            if place.wrapping_sub(home.place) & mask >= place.wrapping_sub(gap) & mask {
                self.words[gap] = self.words[place];
                gap = place;
            }
        }
        self.words[gap] = EMPTY;
        self.slots.free(slot);
    }

    /// Reads the words, and then the slots, that finding these videos will need. See the module `prefetch`.
    pub fn prefetch(&self, videos: impl Iterator<Item = VideoId>) {
        let homes: Vec<_> = videos.map(|video| (video, self.home(video))).collect();
        black_box(homes.iter().fold(0, |bits, (_, home)| bits ^ self.words[home.place]));
        let mut likely = Vec::with_capacity(homes.len());
        likely.extend(
            homes.into_iter().filter_map(|(video, home)| Some((video, self.slot_at(self.probe(home, |_| true))?))),
        );
        black_box(likely.into_iter().filter(|&(video, slot)| self.slots[slot].video() == video).count());
    }

    /// The place of the first word that has the tag and whose slot `is_it`, or else the first empty place.
    #[inline]
    fn probe(&self, Home { mut place, tag }: Home, is_it: impl Fn(I) -> bool) -> usize {
        let mask = self.mask();
        while self.slot_at(place).is_some_and(|slot| self.words[place] & !(mask as u32) != tag || !is_it(slot)) {
            place = (place + 1) & mask;
        }
        place
    }

    #[inline]
    fn home(&self, video: VideoId) -> Home {
        let hash = self.hasher.hash_one(video);
        Home { place: hash as usize & self.mask(), tag: (hash >> 32) as u32 & !(self.mask() as u32) }
    }

    #[inline]
    fn slot_at(&self, place: usize) -> Option<I> {
        (self.words[place] as usize & self.mask()).checked_sub(1).map(I::at)
    }

    fn mask(&self) -> usize {
        self.words.len() - 1
    }

    /// Doubles the words. It is called when more slots are used than ever before, so none of them is free.
    fn grow(&mut self) {
        let length = 2 * std::mem::take(&mut self.words).len();
        self.words.resize(length, EMPTY);
        let mut homes = Vec::new();
        for start in (0..self.slots.end()).step_by(MOVED_AT_ONCE) {
            let positions = start..self.slots.end().min(start + MOVED_AT_ONCE);
            homes.extend(positions.clone().map(|position| self.home(self.slots[I::at(position)].video())));
            black_box(homes.iter().fold(0, |bits, home| bits ^ self.words[home.place]));
            for (position, home) in positions.zip(homes.drain(..)) {
                let place = self.probe(home, |_| false);
                self.words[place] = home.tag | (position as u32 + 1);
            }
        }
    }
}

impl<I, T> ops::Deref for VideoTable<I, T> {
    type Target = Slots<I, T>;

    fn deref(&self) -> &Slots<I, T> {
        &self.slots
    }
}

impl<I: Index, T> ops::Index<I> for VideoTable<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, slot: I) -> &T {
        &self.slots[slot]
    }
}

/// The value's video must stay as it is.
impl<I: Index, T> ops::IndexMut<I> for VideoTable<I, T> {
    #[inline]
    fn index_mut(&mut self, slot: I) -> &mut T {
        &mut self.slots[slot]
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::graph::dense::indexes::NodeIndex;

    impl Keyed for VideoId {
        fn video(&self) -> Self {
            *self
        }

        fn empty(video: Self) -> Self {
            video
        }
    }

    /// Each step is a video's number, and whether to add or to remove it.
    fn steps() -> impl Strategy<Value = Vec<(u32, bool)>> {
        let steps = |videos: u32, most| vec((0..videos, prop::bool::weighted(0.6)), 0..most);
        prop_oneof![steps(20, 500), steps(70_000, 100_000)]
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(12))]

        #[test]
        fn a_video_keeps_its_slot_while_others_come_and_go(steps in steps()) {
            let (mut table, mut plain, mut most) = (VideoTable::<NodeIndex, VideoId>::default(), HashMap::new(), 0);
            for (number, is_added) in steps {
                let video = VideoId::parse(format!("{number:011}")).unwrap();
                prop_assert_eq!(table.find(video), plain.get(&video).copied());
                if is_added {
                    let slot = table.find_or_add(video);
                    prop_assert_eq!((*plain.entry(video).or_insert(slot), table[slot]), (slot, video));
                } else if let Some(slot) = plain.remove(&video) {
                    table.remove(slot);
                }
                most = most.max(plain.len());
            }
            prop_assert_eq!((table.used(), table.end()), (plain.len(), most));
        }
    }
}
