//! Bytes that can be read more than once: a file is checked whole before any of it is loaded.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use liblzma::read::XzDecoder;
use tempfile::SpooledTempFile;
use zip::ZipArchive;

use super::allowance::Meter;
use super::obstacle::no_temporary_file;
use super::pipe::Pipe;

pub trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

pub trait Content {
    /// Reads from the start.
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>>;

    /// The pipe underneath, if the end is yet to come.
    fn pipe(&self) -> Option<Pipe> {
        None
    }

    /// For a zip archive, which is read from its end.
    fn seekable(&mut self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(BufReader::new(Scratch::copy_of(self.open()?)?.0)))
    }

    /// For the library that reads Parquet, which needs a real file.
    fn with_file(&mut self, read: &mut dyn FnMut(File) -> io::Result<()>) -> io::Result<()> {
        read(Scratch::copy_of(self.open()?)?.0.into_file().map_err(no_room)?)
    }
}

/// Room for an archive's entry or for converted text, which is in memory while it is small.
pub struct Scratch(SpooledTempFile);

impl Default for Scratch {
    fn default() -> Self {
        Self(SpooledTempFile::new(16 << 20))
    }
}

impl Scratch {
    pub fn copy_of(mut bytes: impl Read) -> io::Result<Self> {
        let mut copy = Self::default();
        io::copy(&mut bytes, &mut copy).map(|_| copy)
    }

    /// Call it before reading.
    pub fn is_empty(&mut self) -> io::Result<bool> {
        Ok(self.0.stream_position()? == 0)
    }
}

fn no_room(cause: io::Error) -> io::Error {
    no_temporary_file("unpacking it", cause)
}

impl Write for Scratch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(no_room)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(no_room)
    }
}

impl Content for Scratch {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        self.0.rewind()?;
        Ok(Box::new(&mut self.0))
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

pub struct Decompressed<'a>(pub &'a mut dyn Content, pub Codec, pub Meter<'a>);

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
        Ok(Box::new(self.2.pass(unpacked)))
    }

    fn pipe(&self) -> Option<Pipe> {
        self.0.pipe()
    }
}

pub type Zip<'a> = ZipArchive<Box<dyn ReadSeek + 'a>>;

pub struct ZipEntry<'a, 'zip>(pub &'a mut Zip<'zip>, pub usize, pub Meter<'a>);

impl Content for ZipEntry<'_, '_> {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(self.2.pass(self.0.by_index(self.1)?)))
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
