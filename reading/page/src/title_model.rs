//! The category model behind the page's box. It is trained in the background, and no request waits for it.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tubeflow_database::Database;
use tubeflow_database::internal::Schemas;
use tubeflow_events::Result;
use tubeflow_predict::category::Model;
use tubeflow_queries::predictions;
use tubeflow_reader::Reader;

const RETRAIN: Duration = Duration::from_secs(600);
const RETRY: Duration = Duration::from_secs(5);

/// It holds the model of the study that was last asked for.
#[derive(Clone, Default)]
pub struct TitleModel(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    study: Schemas,
    trained: Option<(Instant, Result<Arc<Model>>)>,
    is_training: bool,
}

impl TitleModel {
    /// The last model, or `None` while the first is being trained.
    pub fn get(&self, database: &Database) -> Option<Result<Arc<Model>>> {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let trained = state.trained.clone().filter(|_| state.study == *database.schemas());
        let is_stale =
            trained.as_ref().is_none_or(|(at, model)| at.elapsed() > if model.is_ok() { RETRAIN } else { RETRY });
        if is_stale && !std::mem::replace(&mut state.is_training, true) {
            let (shared, database) = (self.0.clone(), database.clone());
            tokio::task::spawn_blocking(move || {
                let read = async { predictions::titled_videos(&mut Reader::connect(&database).await?).await };
                let model = tokio::runtime::Handle::current().block_on(read).and_then(Model::train).map(Arc::new);
                *shared.lock().unwrap_or_else(PoisonError::into_inner) = State {
                    study: database.schemas().clone(),
                    trained: Some((Instant::now(), model)),
                    is_training: false,
                };
            });
        }
        trained.map(|(_, model)| model)
    }
}
