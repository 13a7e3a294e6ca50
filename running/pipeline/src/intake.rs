//! Counts what a producer or a stream of batches hands on, and shows what it reports.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use indicatif::HumanCount;
use serde::{Deserialize, Serialize};
use tubeflow_database::Session;
use tubeflow_events::internal::{Batch, Fact, StudyName, StudySource};
use tubeflow_events::{Error, FileStamp, Result, SourceId};
use tubeflow_ingest::{complete_sources, earlier_files, stored_stamps};
use tubeflow_monitoring::METRICS;
use tubeflow_producer::Event;
use tubeflow_producer::internal::Outlet;

pub struct Intake {
    send: Box<dyn Fn(Batch) + Send + Sync>,
    tally: Mutex<Tally>,
    study: OnceLock<StudyName>,
    pub stored: Stored,
}

/// What the database held when the run began.
#[derive(Default, Serialize, Deserialize)]
pub struct Stored {
    /// The sources that need not be read again.
    pub complete: HashSet<SourceId>,
    /// The stamps of the files that need not be read again, each with the number of its documents.
    pub stamps: HashMap<i64, usize>,
    /// The names of the files that an earlier release has loaded.
    pub earlier_files: HashSet<String>,
}

impl Stored {
    pub async fn read(session: &mut Session) -> Result<Self> {
        Ok(Self {
            complete: complete_sources(session).await?,
            stamps: stored_stamps(session).await?,
            earlier_files: earlier_files(session).await?,
        })
    }
}

#[derive(Default)]
pub struct Tally {
    accepted: u64,
    rejected: BTreeMap<String, u64>,
    warnings: usize,
    failures: usize,
    already_stored: usize,
}

impl Intake {
    #[doc(hidden)]
    pub fn sending_to(send: impl Fn(Batch) + Send + Sync + 'static) -> Self {
        Self { send: Box::new(send), tally: Mutex::default(), study: OnceLock::new(), stored: Stored::default() }
    }

    /// Adds the sources of all that follows to a study.
    ///
    /// A file that is stored is then read again, since only its records tell which sources they belong to.
    #[doc(hidden)]
    pub fn add_to_study(&self, study: StudyName) {
        self.study.get_or_init(|| study);
    }

    /// Lets go of the receiver, which then knows that the input has ended.
    pub fn into_tally(self) -> Tally {
        self.tally.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Outlet for Intake {
    fn deliver(&self, mut batch: Batch) {
        if let Some(study) = self.study.get() {
            let sources = batch.sources.iter().map(|source| source.id).chain(batch.facts.iter().map(Fact::source));
            let added =
                BTreeSet::from_iter(sources).into_iter().map(|source| StudySource { study: study.clone(), source });
            batch.studies.extend(added);
        }
        METRICS.note_read(batch.records(), batch.rejects.len());
        for source in
            batch.sources.iter().filter(|source| source.is_complete && self.stored.earlier_files.contains(&source.name))
        {
            self.report(Event::Warning(format!(
                "an earlier release has loaded {} too, and that load stays; if it is the same file, forget it and replay it",
                source.name
            )));
        }
        let mut tally = self.tally();
        tally.accepted += batch.accepted;
        for reject in &batch.rejects {
            // Other publishers may send any reason at all.
            let is_listed = tally.rejected.len() < 20 || tally.rejected.contains_key(reject.kind());
            *tally.rejected.entry(if is_listed { reject.kind() } else { "other" }.to_owned()).or_default() += 1;
        }
        drop(tally);
        (self.send)(batch);
    }

    fn has(&self, source: SourceId) -> bool {
        self.study.get().is_none() && self.stored.complete.contains(&source)
    }

    fn documents_of_unchanged(&self, file: &FileStamp) -> Option<usize> {
        self.stored.stamps.get(&file.stamp).copied().filter(|_| self.study.get().is_none())
    }

    fn report(&self, event: Event) {
        match event {
            Event::Notice(text) => tracing::info!("{text}"),
            Event::Warning(text) => self.tally().warn(&text),
            Event::Failure(error) => {
                self.tally().failures += 1;
                tracing::error!(error = &error as &dyn std::error::Error);
            }
            Event::AlreadyStored => self.tally().already_stored += 1,
            Event::Progress { done, total } => tubeflow_monitoring::progress::show(done, total, METRICS.records.get()),
            Event::Quota { bucket, spent, limit, resets_at } => {
                METRICS.quota_reset.set(resets_at.0);
                METRICS.quota_spent.with_label_values(&[bucket]).set(spent.into());
                METRICS.quota_limit.with_label_values(&[bucket]).set(limit.into());
            }
            Event::ApiCall { succeeded } => {
                METRICS.api_calls.with_label_values(&[if succeeded { "ok" } else { "failed" }]).inc();
            }
        }
    }
}

impl Tally {
    pub(crate) fn warn(&mut self, warning: &str) {
        self.warnings += 1;
        tracing::warn!("{warning}");
    }

    /// Fails if there was any warning or reject.
    pub fn require_clean(&self) -> Result<()> {
        match (self.warnings, self.rejected.values().sum::<u64>()) {
            (0, 0) => Ok(()),
            (warnings, rejected) => Err(Error::new("--strict allows no warning and no reject")
                .because(format!("warnings: {warnings}, rejected records: {rejected}"))
                .hint(
                    "mend the input or the flags; `tubeflow inspect` lists the rejects, \
                    and `tubeflow forget` undoes a load",
                )),
        }
    }

    /// Prints the closing summary, and fails if an input did.
    pub fn conclude(self, whereabouts: &str) -> Result<Self> {
        let rejected: u64 = self.rejected.values().sum();
        let [read, accepted, rejected] = [self.accepted + rejected, self.accepted, rejected].map(HumanCount);
        tubeflow_monitoring::progress::end();
        tracing::info!("read {read} records: {accepted} accepted, {rejected} rejected");
        for (reason, count) in &self.rejected {
            tracing::info!("  {}: {reason}", HumanCount(*count));
        }
        if self.already_stored > 0 {
            tracing::info!("files that were loaded before, and skipped: {}", self.already_stored);
        }
        tracing::info!("{whereabouts}");
        match self.failures {
            0 => Ok(self),
            1 => Err(Error::new("not all input was read; see the error above")),
            failures => Err(Error::new(format!("{failures} inputs could not be read; see above"))),
        }
    }
}
