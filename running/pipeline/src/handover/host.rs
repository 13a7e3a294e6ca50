//! The pipeline's side, with a thread for each guest.

use std::collections::HashSet;
use std::fs::{self, Permissions};
use std::net::Shutdown;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use tokio::sync::{mpsc, oneshot};
use tubeflow_events::internal::{Batch, LoadId};
use tubeflow_events::{Error, Explain, Result, Stop};
use tubeflow_monitoring::METRICS;
use tubeflow_stream_processor::Setup;

use super::{Message, release};
use crate::forgetting::Forgetting;
use crate::{Stored, frames};

/// What a guest needs of the pipeline, beside taking its batches.
pub enum Request {
    Stored(oneshot::Sender<Stored>),
    /// Answered once all batches that were sent before it are committed, with the warnings about these loads.
    Commit(HashSet<LoadId>, oneshot::Sender<Vec<String>>),
    Forget(Forgetting, oneshot::Sender<()>),
}

pub struct Requests {
    pub receiver: mpsc::UnboundedReceiver<Request>,
    /// For the new dataflow that forgetting takes.
    pub setup: Setup,
}

pub struct Host {
    listener: UnixListener,
    setup: Setup,
}

impl Host {
    /// Call it while holding the writer's lock, which shows that a socket that is there is a dead pipeline's.
    pub fn listen(socket: &Path, setup: Setup) -> Result<Self> {
        let _ = fs::remove_file(socket);
        let listener = UnixListener::bind(socket)
            .and_then(|listener| fs::set_permissions(socket, Permissions::from_mode(0o600)).map(|()| listener))
            .explain(|| Error::new("cannot make the pipeline's socket").hint("pass a --data-dir on a local disk"))?;
        Ok(Self { listener, setup })
    }

    /// A guest keeps the pipeline running until it has finished, unless a stop is requested.
    pub(crate) fn serve(self, batches: mpsc::WeakSender<Batch>, stop: &Stop) -> Requests {
        let (requests, receiver) = mpsc::unbounded_channel();
        let guests: Arc<Mutex<Vec<Weak<UnixStream>>>> = Arc::default();
        let (present, stopping, stop) = (guests.clone(), stop.clone(), stop.clone());
        std::thread::spawn(move || {
            stopping.sleep(Duration::MAX);
            let present = present.lock().unwrap_or_else(PoisonError::into_inner);
            present.iter().filter_map(Weak::upgrade).for_each(|guest| drop(guest.shutdown(Shutdown::Read)));
        });
        std::thread::spawn(move || {
            for guest in self.listener.incoming().flatten().map(Arc::new) {
                let mut guests = guests.lock().unwrap_or_else(PoisonError::into_inner);
                let Some(batches) = batches.upgrade().filter(|_| !stop.is_requested()) else { return };
                guests.retain(|guest| guest.strong_count() > 0);
                guests.push(Arc::downgrade(&guest));
                let requests = requests.clone();
                std::thread::spawn(move || {
                    if attend(&guest, &batches, &requests).is_none() {
                        // The guest has gone, perhaps in the middle of a backlog that would hold back the alerts.
                        let _ = batches.blocking_send(Batch::default());
                    }
                });
            }
        });
        Requests { receiver, setup: self.setup }
    }
}

/// `None` if either side has gone before the end.
fn attend(guest: &UnixStream, batches: &mpsc::Sender<Batch>, requests: &mpsc::UnboundedSender<Request>) -> Option<()> {
    frames::write(guest, &release()).ok()?;
    frames::write(guest, &ask(requests, Request::Stored)?).ok()?;
    // A command that needs a pipeline of its own leaves without a message.
    let (mut message, mut loads) = (frames::read(guest).ok()?, HashSet::new());
    tracing::info!("another command is handing over its input, and this one runs at least until that is committed");
    let warnings = loop {
        match message {
            Message::Batch(batch) => {
                METRICS.note_read(batch.records(), batch.rejects.len());
                loads.extend(batch.loads.iter().map(|load| load.id));
                batches.blocking_send(*batch).ok()?;
            }
            Message::End => {
                batches.blocking_send(Batch::default()).ok()?;
                break ask(requests, |done| Request::Commit(loads, done))?;
            }
            Message::Forget(forgetting) => {
                ask(requests, |done| Request::Forget(forgetting, done))?;
                break Vec::new();
            }
        }
        message = frames::read(guest).ok()?;
    };
    frames::write(guest, &warnings).ok()
}

fn ask<T>(requests: &mpsc::UnboundedSender<Request>, request: impl FnOnce(oneshot::Sender<T>) -> Request) -> Option<T> {
    let (reply, answer) = oneshot::channel();
    requests.send(request(reply)).ok()?;
    answer.blocking_recv().ok()
}
