//! Standard input and other pipes. Their start is kept, so that it can be read again like a file's.

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::os::unix::fs::FileExt;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use tubeflow_events::Stop;

use super::content::Content;
use super::obstacle::no_temporary_file;

const CHUNK: usize = 1 << 16;
const QUEUED_CHUNKS: usize = 16;
const STOP_CHECK: Duration = Duration::from_millis(100);
/// A writer that stops inside a line was cut off by a full pipe, and goes on within about this time.
const REST_OF_LINE: Duration = Duration::from_millis(10);

#[derive(Clone)]
pub struct Pipe(Rc<Shared>);

struct Shared {
    chunks: Receiver<io::Result<Vec<u8>>>,
    arrived: RefCell<Option<io::Result<Vec<u8>>>>,
    stop: Stop,
    kept: File,
    kept_bytes: Cell<u64>,
    keeps: Cell<bool>,
    /// How far the current reader is.
    position: Cell<u64>,
    is_inside_line: Cell<bool>,
}

impl Pipe {
    /// Reads on a thread of its own, so that waiting for input can time out.
    pub fn new(mut input: File, stop: &Stop) -> io::Result<Self> {
        let (sender, chunks) = sync_channel(QUEUED_CHUNKS);
        std::thread::spawn(move || {
            let mut buffer = vec![0; CHUNK];
            loop {
                let chunk = match input.read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    read => read.map(|length| buffer[..length].to_vec()),
                };
                if sender.send(chunk).is_err() {
                    return;
                }
            }
        });
        Ok(Self(Rc::new(Shared {
            chunks,
            arrived: RefCell::new(None),
            stop: stop.clone(),
            kept: tempfile::tempfile().map_err(no_room)?,
            kept_bytes: Cell::new(0),
            keeps: Cell::new(true),
            position: Cell::new(0),
            is_inside_line: Cell::new(false),
        })))
    }

    /// The next reader is the last.
    pub fn stop_keeping(&self) {
        self.0.keeps.set(false);
    }

    /// Whether the current reader has had all there is, and nothing more comes within `patience`.
    pub fn is_idle(&self, patience: Duration) -> bool {
        let mut arrived = self.0.arrived.borrow_mut();
        if arrived.is_some() || self.0.position.get() < self.0.kept_bytes.get() {
            return false;
        }
        let received = self.0.chunks.recv_timeout(patience);
        let timed_out = matches!(received, Err(RecvTimeoutError::Timeout));
        *arrived = received.ok();
        timed_out
    }

    fn has_paused(&self) -> bool {
        self.is_idle(if self.0.is_inside_line.get() { REST_OF_LINE } else { Duration::ZERO })
    }
}

fn no_room(cause: io::Error) -> io::Error {
    no_temporary_file("a pipe", cause)
}

impl Content for Pipe {
    fn open(&mut self) -> io::Result<Box<dyn Read + '_>> {
        self.0.position.set(0);
        Ok(Box::new(self))
    }

    fn pipe(&self) -> Option<Pipe> {
        Some(self.clone())
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let shared = &self.0;
        while self.is_idle(STOP_CHECK) {
            // An error, not an end, or half a line would pass for a whole one.
            if shared.stop.is_requested() {
                return Err(io::Error::other("stopped"));
            }
        }
        let length = if shared.position.get() < shared.kept_bytes.get() {
            shared.kept.read_at(buffer, shared.position.get())?
        } else {
            let mut chunk = shared.arrived.take().transpose()?.unwrap_or_default();
            let length = Cursor::new(&chunk).read(buffer)?;
            let rest = chunk.split_off(length);
            shared.arrived.replace((!rest.is_empty()).then_some(Ok(rest)));
            if shared.keeps.get() {
                (&shared.kept).write_all(&chunk).map_err(no_room)?;
                shared.kept_bytes.update(|bytes| bytes + length as u64);
            }
            length
        };
        shared.position.update(|position| position + length as u64);
        shared.is_inside_line.set(!matches!(buffer[..length], [.., b'\n']));
        Ok(length)
    }
}

/// Calls a function before each read that would wait.
pub struct BeforeWaiting<R, F> {
    pub reader: R,
    pub pipe: Option<Pipe>,
    pub call: F,
}

impl<R: Read, F: FnMut()> Read for BeforeWaiting<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pipe.as_ref().is_some_and(Pipe::has_paused) {
            (self.call)();
        }
        self.reader.read(buffer)
    }
}
