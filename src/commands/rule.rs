use clap::Subcommand;
use tubeflow_alerting::rules::{self, Filters, Finding, registry};
use tubeflow_database::Database;
use tubeflow_events::{Result, printable};
use tubeflow_output::Output;
use tubeflow_reader::{Column, Kind, Reader};

use crate::flags::{OutputFlags, Storage};
use crate::rule_flags::RuleFlags;
use crate::study_flags::Part;
use crate::{signals, upgrade};

/// `rule add` shows so many of the rows that are there already.
const SHOWN_ROWS: u64 = 20;

/// Raise alerts on your own conditions
///
/// A rule is a SELECT on the views, or a ready one that needs no SQL. A row is known by its column `key`, or else by its
/// first column. Each key that appears raises an alert, with the columns summary, video_id, region and category where the
/// query has them.
#[derive(Subcommand)]
pub enum Rule {
    /// Store a rule, which takes effect at once. The rows that it gives now are shown, and raise nothing
    Add {
        /// Letters, digits, _ and -
        #[arg(value_parser = rules::name)]
        name: String,
        /// Such as "select video_id, title from trending where views_per_hour > 500000"
        statement: Option<String>,
        #[command(flatten)]
        flags: RuleFlags,
    },
    /// Show what a rule gives now, as its alerts would tell it. Nothing is stored
    Test {
        /// The name of a stored rule, or a SELECT
        #[arg(value_name = "NAME|SELECT")]
        rule: Option<String>,
        #[command(flatten)]
        flags: RuleFlags,
        #[command(flatten)]
        output: OutputFlags,
    },
    /// List the rules, with their states and problems. `query rules` also has their queries
    List(OutputFlags),
    /// Delete a rule. Its alerts stay
    Drop { name: String },
}

impl Rule {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let upgraded = async || upgrade::upgraded_lease(storage, &Part { study: None }).await;
        signals::cancellable(async {
            match self {
                Self::Add { name, statement, flags } => {
                    let rule = flags.rule(&name, &statement.unwrap_or_default())?;
                    let lease = upgrade::prepared_lease(storage).await?;
                    let (keys, findings) = registry::add(&lease.database, &rule, SHOWN_ROWS as usize).await?;
                    if keys > 0 {
                        print(&Output { format: None, path: None, limit: Some(SHOWN_ROWS), raw: false }, &findings)?;
                    }
                    warn_of_unmatched(&lease.database, &flags.filters()).await?;
                    tracing::info!("added the rule {name}; rows that are there already, and raise nothing: {keys}");
                    Ok(())
                }
                Self::Test { rule, flags, output } => {
                    let (given, output, lease) = (rule.unwrap_or_default(), Output::from(output), upgraded().await?);
                    let rule = match rules::name(&given) {
                        Ok(name) if !flags.is_ready_rule() => registry::find(&lease.database, &name).await?,
                        _ => flags.rule("to test", &given)?,
                    };
                    let rows = output.rows_to_fetch().map_or(usize::MAX, |rows| rows as usize);
                    let (keys, findings) = rules::test(&lease.database, &rule, rows).await?;
                    print(&output, &findings)?;
                    warn_of_unmatched(&lease.database, &flags.filters()).await?;
                    tracing::info!("rows with a key of their own: {keys}");
                    Ok(())
                }
                Self::List(output) => {
                    let lease = upgraded().await?;
                    let mut reader = Reader::connect(&lease.database).await?;
                    let list =
                        "select name, state, keys, alerts, looks, looked_at, look_seconds, study, problem from rules";
                    reader.prepare_statement(list, Vec::new()).await?;
                    Output::from(output).print(reader).await
                }
                Self::Drop { name } => {
                    if registry::drop_rule(&upgraded().await?.database, &name).await? {
                        tracing::warn!("take it out of the file of --rules too, or that will add it again");
                    }
                    tracing::info!("dropped the rule {name}; its alerts stay");
                    Ok(())
                }
            }
        })
        .await
    }
}

fn print(output: &Output, findings: &[Finding]) -> Result<()> {
    let columns = ["key", "video_id", "region", "category", "summary"].map(|name| Column::from((name, Kind::Text)));
    let mut sheet = output.open(columns.into())?;
    for Finding { key, video_id, region, category, summary, .. } in findings {
        sheet.row(&[Some(key), video_id.as_deref(), region.as_deref(), category.as_deref(), Some(summary)]);
    }
    sheet.finish()
}

/// A ready rule with a mistyped filter would stay silent for ever.
async fn warn_of_unmatched(database: &Database, Filters { region, category, channel }: &Filters) -> Result<()> {
    let mut reader = Reader::connect(database).await?;
    for (flag, value, is_known) in [
        ("region", region, "exists (select from region_stats where region = $1)"),
        ("category", category, "exists (select from category_stats where starts_with(lower(category), lower($1)))"),
        ("channel", channel, "find_channel(ltrim($1, '@')) is not null"),
    ] {
        let Some(value) = value else { continue };
        let unmatched = format!("select 1 from totals where videos > 0 and not ({is_known})");
        reader.prepare_statement(&unmatched, vec![value.clone()]).await?;
        let warn = |_: &[Option<&str>]| {
            tracing::warn!("so far no video has the {flag} {}", printable(value));
            true
        };
        reader.read(warn).await?;
    }
    Ok(())
}
