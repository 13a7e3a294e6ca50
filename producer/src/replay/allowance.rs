//! Limits what is unpacked from one file, so that a small one cannot fill the disk or keep a replay busy for days.

use std::cell::Cell;
use std::io::{self, Read, Write};

use super::obstacle::obstacle;

const GB: u64 = 1 << 30;
const LEAST: u64 = 8 * GB;
/// A tracker repeats each video's texts in every reading, and packs to a thousandth as Parquet. gzip and zip stay below this.
const FOR_EACH_BYTE: u64 = 2000;
const FOR_A_PIPE: u64 = 256 * GB;
const IN_MEMORY: u64 = GB;

/// How many bytes may be unpacked. A byte that is read in several passes counts once.
pub struct Allowance {
    limit: u64,
    spent: Cell<u64>,
}

impl Allowance {
    pub fn for_file(bytes: u64) -> Self {
        Self::of(LEAST.max(bytes.saturating_mul(FOR_EACH_BYTE)))
    }

    pub fn for_pipe() -> Self {
        Self::of(FOR_A_PIPE)
    }

    /// For what a library holds in memory.
    pub fn for_memory() -> Self {
        Self::of(IN_MEMORY)
    }

    fn of(limit: u64) -> Self {
        Self { limit, spent: Cell::new(0) }
    }

    pub fn spend(&self, bytes: u64) -> io::Result<()> {
        self.spent.update(|spent| spent.saturating_add(bytes));
        if bytes == 0 || self.spent.get() <= self.limit {
            return Ok(());
        }
        Err(obstacle(
            format!(
                "it unpacks to more than {} GB, which is the limit for input of its kind and size",
                self.limit / GB
            ),
            "if it really holds that much, unpack or convert it yourself, and replay the result",
        ))
    }

    /// For one stream of unpacked bytes, of which the first `paid` have been spent already.
    pub fn meter(&self, paid: u64) -> Meter<'_> {
        Meter { allowance: self, paid: Cell::new(paid) }
    }
}

pub struct Meter<'a> {
    allowance: &'a Allowance,
    paid: Cell<u64>,
}

impl Meter<'_> {
    /// For a reader or a writer that is at the start of the stream.
    pub fn pass<T>(&self, stream: T) -> Metered<'_, T> {
        Metered { stream, meter: self, position: 0 }
    }
}

pub struct Metered<'a, T> {
    stream: T,
    meter: &'a Meter<'a>,
    position: u64,
}

impl<T> Metered<'_, T> {
    fn advance(&mut self, bytes: usize) -> io::Result<usize> {
        self.position += bytes as u64;
        self.meter.allowance.spend(self.position.saturating_sub(self.meter.paid.get()))?;
        self.meter.paid.update(|paid| paid.max(self.position));
        Ok(bytes)
    }
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.stream.read(buffer)?;
        self.advance(bytes)
    }
}

impl<W: Write> Write for Metered<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = self.stream.write(bytes)?;
        self.advance(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn further_passes_are_free_so_the_limit_is_met_in_the_first_or_never() {
        let allowance = Allowance::of(100);
        let read = |meter: &Meter, bytes| io::copy(&mut meter.pass(io::repeat(0).take(bytes)), &mut io::sink());
        let (first, second) = (allowance.meter(0), allowance.meter(0));
        assert_eq!([60; 3].map(|bytes| read(&first, bytes).unwrap()), [60; 3]);
        assert!(read(&second, 41).is_err());
        assert_eq!(read(&first, 60).unwrap(), 60);
    }
}
