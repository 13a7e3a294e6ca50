use std::io::Write;
use std::sync::Arc;

use clap::Args;
use tubeflow_batch::internal::Twin;
use tubeflow_database::internal::{Schemas, define_views};
use tubeflow_events::{Error, Result, Settings, Stop, printable};
use tubeflow_lease::Lease;
use tubeflow_pipeline::open_session;
use tubeflow_reader::Snapshot;
use tubeflow_sql::internal as sql;
use tubeflow_studies::{SourceList, State, plain, registry};

use crate::flags::Storage;
use crate::study_flags::Part;
use crate::{partial_sources, signals, upgrade};

/// Recompute every result, and the views of texts, readings and links, from the stored facts in batch, and print each difference
///
/// Without --study it checks the whole and every study. It reads one snapshot, so a pipeline may go on meanwhile. It ends
/// with status 1 if anything differs. A database of an earlier release is upgraded first, which needs the writer's lock.
#[derive(Args)]
pub struct Verify {
    /// Take the writer's lock, define the views anew and rebuild the results, then check them again
    #[arg(long)]
    repair: bool,
    #[command(flatten)]
    part: Part,
}

impl Verify {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = Lease::existing(storage.location()?)?;
            // The tables that are compared are those of this release.
            upgrade::if_outdated(&lease).await?;
            let session = if self.repair { Some(open_session(&lease, &Stop::default()).await?) } else { None };
            let mut differences = compare(&lease, &self.part).await?;
            if let Some(mut session) = session.filter(|_| differences > 0) {
                session.query(async |connection| define_views(connection).await).await?;
                upgrade::rebuild(session).await?;
                tracing::info!("found {differences} differences, and rebuilt the results");
                differences = compare(&lease, &self.part).await?;
            }
            if differences > 0 {
                let hint = match self.repair {
                    true => "a rebuild gives the same rows, so this is a fault in tubeflow; please report it",
                    false => "`tubeflow verify --repair` rebuilds them",
                };
                return Err(Error::new(format!("{differences} rows differ from the facts")).hint(hint));
            }
            tracing::info!("every result agrees with the facts");
            partial_sources::warn_if_any(&lease.database).await
        })
        .await
    }
}

/// Returns the number of differences.
async fn compare(lease: &Lease, part: &Part) -> Result<usize> {
    let mut snapshot = Snapshot::take(&lease.database.within(part.schemas())).await?;
    snapshot.choose(&Schemas::WHOLE).await?;
    let is_asked_for = |schemas: &Schemas| part.study.as_ref().is_none_or(|asked| asked == schemas);
    let mut studies = snapshot.query(registry::read_all).await?;
    studies.retain(|study| study.state == State::Ready && is_asked_for(&study.schemas()));
    let (sources, facts) = (snapshot.query(SourceList::read).await?, snapshot.all_facts().await?);
    let for_studies = if studies.is_empty() { Vec::new() } else { facts.clone() };
    let whole = Arc::new(super::in_background(move || Twin::of(facts)).await);
    let mut differences = 0;
    if is_asked_for(&Schemas::WHOLE) {
        differences += compare_with(&mut snapshot, whole.clone(), "").await?;
    }
    for study in studies {
        let facts = plain::facts_of(&study, &sources, &for_studies, &whole);
        let twin = Arc::new(super::in_background(move || Twin::of(facts)).await);
        snapshot.choose(&study.schemas()).await?;
        differences += compare_with(&mut snapshot, twin, &format!("study {}, ", study.name)).await?;
    }
    Ok(differences)
}

/// Prints each difference after `prefix`, and returns their number.
async fn compare_with(snapshot: &mut Snapshot, twin: Arc<Twin>, prefix: &str) -> Result<usize> {
    let (settings, shared) = (snapshot.settings().await?.unwrap_or(Settings::DEFAULT), twin.clone());
    let mut expected = super::in_background(move || shared.results(&settings)).await;
    if let Some(sum) = snapshot.sum_of_ranks().await? {
        tubeflow_batch::require_promised_scores(&mut expected, sum);
    }
    let mut differences = 0;
    let mut print = |table: &str, difference: String| {
        differences += 1;
        // The status still tells, if nobody reads on.
        let _ = writeln!(std::io::stdout(), "{prefix}{table}: {}", printable(&difference));
    };
    let check = |table: &str, row: &[_], key_cells| {
        if let Some(difference) = expected.get_mut(table).and_then(|expected| expected.check(row, key_cells)) {
            print(table, difference);
        }
    };
    snapshot.results(check).await?;
    for (table, rest) in expected {
        rest.missing().for_each(|difference| print(table, difference));
    }
    for (name, statement, mut view) in [
        ("view videos", sql::VERIFY_VIDEOS, twin.looked_up()),
        ("view readings", sql::VERIFY_READINGS, twin.readings()),
        ("view links", sql::VERIFY_LINKS, twin.links()),
        ("view chart_positions", sql::VERIFY_CHART_POSITIONS, twin.chart_positions()),
    ] {
        snapshot
            .rows(statement, |row| view.check(row).into_iter().for_each(|difference| print(name, difference)))
            .await?;
        view.missing().for_each(|difference| print(name, difference));
    }
    Ok(differences)
}
