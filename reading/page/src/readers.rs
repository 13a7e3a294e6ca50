//! A few read-only connections, which the page's requests share.

use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::Semaphore;
use tubeflow_database::Database;
use tubeflow_database::internal::Schemas;
use tubeflow_events::{Error, Explain, Result};
use tubeflow_reader::Reader;

pub struct Readers {
    pub database: Database,
    idle: Mutex<Vec<Reader>>,
    turns: Arc<Semaphore>,
}

impl Readers {
    pub fn new(database: &Database, connections: usize) -> Arc<Self> {
        Arc::new(Self {
            database: database.within(Schemas::WHOLE),
            idle: Mutex::default(),
            turns: Semaphore::new(connections).into(),
        })
    }

    /// Runs `work` on a thread of its own, since it may compute for a while. A reader that failed is not used again.
    pub async fn with<T: Send + 'static>(
        self: Arc<Self>,
        study: Schemas,
        work: impl AsyncFnOnce(&mut Reader) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let failed = || Error::new("the request met an internal error");
        let turn = self.turns.clone().acquire_owned().await.explain(failed)?;
        let work = async move || {
            let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
            let mut spare = idle().pop();
            // The server may have been restarted since.
            if let Some(reader) = &mut spare
                && !reader.is_connected().await
            {
                spare = None;
            }
            let mut reader = if let Some(reader) = spare { reader } else { Reader::connect(&self.database).await? };
            reader.choose(&study).await?;
            let outcome = work(&mut reader).await;
            idle().extend((outcome.is_ok() && reader.is_idle()).then_some(reader));
            drop(turn);
            outcome
        };
        tokio::task::spawn_blocking(|| tokio::runtime::Handle::current().block_on(work())).await.explain(failed)?
    }
}
