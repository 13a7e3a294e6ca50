//! Values as bytes, one after another, which takes far less room than their structs.

use postcard::ser_flavors::Flavor;
use serde::{Deserialize, Serialize};

pub fn write(buffer: &mut Vec<u8>, value: &impl Serialize) {
    postcard::serialize_with_flavor(value, Appending(buffer)).expect("it is plain data");
}

/// Postcard's own ways to fill a `Vec` take it by value, and are slower for small values.
struct Appending<'a>(&'a mut Vec<u8>);

impl Flavor for Appending<'_> {
    type Output = ();

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.0.push(byte);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}

/// Reads the first value, and moves past it.
#[inline]
pub fn take<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> T {
    let (value, rest) = postcard::take_from_bytes(bytes).expect("`write` wrote this");
    *bytes = rest;
    value
}

/// Appends, and grows the buffer by a quarter where a `Vec` would double it.
pub fn append(log: &mut Vec<u8>, bytes: &[u8]) {
    if log.capacity() - log.len() < bytes.len() {
        log.reserve_exact(bytes.len().max(log.len() / 4));
    }
    log.extend_from_slice(bytes);
}

/// Part of the first release. tubeflow itself does not use it.
#[doc(hidden)]
pub fn length(log: &[u8]) -> u32 {
    u32::try_from(log.len()).expect("one key has less than 4 GB of state")
}
