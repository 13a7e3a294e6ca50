//! The side of a command that finds a pipeline running.

use std::os::unix::net::UnixStream;
use std::sync::Arc;

use tokio::task::spawn_blocking;
use tubeflow_events::{Error, Explain, Result, SourceId, Stop};
use tubeflow_lease::Lease;
use tubeflow_monitoring::METRICS;

use super::{Message, release};
use crate::feed::{self, Produce};
use crate::forgetting::Forgetting;
use crate::{Intake, Stored, Tally, frames};

pub struct Guest {
    host: Arc<UnixStream>,
    stored: Stored,
}

impl Guest {
    /// `None` if no pipeline runs on the lease's data folder. One that is still rebuilding is waited for.
    pub async fn join(lease: &Lease) -> Result<Option<Self>> {
        let Some(host) = lease.pipeline_socket().and_then(|socket| UnixStream::connect(socket).ok()) else {
            return Ok(None);
        };
        let greeted = spawn_blocking(move || match frames::read::<String>(&host) {
            Ok(theirs) if theirs != release() => {
                Err(Error::new("another release of tubeflow runs on this data folder")
                    .because(format!("it is {theirs}, and this is {}", release()))
                    .hint("start that pipeline again with this release"))
            }
            // Without an answer it was just ending.
            greeting => {
                Ok(greeting.and_then(|_| frames::read(&host)).ok().map(|stored| Self { host: host.into(), stored }))
            }
        });
        greeted.await.explain(lost)?
    }

    /// Returns once all that is produced is committed.
    pub async fn feed(self, stop: &Stop, produce: impl Produce) -> Result<Tally> {
        let (host, answer) = (self.host.clone(), self.answer(stop));
        let mut intake = Intake::sending_to(move |batch| {
            METRICS.lag.sub(batch.records() as i64);
            send(&host, &Message::Batch(Box::new(batch)));
        });
        intake.stored = self.stored;
        let mut tally = feed::spawn(intake, stop, produce).await?;
        tokio::task::block_in_place(|| send(&self.host, &Message::End));
        answer.await?.iter().for_each(|warning| tally.warn(warning));
        Ok(tally)
    }

    /// Returns once the results without these sources are committed.
    pub async fn forget(self, sources: Vec<SourceId>) -> Result<()> {
        self.carry_out(Forgetting { sources, paths: Vec::new() }).await
    }

    #[doc(hidden)]
    pub async fn carry_out(self, forgetting: Forgetting) -> Result<()> {
        send(&self.host, &Message::Forget(forgetting));
        self.answer(&Stop::default()).await.map(drop)
    }

    /// Listens from now on, so that a guest that waits for input is stopped when its host goes.
    fn answer(&self, stop: &Stop) -> impl Future<Output = Result<Vec<String>>> + use<> {
        let (host, stop) = (self.host.clone(), stop.clone());
        let answer = spawn_blocking(move || frames::read(&*host).inspect_err(|_| stop.request()));
        async { answer.await.explain(lost)?.map_err(|_| lost()) }
    }
}

/// A failure means that the host has gone, which its missing answer tells.
fn send(host: &UnixStream, message: &Message) {
    let _ = frames::write(host, message);
}

fn lost() -> Error {
    Error::new("the running pipeline ended before it had committed this")
        .hint("run the same command again; nothing is stored twice")
}
