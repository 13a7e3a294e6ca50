use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use tokio::sync::mpsc;
use tubeflow_events::{Result, Stop, printable};
use tubeflow_lease::Lease;
use tubeflow_pipeline::Pipeline;
use tubeflow_pipeline::forgetting::Argument;
use tubeflow_pipeline::internal::{Plan, Turn, forget_without_rebuild};
use tubeflow_reader::Snapshot;
use tubeflow_stream_processor::Engine;

use crate::dataflow_flags::Dataflow;
use crate::flags::Storage;
use crate::{memory, signals, upgrade};

/// Take loaded files out again, as if they had never been loaded
///
/// Their facts and rejects go in one transaction, with the results that follow from them. A fact that another source
/// also states stays. A pipeline that runs on the data folder does the work; one on --database-url must be stopped first.
#[derive(Args)]
pub struct Forget {
    /// Files, folders, archives, names from the view sources, or ids from partial_sources
    #[arg(required = true, value_name = "PATH|SOURCE")]
    arguments: Vec<PathBuf>,
    /// Only list what would be forgotten. A pipeline may go on meanwhile
    #[arg(long)]
    dry_run: bool,
    /// Where a name may mean sources from other folders, forget those too instead of refusing
    #[arg(long)]
    all_candidates: bool,
    #[command(flatten)]
    dataflow: Dataflow,
}

impl Forget {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        signals::cancellable(async {
            let lease = Lease::existing(storage.location()?)?;
            let read = || self.arguments.into_iter().map(|path| Argument::read(path, &Stop::default())).collect();
            let arguments: Vec<_> = super::in_background(read).await;
            let plan_from_snapshot = async || {
                let mut snapshot = Snapshot::take(&lease.database).await?;
                snapshot.query(async |connection| Plan::of(&arguments, self.all_candidates, connection).await).await?
            };
            if self.dry_run {
                upgrade::if_outdated(&lease).await?;
                print(&plan_from_snapshot().await?, "would forget");
                tracing::info!("nothing was changed");
                return Ok(());
            }
            let turn = Turn::take(&lease, &Stop::default()).await?;
            let plan = plan_from_snapshot().await?;
            let settings = Snapshot::take(&lease.database).await?.settings().await?;
            match turn {
                Turn::Guest(guest) => {
                    self.dataflow.warn_if_other_than(settings);
                    guest.carry_out(plan.forgetting.clone()).await?;
                }
                Turn::Writer(session) if let Some(cause) = memory::shortage() => {
                    forget_without_rebuild(session, &plan.forgetting).await?;
                    print(&plan, "forgot");
                    tracing::warn!("the results could not be rebuilt, since {cause}");
                    tracing::warn!("{}", upgrade::STALE);
                    return Ok(());
                }
                Turn::Writer(session) => {
                    let (engine, (_, no_input)) = (Engine::new(self.dataflow.setup(settings))?, mpsc::channel(1));
                    Pipeline::restart_forgetting(session, engine, plan.forgetting.clone())
                        .await?
                        .run_on(no_input)
                        .await?;
                }
            }
            print(&plan, "forgot");
            if !plan.sources.is_empty() {
                tracing::info!("the results follow the remaining facts; the communities and the forecasts are emptied");
            }
            Ok(())
        })
        .await
    }
}

fn print(plan: &Plan, verb: &str) {
    let mut stdout = std::io::stdout().lock();
    for (source, path) in &plan.sources {
        let counted = |count: i64, what: &str| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        let (facts, rejects) = (counted(source.facts, "fact"), counted(source.rejects, "reject"));
        let whence = path.as_ref().map(|path| format!(", from {}", printable(path))).unwrap_or_default();
        // The work is done, if nobody reads on.
        let _ = writeln!(stdout, "{verb} {}: {facts}, {rejects}{whence}", printable(&source.name));
    }
    plan.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
}
