//! Bytes that can be read more than once: a file is checked whole before any of it is loaded.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::pipe::Pipe;

pub trait Content {
    /// Reads from the start.
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>>;

    /// The pipe underneath, if the end is yet to come.
    fn pipe(&self) -> Option<Pipe> {
        None
    }

    /// The content as a file, since a zip archive is read from its end.
    fn to_file(&mut self) -> io::Result<File> {
        let mut file = tempfile::tempfile()?;
        io::copy(&mut self.open()?, &mut file)?;
        Ok(file)
    }
}

impl Content for File {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        self.rewind()?;
        Ok(Box::new(self))
    }

    fn to_file(&mut self) -> io::Result<File> {
        self.try_clone()
    }
}

pub struct Gunzipped<'a>(pub &'a mut dyn Content, pub &'a Allowance);

impl Content for Gunzipped<'_> {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(Allowed(MultiGzDecoder::new(self.0.open()?), self.1)))
    }

    fn pipe(&self) -> Option<Pipe> {
        self.0.pipe()
    }
}

pub struct ZipEntry<'a>(pub &'a mut ZipArchive<BufReader<File>>, pub usize, pub &'a Allowance);

impl Content for ZipEntry<'_> {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(Allowed(self.0.by_index(self.1)?, self.2)))
    }
}

/// How many more bytes may be unpacked from one input, over all of its passes and entries.
#[derive(Default)]
pub struct Allowance(Cell<u64>);

impl Allowance {
    const AT_LEAST: u64 = 1 << 30;
    /// Real data packs to a fifth or so, and is read three times.
    const FOR_EACH_BYTE: u64 = 300;
    const FOR_A_PIPE: u64 = 256 << 30;

    pub fn renew(&self, packed: Option<u64>) {
        self.0.set(
            packed.map_or(Self::FOR_A_PIPE, |bytes| Self::AT_LEAST.max(bytes.saturating_mul(Self::FOR_EACH_BYTE))),
        );
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

struct Allowed<'a, R>(R, &'a Allowance);

impl<R: Read> Read for Allowed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        self.1.0.update(|left| left.saturating_sub(length as u64));
        if self.1.is_spent() {
            return Err(io::Error::other(
                "it unpacks to more than 100 times its size; if that is right, unpack it yourself",
            ));
        }
        Ok(length)
    }
}

/// Shows a function each chunk that is read.
pub struct Watched<R, F>(pub R, pub F);

impl<R: Read, F: FnMut(&[u8])> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        self.1(&buffer[..length]);
        Ok(length)
    }
}
