use clap::Args;
use tubeflow_events::{Day, Result};
use tubeflow_output::Output;
use tubeflow_reader::{Column, Kind, Reader};

use crate::filter_flags::{DayFlags, region_or_all};
use crate::flags::{OutputFlags, Storage};
use crate::study_flags::Part;
use crate::{signals, upgrade};

const FIRST_COLUMNS: [(&str, Kind); 3] = [("day", Kind::Date), ("region", Kind::Text), ("channels", Kind::Integer)];

/// Print how many channels used a term, as a share of those that published, day by day
///
/// A term is a word or a phrase in titles, tags or hashtags. Each term has a column, with a share from 0 to 1.
#[derive(Args)]
pub struct Trend {
    /// Put a phrase in quotes, as in "hollow knight"
    #[arg(required = true, value_name = "TERM", value_parser = term)]
    terms: Vec<String>,
    /// The regions, such as US,GB; All counts across them
    #[arg(long, value_delimiter = ',', default_value = "All", value_parser = region_or_all)]
    region: Vec<String>,
    /// Count the days on which a video was on a chart, instead of the day of its publication
    #[arg(long)]
    on_chart: bool,
    #[command(flatten)]
    days: DayFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    part: Part,
}

impl Trend {
    pub async fn run(self, storage: &Storage) -> Result<()> {
        let (output, [terms, regions]) = (Output::from(self.output), [self.terms, self.region].map(distinct));
        let days = self.days.days()?.map(|day| day.map(date).unwrap_or_default());
        let lists = [&terms, &regions].map(|list| serde_json::json!(list).to_string());
        signals::cancellable(async {
            let lease = upgrade::upgraded_lease(storage, &self.part).await?;
            let mut reader = Reader::connect(&lease.database).await?;
            let statement = tubeflow_sql::TERM_TREND
                .replace("term_trend", if self.on_chart { "chart_trend" } else { "term_trend" });
            reader.prepare_statement(&statement, [lists, days].concat()).await?;
            // The statement gives a row for each day, region and term, in that order.
            let mut rows: Vec<Vec<String>> = Vec::new();
            let keep = |cells: &[Option<&str>]| {
                rows.push(cells.iter().map(|cell| cell.unwrap_or_default().to_owned()).collect());
                true
            };
            reader.read(keep).await?;

            let mut sheet = output.open(columns(&terms))?;
            sheet.show_all();
            for day in rows.chunks(terms.len()) {
                let cells = day[0][..3].iter().chain(day.iter().map(|row| &row[3]));
                sheet.row(&Vec::from_iter(cells.map(|cell| Some(cell.as_str()))));
            }
            sheet.finish()?;
            if rows.is_empty() && self.on_chart {
                tracing::info!("no reading of these days and regions is from a chart");
            } else if rows.is_empty() {
                tracing::info!("no video of these days and regions has a title and a publication time");
            }
            Ok(())
        })
        .await
    }
}

fn columns(terms: &[String]) -> Vec<Column> {
    let of_term = |term: &String| {
        let is_taken = FIRST_COLUMNS.iter().any(|(name, _)| name == term);
        Column { name: if is_taken { format!("{term} (term)") } else { term.clone() }, kind: Kind::Decimal }
    };
    FIRST_COLUMNS.into_iter().map(Column::from).chain(terms.iter().map(of_term)).collect()
}

/// Without these at its start, no spreadsheet takes its column's name for a formula.
fn term(text: &str) -> Result<String, &'static str> {
    let term = text.trim_start_matches(|c: char| "#=+-@".contains(c) || c.is_whitespace()).trim_end().to_lowercase();
    if term.contains(char::is_alphanumeric) { Ok(term) } else { Err("a term needs a letter or a digit") }
}

fn date(day: Day) -> String {
    day.start().to_string().split('T').take(1).collect()
}

fn distinct(mut items: Vec<String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    items.retain(|item| seen.insert(item.clone()));
    items
}
