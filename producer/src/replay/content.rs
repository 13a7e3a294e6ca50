//! Bytes that can be read more than once: a file is checked whole before any of it is loaded.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use liblzma::read::XzDecoder;
use tempfile::SpooledTempFile;
use zip::ZipArchive;

use super::pipe::Pipe;

pub trait Content {
    /// Reads from the start.
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>>;

    /// The pipe underneath, if the end is yet to come.
    fn pipe(&self) -> Option<Pipe> {
        None
    }

    /// The content as a file, since zip and Parquet are read from their ends.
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

/// Room for a tar archive's entry or for converted text, which is in memory while it is small.
pub fn scratch_file() -> SpooledTempFile {
    SpooledTempFile::new(16 << 20)
}

impl Content for SpooledTempFile {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        self.rewind()?;
        Ok(Box::new(self))
    }
}

impl Content for Vec<u8> {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(&self[..]))
    }
}

#[derive(Clone, Copy)]
pub enum Codec {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

pub struct Decompressed<'a>(pub &'a mut dyn Content, pub Codec, pub &'a Allowance);

impl Content for Decompressed<'_> {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        let packed = self.0.open()?;
        let unpacked: Box<dyn Read> = match self.1 {
            Codec::Gzip => Box::new(MultiGzDecoder::new(packed)),
            Codec::Xz => Box::new(XzDecoder::new_multi_decoder(packed)),
            Codec::Bzip2 => Box::new(MultiBzDecoder::new(packed)),
            Codec::Zstd => {
                let mut decoder = zstd::Decoder::new(packed)?;
                // Large archives are often packed with `zstd --long=31`.
                decoder.window_log_max(31)?;
                Box::new(decoder)
            }
        };
        Ok(Box::new(Allowed(unpacked, self.2)))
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

    fn spend(&self, bytes: usize) -> io::Result<usize> {
        self.0.update(|left| left.saturating_sub(bytes as u64));
        match self.is_spent() {
            true => Err(io::Error::other(
                "it unpacks to more than 100 times its size; if that is right, unpack it yourself",
            )),
            false => Ok(bytes),
        }
    }
}

/// A reader or a writer whose bytes count against an allowance.
pub struct Allowed<'a, T>(pub T, pub &'a Allowance);

impl<R: Read> Read for Allowed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.spend(self.0.read(buffer)?)
    }
}

impl<W: Write> Write for Allowed<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.spend(self.0.write(bytes)?)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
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
