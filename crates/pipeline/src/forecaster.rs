//! Renews the stored forecast when a day is complete, on a thread and a connection of its own.

use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use tubeflow_database::Database;
use tubeflow_events::{Result, Row};
use tubeflow_predict::trending;
use tubeflow_queries::predictions;
use tubeflow_reader::Reader;

/// It learns from this many of the newest days.
const DAYS: i32 = 120;
/// A pipeline that ends within this time, as a plain replay does, is spared the work.
const DELAY: Duration = Duration::from_secs(2);

pub struct Forecaster {
    nudge: SyncSender<()>,
    /// Tells the thread that the pipeline, and so its database, is still there.
    _alive: Arc<()>,
}

impl Forecaster {
    pub fn new(database: &Database) -> Self {
        let ((nudge, nudges), alive) = (sync_channel(1), Arc::new(()));
        let (database, runtime, pipeline) =
            (database.clone(), tokio::runtime::Handle::current(), Arc::downgrade(&alive));
        std::thread::spawn(move || {
            for () in nudges {
                std::thread::sleep(DELAY);
                if pipeline.strong_count() > 0
                    && let Err(error) = runtime.block_on(renew(&database))
                    && pipeline.strong_count() > 0
                {
                    tracing::warn!("the forecast is not renewed: {}", error.message());
                }
            }
        });
        Self { nudge, _alive: alive }
    }

    /// Never waits. Nudges that come during a renewal make one more.
    pub fn nudge(&self) {
        let _ = self.nudge.try_send(());
    }
}

async fn renew(database: &Database) -> Result<()> {
    let mut reader = Reader::connect(database).await?;
    reader.prepare_statement(tubeflow_sql::FORECAST_IS_DUE, Vec::new()).await?;
    let mut is_due = false;
    reader.read(|cells| std::mem::replace(&mut is_due, cells[0] == Some("true"))).await?;
    if !is_due {
        return Ok(());
    }
    let rows = predictions::video_days(&mut reader, Some(DAYS)).await?;
    // With too few days in a row there is no forecast yet, which is no news.
    let Ok(forecast) = trending::forecast(&rows, None) else { return Ok(()) };
    store_forecast(database, &forecast).await
}

pub async fn store_forecast(database: &Database, forecast: &[(&trending::VideoDay, f64)]) -> Result<()> {
    let rows = forecast
        .iter()
        .map(|(row, chance)| Row::of(&((row.day, row.region, row.category, row.video), *chance, !row.is_in_top())));
    tubeflow_sink::replace_computed(database, &[("forecast", rows.collect())]).await
}
