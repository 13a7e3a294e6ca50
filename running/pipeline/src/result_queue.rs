//! The changed results that wait for Postgres. Beyond a bound they wait in a temporary file.
//!
//! Making the dataflow wait would not bound them: its other workers would go on, and fill timely's own queues.

use std::cell::{Cell, RefCell};

use tokio::sync::mpsc;
use tubeflow_database::Session;
use tubeflow_database::spool::{Kept, Spool};
use tubeflow_events::{Changes, Error, Explain, Result, packed};
use tubeflow_monitoring::METRICS;
use tubeflow_sink::Sink;
use tubeflow_stream_processor::Engine;

/// A row takes 20 to 200 bytes.
const MOST_HELD_ROWS: usize = 100_000;

/// Takes the closed epoch's changes from the engine as fast as they come, while `write` takes them from the queue.
pub async fn drain(engine: &mut Engine, write: impl AsyncFnOnce(&mut Results) -> Result<()>) -> Result<()> {
    let (room, (sender, waiting)) = (Room::default(), mpsc::unbounded_channel());
    let receive = async {
        while let Some(changes) = engine.next_changes().await? {
            METRICS.rows_written.inc_by(changes.rows as u64);
            drop(sender.send(room.put(changes)));
        }
        drop(sender);
        Ok(())
    };
    let mut results = Results { room: &room, waiting };
    tokio::try_join!(receive, write(&mut results)).map(drop)
}

pub struct Results<'a> {
    room: &'a Room,
    waiting: mpsc::UnboundedReceiver<Waiting>,
}

impl Results<'_> {
    /// `None` at the end of the epoch.
    pub async fn next(&mut self) -> Result<Option<Changes>> {
        self.waiting.recv().await.map(|waiting| self.room.take(waiting)).transpose()
    }

    pub async fn write_to(&mut self, sink: &mut Sink, session: &mut Session) -> Result<()> {
        while let Some(changes) = self.next().await? {
            sink.write(session, changes).await?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Room {
    held_rows: Cell<usize>,
    spool: RefCell<Spool>,
}

enum Waiting {
    Held(Changes),
    Spooled(Kept),
}

impl Room {
    fn put(&self, changes: Changes) -> Waiting {
        if self.held_rows.get() < MOST_HELD_ROWS {
            self.held_rows.update(|rows| rows + changes.rows);
            return Waiting::Held(changes);
        }
        let mut bytes = Vec::new();
        packed::write(&mut bytes, &changes);
        Waiting::Spooled(self.spool.borrow_mut().keep(&bytes))
    }

    fn take(&self, waiting: Waiting) -> Result<Changes> {
        match waiting {
            Waiting::Held(changes) => {
                self.held_rows.update(|rows| rows - changes.rows);
                Ok(changes)
            }
            Waiting::Spooled(mut kept) => {
                let lost = || Error::new("cannot read the waiting results back").hint("set another TMPDIR");
                Ok(packed::take(&mut &self.spool.borrow().read(&mut kept).explain(lost)?[..]))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use tubeflow_events::Change;

    use super::*;

    #[test]
    fn a_backlog_of_results_goes_to_the_disk_and_comes_back_as_it_was() {
        let part = |part: i64| {
            let rows = (0..10_000).map(|row: i64| ((part * 10_000 + row, "a title"), Change::Insert));
            Changes::pack("videos", &Vec::from_iter(rows))
        };
        let room = Room::default();
        let waiting: Vec<_> = (0..100).map(|number| room.put(part(number))).collect();
        assert_eq!(room.held_rows.get(), MOST_HELD_ROWS);
        assert!(waiting[50..].iter().all(|waiting| matches!(waiting, Waiting::Spooled(Kept::Filed { .. }))));
        assert!(waiting.into_iter().zip(0..).all(|(waiting, number)| room.take(waiting).unwrap() == part(number)));
        assert!(matches!(room.put(part(0)), Waiting::Held(_)));
    }
}
