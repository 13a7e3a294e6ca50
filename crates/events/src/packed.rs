//! Values as bytes, one after another, which takes far less room than their structs.

use serde::{Deserialize, Serialize};

pub fn write(buffer: &mut Vec<u8>, value: &impl Serialize) {
    *buffer = postcard::to_extend(value, std::mem::take(buffer)).expect("it is plain data");
}

/// Reads the first value, and moves past it.
#[inline]
pub fn take<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> T {
    let (value, rest) = postcard::take_from_bytes(bytes).expect("`write` wrote this");
    *bytes = rest;
    value
}

/// Most logs get one entry or a few, so doubling would waste a third of all memory.
pub fn append(log: &mut Vec<u8>, bytes: &[u8]) {
    if log.capacity() - log.len() < bytes.len() {
        log.reserve_exact(bytes.len().max(log.len() / 4));
    }
    log.extend_from_slice(bytes);
}

pub fn length(log: &[u8]) -> u32 {
    u32::try_from(log.len()).expect("one key has less than 4 GB of state")
}
