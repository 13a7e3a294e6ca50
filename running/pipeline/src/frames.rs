//! Messages between two processes, each behind its length.

use std::io::{self, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

const LONGEST_MESSAGE: u32 = 1 << 30;

pub fn write(mut stream: impl Write, message: &impl Serialize) -> io::Result<()> {
    let bytes = postcard::to_stdvec(message).map_err(io::Error::other)?;
    stream.write_all(&[&(bytes.len() as u32).to_be_bytes(), &bytes[..]].concat())
}

pub fn read<T: DeserializeOwned>(mut stream: impl Read) -> io::Result<T> {
    let (mut length, mut bytes) = ([0; 4], Vec::new());
    stream.read_exact(&mut length)?;
    stream.take(u32::from_be_bytes(length).min(LONGEST_MESSAGE).into()).read_to_end(&mut bytes)?;
    postcard::from_bytes(&bytes).map_err(io::Error::other)
}
