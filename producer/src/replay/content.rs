//! Bytes that can be read more than once: a file is checked whole before any of it is loaded.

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

pub struct Gunzipped<'a>(pub &'a mut dyn Content);

impl Content for Gunzipped<'_> {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(MultiGzDecoder::new(self.0.open()?)))
    }

    fn pipe(&self) -> Option<Pipe> {
        self.0.pipe()
    }
}

pub struct ZipEntry<'a>(pub &'a mut ZipArchive<BufReader<File>>, pub usize);

impl Content for ZipEntry<'_> {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(self.0.by_index(self.1)?))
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
