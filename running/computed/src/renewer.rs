//! Renews the results that are computed now and then, each on a thread and a connection of its own.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use tubeflow_database::Database;
use tubeflow_database::internal::{Schemas, ready_studies};
use tubeflow_events::Result;
use tubeflow_predict::trending;
use tubeflow_queries::predictions;
use tubeflow_reader::{Reader, Snapshot};
use tubeflow_sink::internal::Basis;

use crate::{forecast_table, graph_facts, view_forecasts_table};

/// The forecasts learn from this many of the newest days.
const DAYS: i32 = 120;
/// A pipeline that ends within this time, as a plain replay does, is spared the work.
const DELAY: Duration = Duration::from_secs(2);
/// A result may become due without a nudge: when its hour is over, or after a commit that only lets facts expire.
const LOOK_EVERY: Duration = Duration::from_secs(300);
const HUBS_AND_AUTHORITIES: usize = 100;

#[derive(Clone, Copy)]
pub enum Computed {
    TrendingForecast,
    ViewForecasts,
    Communities,
}

impl Computed {
    pub const FORECASTS: [Self; 2] = [Self::TrendingForecast, Self::ViewForecasts];

    fn is_due(self) -> &'static str {
        match self {
            Self::TrendingForecast => tubeflow_sql::FORECAST_IS_DUE,
            Self::ViewForecasts => tubeflow_sql::VIEW_FORECASTS_ARE_DUE,
            Self::Communities => tubeflow_sql::COMMUNITIES_ARE_DUE,
        }
    }

    /// Any commit may change a result, so its thread rests this many times as long as it has worked.
    fn rest_factor(self) -> u32 {
        match self {
            Self::TrendingForecast | Self::ViewForecasts => 10,
            Self::Communities => 30,
        }
    }
}

pub struct Renewer {
    nudges: Vec<SyncSender<()>>,
    /// Tells the threads that their owner, and so its database, is still there.
    _alive: Arc<()>,
}

impl Renewer {
    pub fn new(database: &Database, results: &[Computed]) -> Self {
        let alive = Arc::new(());
        let start = |&result: &Computed| {
            let (nudge, nudges) = sync_channel(1);
            let (database, runtime, owner) =
                (database.within(Schemas::WHOLE), tokio::runtime::Handle::current(), Arc::downgrade(&alive));
            std::thread::spawn(move || {
                let mut has_failed = false;
                while nudges.recv_timeout(LOOK_EVERY) != Err(RecvTimeoutError::Disconnected) {
                    std::thread::sleep(DELAY);
                    let started = Instant::now();
                    if owner.strong_count() > 0
                        && let Err(error) = runtime.block_on(renew_everywhere(result, &database))
                        && owner.strong_count() > 0
                        && !std::mem::replace(&mut has_failed, true)
                    {
                        tracing::warn!("the forecasts or the communities are not renewed: {}", error.message());
                    }
                    std::thread::sleep(started.elapsed() * result.rest_factor());
                }
            });
            nudge
        };
        Self { nudges: results.iter().map(start).collect(), _alive: alive }
    }

    /// Never waits. Nudges that come during a renewal make one more.
    pub fn nudge(&self) {
        for nudge in &self.nudges {
            let _ = nudge.try_send(());
        }
    }

    /// For a page: renews the results now, and after the commits of any pipeline, for as long as the process runs.
    pub fn follow_commits(database: &Database, results: &[Computed]) {
        let (renewer, database) = (Self::new(database, results), database.within(Schemas::WHOLE));
        tokio::spawn(async move {
            let (mut seen, mut reader) = (None, None);
            loop {
                if reader.is_none() {
                    reader = reader_of(&database, "select epoch from status").await.ok();
                }
                if let Some(connected) = &mut reader {
                    match first_cell(connected).await {
                        Ok(epoch) if epoch == seen => {}
                        Ok(epoch) => {
                            seen = epoch;
                            renewer.nudge();
                        }
                        Err(_) => reader = None,
                    }
                }
                tokio::time::sleep(DELAY).await;
            }
        });
    }
}

async fn reader_of(database: &Database, statement: &str) -> Result<Reader> {
    let mut reader = Reader::connect(database).await?;
    reader.prepare_statement(statement, Vec::new()).await.map(|()| reader)
}

async fn first_cell(reader: &mut Reader) -> Result<Option<String>> {
    let mut first = None;
    let note = |cells: &[Option<&str>]| {
        first = cells[0].map(str::to_owned);
        true
    };
    reader.read(note).await.map(|()| first)
}

/// For the whole, and then for each study.
async fn renew_everywhere(result: Computed, database: &Database) -> Result<()> {
    let studies = async || Snapshot::take(database).await?.query(ready_studies).await;
    renew(result, database).await?;
    for study in studies().await? {
        // A study may be dropped meanwhile.
        if let Err(error) = renew(result, &database.within(study.clone())).await
            && studies().await?.contains(&study)
        {
            return Err(error);
        }
    }
    Ok(())
}

/// Does nothing unless the result is due. With too little to learn from there is no forecast yet, which is no news.
pub async fn renew(result: Computed, database: &Database) -> Result<()> {
    let mut reader = reader_of(database, result.is_due()).await?;
    if first_cell(&mut reader).await?.as_deref() != Some("true") {
        return Ok(());
    }
    let basis = Basis::now(database).await?;
    let tables = match result {
        Computed::TrendingForecast => {
            let rows = predictions::video_days(&mut reader, Some(DAYS)).await?;
            let Ok(forecast) = trending::forecast(&rows, None) else { return Ok(()) };
            vec![forecast_table(&forecast)]
        }
        Computed::ViewForecasts => {
            let history = predictions::early_readings(&mut reader, Some(DAYS)).await?;
            vec![view_forecasts_table(&history.forecast_young(None).unwrap_or_default())]
        }
        Computed::Communities => {
            tubeflow_batch::internal::communities(graph_facts(database).await?, HUBS_AND_AUTHORITIES)
        }
    };
    // If a source was forgotten meanwhile, that commit brings the next renewal.
    basis.store_unless_forgotten(&tables).await.map(drop)
}
