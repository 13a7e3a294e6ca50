//! What version 0.1.1 has released, and tubeflow itself does not use.

use tokio::sync::mpsc;
use tubeflow_computed::{forecast_table, view_forecasts_table};
use tubeflow_database::{Database, Session};
use tubeflow_events::internal::{self, compat::to_released};
use tubeflow_events::{Batch, Fact, FileStamp, Parcel, Result, SourceId};
use tubeflow_predict::{trending, views};
use tubeflow_producer::Event;
use tubeflow_producer::internal::Outlet;

use crate::feed::Feed;
use crate::{Conditions, Intake, Pipeline, Tally};

pub use tubeflow_computed::{Computed, Renewer};

impl Intake {
    pub fn new(send: impl Fn(Parcel) + Send + Sync + 'static) -> Self {
        Self::sending_to(move |batch| send(batch.into()))
    }
}

impl tubeflow_producer::Outlet for Intake {
    fn deliver(&self, batch: Batch) {
        self.deliver_parcel(batch.into());
    }

    fn deliver_parcel(&self, parcel: Parcel) {
        Outlet::deliver(self, parcel.into());
    }

    fn report(&self, event: Event) {
        Outlet::report(self, event);
    }

    fn has(&self, source: SourceId) -> bool {
        Outlet::has(self, source)
    }

    fn documents_of_unchanged(&self, file: &FileStamp) -> Option<usize> {
        Outlet::documents_of_unchanged(self, file)
    }
}

impl Pipeline {
    /// Runs until every sender is gone and all is committed.
    pub async fn run(self, mut parcels: mpsc::Receiver<Parcel>) -> Result<()> {
        let (sender, batches) = mpsc::channel(parcels.max_capacity());
        // A task of its own keeps parcels that are waiting together in one epoch, while this one is busy.
        let converting = tokio::spawn(async move {
            while let Some(parcel) = parcels.recv().await
                && sender.send(parcel.into()).await.is_ok()
            {}
        });
        let outcome = self.run_on(batches).await;
        converting.abort();
        outcome
    }
}

impl Feed {
    /// For input that has ended without news.
    pub async fn into_stamps(self) -> Result<(Vec<FileStamp>, Tally)> {
        self.into_notes().await.map(|(notes, tally)| (notes.stamps, tally))
    }
}

impl Conditions {
    /// For a run that has found nothing new, though it may have read files that were copied or touched.
    pub async fn end_without_rebuild(&self, session: Session, stamps: &[FileStamp]) -> Result<()> {
        self.end_with_notes(session, &internal::Batch { stamps: stamps.to_vec(), ..Default::default() }).await
    }
}

/// One fact for each video, with its current category and links.
pub async fn graph_facts(database: &Database) -> Result<Vec<Fact>> {
    Ok(to_released(tubeflow_computed::graph_facts(database).await?).0)
}

/// Stores them as following from the facts as those are now.
pub async fn store_view_forecasts(database: &Database, forecasts: &[views::Forecast<'_>]) -> Result<()> {
    tubeflow_sink::replace_computed(database, &[view_forecasts_table(forecasts)]).await
}

/// Stores it as following from the facts as those are now.
pub async fn store_forecast(database: &Database, forecast: &[(&trending::VideoDay, f64)]) -> Result<()> {
    tubeflow_sink::replace_computed(database, &[forecast_table(forecast)]).await
}

/// Reads files as `replay` would, and prints what it found in the place of storing it.
pub mod inspection {
    use std::path::PathBuf;

    use tubeflow_events::Stop;
    pub use tubeflow_producer::internal::inspection::Limits;
    use tubeflow_producer::replay::Options;

    use crate::{Intake, Tally};

    pub fn print(paths: &[PathBuf], options: &Options, limits: Limits, stop: &Stop) -> Tally {
        let intake = Intake::sending_to(drop);
        tubeflow_producer::internal::inspection::print(paths, options, limits, &intake, stop);
        intake.into_tally()
    }
}

/// Reads several streams of batches side by side.
pub mod consume {
    use tubeflow_events::{Batch, Parcel, Result, Stop};
    use tubeflow_transport::{Receiver, Subscription, internal};

    use crate::{Intake, merging};

    /// Delivers the batches of one topic, or of another process of the cluster, until they end.
    pub type BatchStream = Box<dyn FnOnce(&Stop, &dyn Receiver) -> Result<()> + Send>;

    pub fn from_kafka(subscriptions: Vec<Subscription>, once: bool) -> impl Iterator<Item = BatchStream> {
        merging::from_kafka(subscriptions, once).map(released)
    }

    /// Returns when all have ended. One that fails stops the others.
    pub fn all(streams: Vec<BatchStream>, intake: &Intake, stop: &Stop) -> Result<()> {
        let own = |stream: BatchStream| -> merging::BatchStream {
            Box::new(move |stop, receiver| stream(stop, &Released(receiver)))
        };
        merging::all(streams.into_iter().map(own).collect(), intake, stop)
    }

    fn released(stream: merging::BatchStream) -> BatchStream {
        Box::new(move |stop, receiver| stream(stop, &receiver))
    }

    struct Released<'a>(&'a dyn internal::Receiver);

    impl Receiver for Released<'_> {
        fn deliver(&self, batch: Batch) {
            self.deliver_parcel(batch.into());
        }

        fn deliver_parcel(&self, parcel: Parcel) {
            self.0.deliver(parcel.into());
        }

        fn add_lag(&self, change: i64) {
            self.0.add_lag(change);
        }

        fn waiting(&self, reason: Option<&str>) {
            self.0.waiting(reason);
        }
    }

    impl crate::cluster::Lines {
        /// Tells the others where to start, and gives their batches as streams. `losses` hears of each that fails.
        pub fn start(
            &self,
            offsets: &[tubeflow_events::Offset],
            once: bool,
            losses: &tokio::sync::mpsc::UnboundedSender<tubeflow_events::Error>,
        ) -> Result<Vec<BatchStream>> {
            Ok(self.open_streams(offsets, once, losses)?.into_iter().map(released).collect())
        }
    }
}
