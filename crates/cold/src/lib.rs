//! Keeps the state that is seldom read in a temporary file. It is no interface, and may change in any release.
//!
//! Most of a pipeline's state is about videos and words that no new fact will touch. In a file, it takes only memory that
//! the system can spare, and a read from there costs about a microsecond. The file ends with the process.

mod file;

use std::borrow::Cow;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tubeflow_events::packed;

use file::Slot;

/// Fewer bytes are not worth a call to the system.
const SHORTEST_FILED: usize = 512;
/// A log keeps up to so many of its last bytes in memory.
const LONGEST_TAIL: usize = 4096;

/// Bytes that never change. They stay in memory if they are few, or if the file cannot take them.
pub struct Cold(Place);

enum Place {
    Memory(Box<[u8]>),
    File(Slot),
}

impl Cold {
    pub fn new(bytes: &[u8]) -> Self {
        let slot = (bytes.len() >= SHORTEST_FILED).then(|| Slot::write(bytes)).flatten();
        Self(slot.map_or_else(|| Place::Memory(bytes.into()), Place::File))
    }

    pub fn bytes(&self) -> Cow<'_, [u8]> {
        match &self.0 {
            Place::Memory(bytes) => Cow::Borrowed(bytes),
            Place::File(slot) => Cow::Owned(slot.read()),
        }
    }

    pub fn pack(value: &impl Serialize) -> Self {
        let mut bytes = Vec::with_capacity(2048);
        packed::write(&mut bytes, value);
        Self::new(&bytes)
    }

    /// Ask for the type that was packed.
    pub fn unpack<T: DeserializeOwned>(&self) -> T {
        packed::take(&mut &self.bytes()[..])
    }
}

/// Bytes that are appended to, and read only once.
#[derive(Default)]
pub struct ColdLog {
    chunks: Vec<Cold>,
    tail: Vec<u8>,
}

impl ColdLog {
    pub fn append(&mut self, bytes: &[u8]) {
        if self.tail.len() + bytes.len() > LONGEST_TAIL {
            self.chunks.push(Cold::new(&self.tail));
            self.tail.clear();
        }
        packed::append(&mut self.tail, bytes);
    }

    pub fn drain_into(self, bytes: &mut Vec<u8>) {
        self.chunks.into_iter().for_each(|chunk| bytes.extend_from_slice(&chunk.bytes()));
        bytes.extend(self.tail);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn some_bytes(length: usize, seed: usize) -> Vec<u8> {
        (0..length).map(|place| (place * 31 + seed) as u8).collect()
    }

    #[test]
    fn bytes_of_any_length_come_back_while_others_come_and_go_on_several_threads() {
        let churn = |thread: usize| {
            let mut kept = Vec::new();
            for step in 0..3000 {
                let bytes = some_bytes(step * 7 % 5000, step + thread);
                kept.push((Cold::new(&bytes), bytes));
                if step % 3 > 0 {
                    let (cold, bytes) = kept.swap_remove(step * 13 % kept.len());
                    assert_eq!(cold.bytes(), bytes);
                }
            }
            assert!(kept.iter().all(|(cold, bytes)| cold.bytes() == *bytes));
            assert!(kept.iter().any(|(cold, _)| matches!(cold.0, Place::File(_))));
        };
        std::thread::scope(|scope| (0..3).for_each(|thread| drop(scope.spawn(move || churn(thread)))));
    }

    #[test]
    fn a_log_gives_back_all_that_was_appended_and_holds_only_its_end() {
        let (mut log, mut appended, mut read) = (ColdLog::default(), Vec::new(), Vec::new());
        for bytes in [3 * LONGEST_TAIL, 0].into_iter().chain(0..500).map(|length| some_bytes(length, length)) {
            log.append(&bytes);
            appended.extend(bytes);
        }
        assert!(log.tail.len() <= LONGEST_TAIL);
        log.drain_into(&mut read);
        assert_eq!(read, appended);
    }
}
