use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use tokio::sync::mpsc;
use tubeflow_events::{Portion, Result, Stop, printable};
use tubeflow_lease::Lease;
use tubeflow_pipeline::forgetting::{Argument, Selection};
use tubeflow_pipeline::handover::Guest;
use tubeflow_pipeline::{Pipeline, open_session};
use tubeflow_reader::{Snapshot, stored_settings};
use tubeflow_stream_processor::Engine;

use crate::dataflow_flags::Dataflow;
use crate::flags::Storage;
use crate::signals;

/// Take loaded files out again, as if they had never been loaded
///
/// Their facts and rejects go in one transaction, with the results that follow from them. A fact that another source
/// also states stays. A pipeline that runs on the data folder does the work; one on --database-url must be stopped first.
#[derive(Args)]
pub struct Forget {
    /// Files, folders, archives, or names from the view sources
    #[arg(required = true, value_name = "PATH|SOURCE")]
    arguments: Vec<PathBuf>,
    /// Only list what would be forgotten. A pipeline may go on meanwhile
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    dataflow: Dataflow,
}

impl Forget {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = Lease::existing(storage.location()?)?;
            let read = || self.arguments.into_iter().map(|path| Argument::read(path, &Stop::default())).collect();
            let arguments: Vec<_> = super::in_background(read).await;
            if self.dry_run {
                super::upgrade_if_outdated(&lease).await?;
                print(&select(&arguments, &lease).await?, "would forget");
                tracing::info!("nothing was changed");
                return Ok(());
            }
            if let Some(guest) = Guest::join(&lease).await? {
                self.dataflow.warn_if_other_than(Snapshot::take(&lease.database).await?.settings().await?);
                let selection = select(&arguments, &lease).await?;
                guest.forget(selection.ids.clone()).await?;
                print(&selection, "forgot");
                return Ok(());
            }
            let mut session = open_session(&lease, &Stop::default()).await?;
            let selection = session.query(async |connection| Selection::of(&arguments, connection).await).await??;
            let settings = session.query(async |connection| stored_settings(connection).await).await?;
            let engine = Engine::new(self.dataflow.setup(settings))?;
            tubeflow_ingest::forget(&mut session, &selection.ids).await?;
            let (_, no_input) = mpsc::channel(1);
            Pipeline::restart(session, engine, Portion::WHOLE).await?.run(no_input).await?;
            print(&selection, "forgot");
            tracing::info!("the results follow the remaining facts; the communities and the forecasts are emptied");
            Ok(())
        })
        .await
    }
}

async fn select(arguments: &[Argument], lease: &Lease) -> Result<Selection> {
    Snapshot::take(&lease.database).await?.query(async |connection| Selection::of(arguments, connection).await).await?
}

fn print(selection: &Selection, verb: &str) {
    let mut stdout = std::io::stdout().lock();
    for source in &selection.sources {
        let counted = |count: i64, what: &str| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        let (facts, rejects) = (counted(source.facts, "fact"), counted(source.rejects, "reject"));
        // The work is done, if nobody reads on.
        let _ = writeln!(stdout, "{verb} {}: {facts}, {rejects}", printable(&source.name));
    }
    selection.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
}
