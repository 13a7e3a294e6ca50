//! Renews the stored forecasts while a pipeline runs, each on a thread and a connection of its own.

use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::{Duration, Instant};

use tubeflow_database::Database;
use tubeflow_events::{Result, Row};
use tubeflow_predict::{trending, views};
use tubeflow_queries::predictions;
use tubeflow_reader::Reader;

/// They learn from this many of the newest days.
const DAYS: i32 = 120;
/// A pipeline that ends within this time, as a plain replay does, is spared the work.
const DELAY: Duration = Duration::from_secs(2);
/// Every new reading may change a forecast of views. Resting this many times as long as one took spares the pipeline.
const REST_FACTOR: u32 = 10;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Trending,
    Views,
}

pub struct Forecaster {
    nudges: [SyncSender<()>; 2],
    /// Tells the threads that the pipeline, and so its database, is still there.
    _alive: Arc<()>,
}

impl Forecaster {
    pub fn new(database: &Database) -> Self {
        let alive = Arc::new(());
        let nudges = [Kind::Trending, Kind::Views].map(|kind| {
            let (nudge, nudges) = sync_channel(1);
            let (database, runtime, pipeline) =
                (database.clone(), tokio::runtime::Handle::current(), Arc::downgrade(&alive));
            std::thread::spawn(move || {
                for () in nudges {
                    std::thread::sleep(DELAY);
                    let started = Instant::now();
                    if pipeline.strong_count() > 0
                        && let Err(error) = runtime.block_on(renew(kind, &database))
                        && pipeline.strong_count() > 0
                    {
                        tracing::warn!("the forecast is not renewed: {}", error.message());
                    }
                    if kind == Kind::Views {
                        std::thread::sleep(started.elapsed() * REST_FACTOR);
                    }
                }
            });
            nudge
        });
        Self { nudges, _alive: alive }
    }

    /// Never waits. Nudges that come during a renewal make one more.
    pub fn nudge(&self) {
        for nudge in &self.nudges {
            let _ = nudge.try_send(());
        }
    }
}

/// With too little to learn from there is no forecast yet, which is no news.
async fn renew(kind: Kind, database: &Database) -> Result<()> {
    let mut reader = Reader::connect(database).await?;
    let question = match kind {
        Kind::Trending => tubeflow_sql::FORECAST_IS_DUE,
        Kind::Views => tubeflow_sql::VIEW_FORECASTS_ARE_DUE,
    };
    reader.prepare_statement(question, Vec::new()).await?;
    let mut is_due = false;
    reader.read(|cells| std::mem::replace(&mut is_due, cells[0] == Some("true"))).await?;
    match kind {
        _ if !is_due => Ok(()),
        Kind::Trending => {
            let rows = predictions::video_days(&mut reader, Some(DAYS)).await?;
            let Ok(forecast) = trending::forecast(&rows, None) else { return Ok(()) };
            store_forecast(database, &forecast).await
        }
        Kind::Views => {
            let history = predictions::early_readings(&mut reader, Some(DAYS)).await?;
            store_view_forecasts(database, &history.forecast_young(None).unwrap_or_default()).await
        }
    }
}

pub async fn store_view_forecasts(database: &Database, forecasts: &[views::Forecast<'_>]) -> Result<()> {
    let rows = forecasts.iter().map(|forecast| {
        let views = [forecast.views, forecast.low, forecast.high].map(|views| views as i64);
        Row::of(&(forecast.curve.video, views, forecast.last.hours))
    });
    tubeflow_sink::replace_computed(database, &[("view_forecasts", rows.collect())]).await
}

pub async fn store_forecast(database: &Database, forecast: &[(&trending::VideoDay, f64)]) -> Result<()> {
    let rows = forecast
        .iter()
        .map(|(row, chance)| Row::of(&((row.day, row.region, row.category, row.video), *chance, !row.is_in_top())));
    tubeflow_sink::replace_computed(database, &[("forecast", rows.collect())]).await
}
