//! A file that gives the same bytes in every pass, or fails.
//!
//! A source is named after the bytes of its first pass, and its facts come from the last. Each block is hashed when it is
//! first read, and compared before it is handed on again. So if the file is overwritten or cut meanwhile, what has been
//! stored is still a true part of that source, and no half line passes for a record.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use tubeflow_events::Stop;
use xxhash_rust::xxh3::xxh3_64;

use super::container::Container;
use super::content::{Content, ReadSeek};
use super::obstacle::obstacle;
use super::writers::{QUIET, Writers};

const BLOCK: u64 = 128 << 10;
/// A file that is written for longer is taken for a log, which may never be finished.
const PATIENCE: Duration = Duration::from_secs(10);
const LOOK_EVERY: Duration = Duration::from_millis(100);
const LONGEST_LINE: u64 = 1 << 20;

pub struct SteadyFile {
    file: File,
    opened: State,
    /// What lies beyond is not read.
    length: u64,
    has_writer: bool,
    hashes: Vec<Option<u64>>,
    /// The number of the block that `bytes` holds.
    block: Option<u64>,
    bytes: Vec<u8>,
    position: u64,
}

#[derive(Clone, Copy, PartialEq)]
struct State {
    length: u64,
    modified: SystemTime,
}

impl State {
    fn of(file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        Ok(Self { length: metadata.len(), modified: metadata.modified()? })
    }
}

fn changed() -> io::Error {
    obstacle("it changed while it was being read", "replay it again once it is written")
}

impl SteadyFile {
    /// Waits for a file that is being written, and calls `on_waiting` first. If that goes on, only whole lines are read.
    pub fn open(
        file: File,
        path: &Path,
        writers: &mut Writers,
        stop: &Stop,
        on_waiting: &dyn Fn(),
    ) -> io::Result<Self> {
        let mut waiting_since = None;
        let (opened, has_writer, is_at_rest) = loop {
            let state = State::of(&file)?;
            let has_writer = writers.have(path, state.modified);
            let is_recent = state.modified.elapsed().is_ok_and(|age| age < QUIET);
            // A writer that has finished since the first of these looks has left another state.
            let is_at_rest = !(has_writer && is_recent) && State::of(&file)? == state;
            if is_at_rest || stop.is_requested() {
                break (state, has_writer, is_at_rest);
            }
            let since = waiting_since.get_or_insert_with(|| {
                on_waiting();
                Instant::now()
            });
            if since.elapsed() > PATIENCE {
                break (state, has_writer, false);
            }
            stop.sleep(LOOK_EVERY);
        };
        let length = if is_at_rest { opened.length } else { end_of_last_line(&file, opened.length)? };
        Ok(Self { file, opened, length, has_writer, hashes: Vec::new(), block: None, bytes: Vec::new(), position: 0 })
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    /// Why the bytes that were read may not be all, to follow the file's name.
    pub fn doubt(&mut self) -> Option<&'static str> {
        if State::of(&self.file).is_ok_and(|now| now.length > self.length) {
            Some("has grown while it was read; replay it again for the rest")
        } else if self.has_writer && !self.ends_with_line() && matches!(Container::of(self), Ok(None)) {
            Some("is open for writing and ends inside a line, so its last record may be cut off")
        } else {
            None
        }
    }

    fn ends_with_line(&self) -> bool {
        let mut last = [0];
        self.length == 0 || self.file.read_exact_at(&mut last, self.length - 1).is_ok() && last == *b"\n"
    }

    fn fetch(&mut self, block: u64) -> io::Result<()> {
        self.block = None;
        self.bytes.resize(BLOCK.min(self.length - block * BLOCK) as usize, 0);
        // Moving the file's own position lets a second handle show the progress.
        self.file.seek(SeekFrom::Start(block * BLOCK))?;
        match self.file.read_exact(&mut self.bytes) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Err(changed()),
            read => read?,
        }
        self.hashes.resize(self.hashes.len().max(block as usize + 1), None);
        let hash = xxh3_64(&self.bytes);
        let is_same = match self.hashes[block as usize] {
            Some(first) => first == hash,
            None => self.has_at_most_gained_lines()?,
        };
        if !is_same {
            return Err(changed());
        }
        (self.hashes[block as usize], self.block) = (Some(hash), Some(block));
        Ok(())
    }

    fn has_at_most_gained_lines(&self) -> io::Result<bool> {
        let now = State::of(&self.file)?;
        Ok(now == self.opened || now.length > self.opened.length && self.ends_with_line())
    }
}

fn end_of_last_line(file: &File, length: u64) -> io::Result<u64> {
    let start = length.saturating_sub(LONGEST_LINE);
    let mut tail = vec![0; (length - start) as usize];
    file.read_exact_at(&mut tail, start).map_err(|_| changed())?;
    memchr::memrchr(b'\n', &tail).map(|at| start + at as u64 + 1).ok_or_else(changed)
}

impl Read for SteadyFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        if self.block != Some(self.position / BLOCK) {
            self.fetch(self.position / BLOCK)?;
        }
        let length = (&self.bytes[(self.position % BLOCK) as usize..]).read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for SteadyFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl Content for SteadyFile {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        self.position = 0;
        Ok(Box::new(self))
    }

    fn seekable(&mut self) -> io::Result<Box<dyn ReadSeek + '_>> {
        Ok(Box::new(self))
    }

    fn with_file(&mut self, read: &mut dyn FnMut(File) -> io::Result<()>) -> io::Result<()> {
        let outcome = read(self.file.try_clone()?);
        if State::of(&self.file)? == self.opened { outcome } else { Err(changed()) }
    }
}
