//! Messages between two processes of a cluster, beside timely's own.

use std::io;
use std::net::TcpStream;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tubeflow_events::Offset;
use tubeflow_events::internal::Batch;

use crate::frames::{read, write};

const HEARTBEAT: Duration = Duration::from_secs(3);
/// A process that sends nothing for so long, not even a heartbeat, is gone.
const SILENCE: Duration = Duration::from_secs(30);

#[derive(Serialize, Deserialize)]
pub enum Message {
    /// Opens each connection, in both directions. `terms` is what all processes must agree on.
    Hello {
        index: usize,
        is_dataflow: bool,
        terms: String,
    },
    Heartbeat,
    /// From the first process: it has the lock, and these are the stored offsets.
    Start(Vec<Offset>),
    Batch(Box<Batch>),
    /// To the first process: no more batches follow. From it: send no more.
    End,
    /// From the first process: all is committed.
    Done,
}

/// A connection on which silence means death. TCP itself slows a sender whose receiver is behind.
#[derive(Clone)]
pub struct Line(Arc<(TcpStream, Mutex<()>)>);

impl Line {
    pub fn new(stream: TcpStream) -> io::Result<Self> {
        stream.set_read_timeout(Some(SILENCE))?;
        let line = Self(Arc::new((stream, Mutex::new(()))));
        let beating = line.clone();
        std::thread::spawn(move || {
            while beating.send(&Message::Heartbeat).is_ok() {
                std::thread::sleep(HEARTBEAT);
            }
        });
        Ok(line)
    }

    pub fn send(&self, message: &Message) -> io::Result<()> {
        let _turn = self.0.1.lock().unwrap_or_else(PoisonError::into_inner);
        write(&self.0.0, message)
    }

    pub fn receive(&self) -> io::Result<Message> {
        read(&self.0.0)
    }
}
