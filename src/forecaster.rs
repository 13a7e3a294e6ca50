//! Renews the stored forecast when a day is complete, on a thread and a connection of its own.

use std::sync::mpsc::{SyncSender, TryRecvError, sync_channel};
use std::time::Duration;

use tubeflow_events::{Result, Row};
use tubeflow_predict::trending;
use tubeflow_sink::{Database, Reader};

use crate::{console, predictions};

/// It learns from so many of the newest days.
const DAYS: i32 = 120;
/// A pipeline that ends within this time, as a plain replay does, is spared the work.
const DELAY: Duration = Duration::from_secs(2);

pub struct Forecaster(SyncSender<()>);

impl Forecaster {
    pub fn new(database: &Database) -> Self {
        let (nudge, nudges) = sync_channel(1);
        let (database, runtime) = (database.clone(), tokio::runtime::Handle::current());
        std::thread::spawn(move || {
            // The database may be gone with the pipeline. Nudges that wait are covered by this renewal.
            let is_wanted = || loop {
                if let Err(empty) = nudges.try_recv() {
                    break empty != TryRecvError::Disconnected;
                }
            };
            while nudges.recv().is_ok() {
                std::thread::sleep(DELAY);
                if is_wanted()
                    && let Err(error) = runtime.block_on(renew(&database))
                    && is_wanted()
                {
                    console::warn(&format!("the forecast is not renewed: {}", error.message()));
                }
            }
        });
        Self(nudge)
    }

    /// Never waits. Nudges that come during a renewal make one more.
    pub fn nudge(&self) {
        let _ = self.0.try_send(());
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
    store(database, &forecast).await
}

pub async fn store(database: &Database, forecast: &[(&trending::VideoDay, f64)]) -> Result<()> {
    let rows = forecast.iter().map(|(row, chance)| {
        Row::of(&((row.day, row.region, row.category.clone(), row.video), *chance, !row.is_in_top()))
    });
    tubeflow_sink::replace_computed(database, &[("forecast", rows.collect())]).await
}
