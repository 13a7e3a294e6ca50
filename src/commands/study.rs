use clap::Subcommand;
use tubeflow_database::internal::{Schemas, ready_studies};
use tubeflow_events::internal::StudyName;
use tubeflow_events::{Result, printable};
use tubeflow_lease::Lease;
use tubeflow_output::Output;
use tubeflow_pipeline::internal::{add_study, drop_study};
use tubeflow_reader::{Reader, Snapshot};
use tubeflow_studies::{Conditions, SourceList, fitting_videos};

use crate::dataflow_flags::default_workers;
use crate::flags::{OutputFlags, Storage};
use crate::study_flags::{ConditionFlags, Part};
use crate::{signals, upgrade};

/// Name parts of the data, each of which then has every result of its own
///
/// A study is as live as the whole. Its views are in the schema study_NAME, the commands that read take --study NAME, and
/// the page and the dashboards have it as a choice. `replay` and `poll` with --study add their input to one.
#[derive(Subcommand)]
pub enum Study {
    /// Make a study, and compute its results
    ///
    /// All conditions must hold. Each may be repeated, which means any of its values. A database has at most 20 studies.
    Add {
        /// Small letters, digits and underscores
        name: StudyName,
        #[command(flatten)]
        conditions: ConditionFlags,
    },
    /// List the studies, with their sizes and conditions
    List(OutputFlags),
    /// Delete a study's results. No fact is deleted
    Drop { name: StudyName },
}

impl Study {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let upgraded = async || upgrade::upgraded_lease(storage, &Part { study: None }).await;
        signals::cancellable(async {
            match self {
                Self::Add { name, conditions } => {
                    let (conditions, lease) = (conditions.conditions()?, upgrade::prepared_lease(storage).await?);
                    add_study(&lease, &name, &conditions, default_workers()).await?;
                    warn_of_unmatched(&lease, &conditions).await?;
                    report(&lease, &name).await
                }
                Self::List(output) => {
                    let lease = upgraded().await?;
                    let mut reader = Reader::connect(&lease.database).await?;
                    reader.prepare_statement(&list_statement(&lease).await?, Vec::new()).await?;
                    Output::from(output).print(reader).await
                }
                Self::Drop { name } => {
                    drop_study(&upgraded().await?, &name).await?;
                    tracing::info!("dropped the study {name}; its facts stay");
                    Ok(())
                }
            }
        })
        .await
    }
}

async fn list_statement(lease: &Lease) -> Result<String> {
    let ready = Snapshot::take(&lease.database).await?.query(ready_studies).await?;
    let of_study = |study: &Schemas| {
        study.translate(&format!("select '{}', videos, readings from analytics.totals", study.name()))
    };
    // The whole has no row in the list, and keeps the union from being empty.
    let sizes: Vec<_> = ready.iter().chain([&Schemas::WHOLE]).map(of_study).collect();
    Ok(tubeflow_sql::internal::STUDY_LIST.replace("{sizes}", &sizes.join(" union all ")))
}

/// Names each value that nothing stored matches, since it may be mistyped.
async fn warn_of_unmatched(lease: &Lease, conditions: &Conditions) -> Result<()> {
    let mut snapshot = Snapshot::take(&lease.database).await?;
    let sources = snapshot.query(SourceList::read).await?;
    if sources.ids().next().is_none() {
        return Ok(());
    }
    for pattern in conditions.sources.iter().filter(|pattern| !sources.has_match(pattern)) {
        tracing::warn!("no source matches {} so far; `tubeflow query sources` lists them", printable(pattern));
    }
    let alone = |value: &String| vec![value.clone()];
    let of_categories = conditions.categories.iter().map(|name| {
        (format!("is in the category {name}"), Conditions { categories: alone(name), ..Conditions::default() })
    });
    let of_channels = conditions.channels.iter().map(|name| {
        let remedy =
            if name.starts_with('@') { "; a handle is compared with names, so give its id or its name" } else { "" };
        (format!("is from the channel {name}{remedy}"), Conditions { channels: alone(name), ..Conditions::default() })
    });
    let (texts, each): (Vec<_>, Vec<_>) = of_categories.chain(of_channels).unzip();
    if each.is_empty() {
        return Ok(());
    }
    let found =
        snapshot.query(async |connection| fitting_videos(connection, &Vec::from_iter(&each), None).await).await?;
    for (text, _) in texts.iter().zip(found).filter(|(_, videos)| videos.is_empty()) {
        tracing::warn!("so far no video {}", printable(text));
    }
    Ok(())
}

async fn report(lease: &Lease, name: &StudyName) -> Result<()> {
    let mut reader = Reader::connect(&lease.database.within(Schemas::of_study(name))).await?;
    let sizes = "select to_char(videos, 'FM999,999,999,990'), to_char(readings, 'FM999,999,999,990') from totals";
    reader.prepare_statement(sizes, Vec::new()).await?;
    let tell = |cells: &[Option<&str>]| {
        let [videos, readings] = [cells[0], cells[1]].map(Option::unwrap_or_default);
        tracing::info!("the study {name} has {videos} videos and {readings} readings; read it with --study {name}");
        true
    };
    reader.read(tell).await
}
